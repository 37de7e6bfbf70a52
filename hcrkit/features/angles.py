"""Menon and Kala's angular features: how far the ink reaches in each direction."""

import numpy as np

from hcrkit.features.base import GlyphFeatures
from hcrkit.preprocess.frame import stretch, to_binary
from hcrkit.preprocess.glyph import drop_strays, fit_square
from hcrkit.settings import require_choice, require_count

SIDE = 64
RAY_RADIUS = 0.75  # just over half a pixel's diagonal, so that no ray slips through a stroke


def ray_angles(n_rays: int) -> np.ndarray:
    """The direction of each ray in radians, anticlockwise from the right."""
    return np.arange(n_rays) * 2 * np.pi / n_rays


def reach(ink: np.ndarray, n_rays: int = 16) -> np.ndarray:
    """The distance from the centroid to the last ink on each ray, or 0 where a ray meets none."""
    rows, cols = np.nonzero(ink)
    if not len(rows):
        return np.zeros(n_rays)
    up, right = rows.mean() - rows, cols - cols.mean()
    angles = ray_angles(n_rays)[:, None]
    along = right * np.cos(angles) + up * np.sin(angles)
    aside = up * np.cos(angles) - right * np.sin(angles)
    return np.max(along, axis=1, where=np.abs(aside) < RAY_RADIUS, initial=0)


class AngleFeatures(GlyphFeatures):
    """Distances in pixels from a glyph's centroid to its farthest ink, in evenly spaced directions.

    Parameters
    ----------
    n_rays : the number of directions. The first points right, and they turn anticlockwise.
    frame : "stretch" makes the glyph fill a square of 64 pixels, which is our reading of the paper.
        "fit" scales it to that square but keeps its shape. "none" leaves its size alone.
    """

    def __init__(self, n_rays: int = 16, frame: str = "stretch") -> None:
        self.n_rays = n_rays
        self.frame = frame

    def framed(self, ink: np.ndarray) -> np.ndarray:
        """The binary glyph that the rays are cast on."""
        if self.frame == "stretch":
            return to_binary(stretch(ink, SIDE))
        ink = drop_strays(ink)
        return to_binary(fit_square(ink, SIDE, margin=0) if self.frame == "fit" else ink)

    def _check_settings(self) -> None:
        require_count("n_rays", self.n_rays, 1, 360)
        require_choice("frame", self.frame, ("stretch", "fit", "none"))

    def _measure(self, ink: np.ndarray) -> np.ndarray:
        return reach(self.framed(ink), self.n_rays)
