"""Put one glyph in a standard frame, so that its size, place and pen no longer matter."""

from typing import Any

import cv2
import numpy as np
from skimage.morphology import skeletonize

from hcrkit.images import read_images
from hcrkit.progress import progress

WORKING_SIDE = 72  # a glyph is thinned at this size


def crop(ink: np.ndarray) -> np.ndarray:
    """Cut away the empty margin. A blank image comes back as it is."""
    left, top, width, height = cv2.boundingRect((ink > ink.max() // 3).astype(np.uint8))
    return ink[top : top + height, left : left + width] if width else ink


def resize(ink: np.ndarray, height: int, width: int) -> np.ndarray:
    """Resize smoothly: average pixels when shrinking, blend them when enlarging."""
    method = cv2.INTER_AREA if height * width < ink.size else cv2.INTER_LINEAR
    return cv2.resize(ink, (max(1, width), max(1, height)), interpolation=method)


def resize_longer_side(ink: np.ndarray, side: int) -> np.ndarray:
    """Resize so that the longer side has `side` pixels, keeping the shape."""
    scale = side / max(ink.shape)
    return resize(ink, round(ink.shape[0] * scale), round(ink.shape[1] * scale))


def fit_square(ink: np.ndarray, size: int = 32, margin: int = 2) -> np.ndarray:
    """Crop the glyph and centre it in a square, keeping its shape and its pen."""
    glyph = resize_longer_side(crop(ink), size - 2 * margin)
    square = np.zeros((size, size), np.uint8)
    top, left = (size - glyph.shape[0]) // 2, (size - glyph.shape[1]) // 2
    square[top : top + glyph.shape[0], left : left + glyph.shape[1]] = glyph
    return cv2.convertScaleAbs(square, alpha=255 / max(1, int(square.max())))


def drop_strays(ink: np.ndarray) -> np.ndarray:
    """Erase dust: marks that are tiny, or small and far from the glyph. The dot of an i stays."""
    marked = (ink > ink.max() // 3).astype(np.uint8)
    count, owner, stats, centres = cv2.connectedComponentsWithStats(marked)
    if count <= 2:
        return ink
    left, top, width, height, area = stats[1:].T
    large = area >= 0.15 * area.max()
    low = np.array([left[large].min(), top[large].min()])
    high = np.array([(left + width)[large].max(), (top + height)[large].max()])
    away = np.maximum(low - centres[1:], centres[1:] - high).max(axis=1) / (high - low).max()
    keep = large | (
        (area >= 0.004 * area.max()) & (away < np.where(area >= 0.03 * area.max(), 1, 0.4))
    )
    stray = np.concatenate([[False], ~keep])[owner]
    return np.where(stray, 0, ink).astype(np.uint8)


def centre_line(ink: np.ndarray, side: int = WORKING_SIDE) -> np.ndarray:
    """The path of the pen, one pixel wide, with the glyph cropped and scaled to about `side`."""
    glyph = crop(drop_strays(ink))
    if max(glyph.shape) > 1.5 * side:
        # Shrinking would fade a hairline away, so make it solid and a pixel wider first.
        widen = round(max(glyph.shape) / side)
        solid = np.pad(glyph > glyph.max() // 3, widen).astype(np.uint8) * 255
        glyph = cv2.dilate(solid, np.ones((widen, widen), np.uint8))
    glyph = cv2.GaussianBlur(np.pad(resize_longer_side(glyph, side), 2), (0, 0), 0.7)
    return np.asarray(skeletonize(glyph > 0.4 * glyph.max()))


def redraw(ink: np.ndarray, size: int = 32) -> np.ndarray:
    """Draw the glyph again with a standard pen, centred, at a standard spread.

    Spread is the standard deviation of the pen's positions. Unlike a bounding box, it hardly
    changes when one stroke overshoots. A long glyph is pulled half-way towards a square.
    """
    rows, cols = np.nonzero(centre_line(ink))
    if not len(rows):
        return np.zeros((size, size), np.uint8)
    points = np.stack([cols, rows], axis=1).astype(np.float32)
    points -= points.mean(axis=0)
    spread = points.std(axis=0)
    spread = np.maximum(spread, max(0.25 * spread.max(), 6))
    points *= 0.235 / np.sqrt(spread * spread.max())
    points *= min(1, 0.47 / max(np.abs(points).max(), 1e-6))  # keep every stroke in the frame
    fine = np.zeros((3 * size, 3 * size), np.uint8)
    across, down = ((points + 0.5) * 3 * size).astype(int).T
    fine[down, across] = 255
    pen = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (size // 8 | 1, size // 8 | 1))
    return resize(cv2.dilate(fine, pen), size, size)


def redraw_all(images: Any, size: int = 32) -> np.ndarray:
    """Read any images and `redraw` each, giving a (count, size, size) uint8 stack."""
    glyphs = [redraw(ink, size) for ink in progress(read_images(images), "Redrawing glyphs")]
    return np.array(glyphs, np.uint8).reshape(-1, size, size)
