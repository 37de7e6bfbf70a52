"""One file an experiment: what `hcrkit reproduce NAME` runs.

An experiment's module has a `TITLE`, a `LESSON` number, a `PROTOCOL` in words, `run(run)`, which
returns tables of measurements, and `findings(result)`, which sets them beside the paper's claims.
"""

from hcrkit.experiments.result import Finding, Result, recorded
from hcrkit.experiments.runner import Run, Tables, reproduce

__all__ = ["Finding", "Result", "Run", "Tables", "recorded", "reproduce"]
