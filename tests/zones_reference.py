"""The slow and obvious zone fit, which the batched one must equal and outrun."""

import numpy as np

from hcrkit.features.zones import LARGEST_A


def one_call_a_zone(skeletons, zones=10, curve="parabola"):
    edges = [100 * n // zones for n in range(zones + 1)]
    fits = np.zeros((len(skeletons), zones, zones, 3 if curve == "parabola" else 2))
    for number, skeleton in enumerate(skeletons):
        for down in range(zones):
            for across in range(zones):
                zone = skeleton[edges[down] : edges[down + 1], edges[across] : edges[across + 1]]
                rows, cols = zone.nonzero()
                if len(rows):
                    fits[number, down, across] = fit(cols + 1.0, len(zone) - rows, curve)
    return fits


def fit(x, y, curve):
    if curve == "parabola":
        return np.linalg.lstsq(np.vander(x, 3, increasing=True), y, rcond=None)[0]
    log_a, b = np.linalg.lstsq(np.vander(np.log(x), 2, increasing=True), np.log(y), rcond=None)[0]
    return np.exp(min(log_a, np.log(LARGEST_A))), b
