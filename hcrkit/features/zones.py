"""Kumar, Sharma and Jindal's features: a curve fitted to the skeleton in each zone of a grid."""

import numpy as np
from skimage.morphology import skeletonize

from hcrkit.features.base import GlyphFeatures
from hcrkit.features.fitting import fit_polynomials
from hcrkit.preprocess.frame import stretch, to_binary
from hcrkit.settings import require_choice, require_count

SIDE = 100
LARGEST_A = 1e3  # on a steep stroke, the a of a power curve can be too large for any float
BATCH = 128  # glyphs fitted at once: few enough for their sums to stay in the processor's cache


def skeleton(ink: np.ndarray) -> np.ndarray:
    """The glyph stretched to 100 by 100 and thinned to a line, as True and False."""
    return np.asarray(skeletonize(to_binary(stretch(ink, SIDE)) > 0))


def zone_edges(zones: int) -> np.ndarray:
    """Where each zone starts along a side, and where the last ends."""
    return np.arange(zones + 1) * SIDE // zones


def zone_points(skeletons: np.ndarray, zones: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each pixel of a stack of skeletons: its zone's number in the stack, its x and its y.

    x and y count from 1 at the zone's bottom left, because a power curve needs both above 0.
    """
    edges, pixels = zone_edges(zones), np.arange(SIDE)
    band = np.repeat(np.arange(zones), np.diff(edges))
    x, y = pixels - edges[band] + 1.0, edges[band + 1] - pixels + 0.0
    glyph, row, col = np.unravel_index(np.flatnonzero(skeletons), skeletons.shape)
    return (glyph * zones + band[row]) * zones + band[col], x[col], y[row]


def fit_zones(skeletons: np.ndarray, zones: int = 10, curve: str = "parabola") -> np.ndarray:
    """The curve in every zone of every skeleton: (skeletons, zones, zones, coefficients)."""
    if len(skeletons) > BATCH:
        batches = (skeletons[start : start + BATCH] for start in range(0, len(skeletons), BATCH))
        return np.concatenate([fit_zones(batch, zones, curve) for batch in batches])
    number, x, y = zone_points(skeletons, zones)
    has_ink = np.bincount(number, minlength=len(skeletons) * zones**2) > 0
    group, count = (np.cumsum(has_ink) - 1)[number], int(has_ink.sum())  # most zones are empty
    if curve == "power":  # y = a x^b is the straight line log y = log a + b log x
        fits = fit_polynomials(group, np.log(x), np.log(y), 1, count)
        fits[:, 0] = np.exp(np.minimum(fits[:, 0], np.log(LARGEST_A)))
    else:
        fits = fit_polynomials(group, x, y, 2, count)
    curves = np.zeros((len(has_ink), fits.shape[1]))
    curves[has_ink] = fits
    return curves.reshape(len(skeletons), zones, zones, -1)


class ZoneCurves(GlyphFeatures):
    """The coefficients of a least-squares curve in each zone of a 100 by 100 skeleton.

    The defaults are the paper's. Zones come row by row from the top, and an empty one gives zeros.

    Parameters
    ----------
    curve : "parabola" gives a, b, c of y = a + bx + cx². "power" gives a, b of y = a x^b, fitted
        to the logarithms, with a capped at 1,000.
    zones : the number of zones along each side, so 10 makes the paper's 100.
    squash : pass every coefficient through tanh. Steep strokes give huge coefficients, which
        otherwise drown all the rest.
    """

    def __init__(self, curve: str = "parabola", zones: int = 10, squash: bool = False) -> None:
        self.curve = curve
        self.zones = zones
        self.squash = squash

    def _check_settings(self) -> None:
        require_choice("curve", self.curve, ("parabola", "power"))
        require_count("zones", self.zones, 1, SIDE // 2)

    def _measure(self, ink: np.ndarray) -> np.ndarray:
        return skeleton(ink)

    def _rows(self, measured: np.ndarray) -> np.ndarray:
        rows = fit_zones(measured, self.zones, self.curve).reshape(len(measured), -1)
        return np.tanh(rows) if self.squash else rows
