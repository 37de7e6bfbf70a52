"""Fitting the curves of 700 practice skeletons in 100 zones each: all at once, against a call of
`np.linalg.lstsq` for each zone that has ink. Thinning is not timed. Each time is the least CPU time
of three runs. The target is 10 times as fast.
"""

import time
import timeit
from functools import partial

import numpy as np
from zones_reference import one_call_a_zone

from hcrkit.datasets import practice_glyphs
from hcrkit.features.zones import fit_zones, skeleton


def measure():
    skeletons = np.array([skeleton(image) for image in practice_glyphs("Gurmukhi").images])
    rows = []
    for curve in ("parabola", "power"):
        calls = (partial(fit, skeletons, 10, curve) for fit in (fit_zones, one_call_a_zone))
        fast, slow = (
            min(timeit.repeat(c, timer=time.process_time, repeat=3, number=1)) for c in calls
        )
        fast = max(fast, 1e-3)  # Windows counts CPU time in coarse steps
        rows += [
            dict(what=f"Batched {curve} fit of 700 glyphs", value=round(1000 * fast), unit="ms"),
            dict(
                what=f"Its speed-up over a call a zone ({curve})",
                value=round(slow / fast, 1),
                unit="times",
            ),
        ]
    return rows
