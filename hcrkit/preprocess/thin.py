"""Thin strokes to a line one pixel wide, and trim the whiskers that thinning leaves."""

import cv2
import numpy as np
from skimage import morphology

SQUARE = np.ones((3, 3), np.uint8)
RING = ((0, 0), (0, 1), (0, 2), (1, 2), (2, 2), (2, 1), (2, 0), (1, 0))  # round a pixel, in order


def thin(ink: np.ndarray) -> np.ndarray:
    """The skeleton: what is left when the ink is peeled from outside without being broken."""
    return morphology.skeletonize(ink > ink.max() // 2).astype(np.uint8) * 255


def branches(skeleton: np.ndarray) -> np.ndarray:
    """How many lines leave each pixel of a skeleton: 1 at a tip, 2 on a stroke, more at a fork."""
    height, width = skeleton.shape
    padded = np.pad(skeleton > 0, 1)
    ring = np.array([padded[row : row + height, col : col + width] for row, col in RING])
    return (ring & ~np.roll(ring, 1, axis=0)).sum(axis=0) * (skeleton > 0)


def prune_spurs(skeleton: np.ndarray, longest: int = 5) -> np.ndarray:
    """Erase each side branch of up to `longest` pixels. Real strokes keep their full length."""
    leaving = branches(skeleton)
    forks = (leaving > 2).astype(np.uint8)
    near_fork = cv2.dilate(forks, SQUARE)
    count, piece, stats, _ = cv2.connectedComponentsWithStats(skeleton * (1 - near_fork))
    is_spur = stats[:, cv2.CC_STAT_AREA] < longest  # one more pixel is hidden beside the fork
    for place in (leaving == 1, cv2.dilate(near_fork, SQUARE) > 0):
        is_spur &= np.isin(np.arange(count), piece[place])
    is_spur[0] = False
    pruned = skeleton * ~is_spur[piece]
    stumps = (branches(pruned) == 1) & (near_fork > forks)
    return thin(pruned * ~stumps) if longest else skeleton
