"""Skipping for want of real data, a browser or a tool. CI has them all, so there it is a failure."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def skip(reason):
    if os.environ.get("HCRKIT_NO_SKIPS"):
        pytest.fail(f"HCRKIT_NO_SKIPS is set, and this test {reason}")
    pytest.skip(reason)
