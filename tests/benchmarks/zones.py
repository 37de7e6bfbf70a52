"""Fitting the curves of 700 practice skeletons in 100 zones each: all at once, against a call of
`np.linalg.lstsq` for each zone that has ink. Thinning is not timed. Each time is the least CPU time
of three runs. The target is 10 times as fast.
"""

import time
import timeit
from functools import partial

import numpy as np

from hcrkit.datasets import practice_glyphs
from hcrkit.features.zones import LARGEST_A, fit_zones, skeleton


def one_call_a_zone(skeletons, zones=10, curve="parabola"):
    edges = [100 * n // zones for n in range(zones + 1)]
    fits = np.zeros((len(skeletons), zones, zones, 3 if curve == "parabola" else 2))
    for number, line in enumerate(skeletons):
        for down in range(zones):
            for across in range(zones):
                zone = line[edges[down] : edges[down + 1], edges[across] : edges[across + 1]]
                rows, cols = zone.nonzero()
                if len(rows):
                    fits[number, down, across] = fit(cols + 1.0, len(zone) - rows, curve)
    return fits


def fit(x, y, curve):
    if curve == "parabola":
        return np.linalg.lstsq(np.vander(x, 3, increasing=True), y, rcond=None)[0]
    log_a, b = np.linalg.lstsq(np.vander(np.log(x), 2, increasing=True), np.log(y), rcond=None)[0]
    return np.exp(min(log_a, np.log(LARGEST_A))), b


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
