"""Take away what a photograph shows round the writing: the desk, edges and ruled lines."""

import cv2
import numpy as np

SIDE = 300  # the work is done on a copy no larger than this


def without_surroundings(darkness: np.ndarray, paper: np.ndarray) -> np.ndarray:
    """Surroundings run off the edge of the picture, and writing does not.

    A glyph that is cropped tightly runs off the edge too, so then nothing is taken away.
    """
    from skimage.morphology import reconstruction

    step = -(-max(darkness.shape) // SIDE)
    block = np.ones((step, step), np.uint8)
    small = cv2.dilate(cv2.blur(darkness, (2, 2)), block, anchor=(0, 0))[::step, ::step]
    middle, window = centrality(small.shape), np.ones((15, 15), np.uint8)
    light = cv2.erode(paper[::step, ::step], window) + np.float32(1)
    edge_of_sheet = (light < 0.75 * cv2.dilate(paper[::step, ::step], window)) & (middle < 0.4)
    start = small * ((middle < 0.03) | edge_of_sheet)
    if not start.any():
        return darkness
    outer = reconstruction(start, small)  # the darkness that can be followed in from the start
    texture = cv2.blur(outer, (15, 15))  # high all over a wooden desk, but not near a ruled line
    inner = small - outer - texture
    writing = np.unravel_index((inner * light * middle).argmax(), small.shape)
    half = inner[writing] / 2
    if half <= (outer * middle).max() / 4 or _same_pen(inner > half, outer > half):
        return darkness

    def enlarged(values: np.ndarray) -> np.ndarray:
        return values.repeat(step, 0).repeat(step, 1)[: darkness.shape[0], : darkness.shape[1]]

    clutter = cv2.dilate(outer, np.ones((3, 3), np.uint8)) + texture
    on_paper = np.clip(5 * light / light[writing] - 0.75, 0, 1)  # a desk is darker than a shadow
    return np.maximum(darkness - enlarged(clutter), 0) * enlarged(on_paper)


def centrality(shape: tuple[int, ...]) -> np.ndarray:
    """1 in the middle of a picture, where people put what they mean to show, and 0 at its rim."""
    down, across = (np.minimum(1, 1.6 * np.sin(np.linspace(0, np.pi, n)) ** 2) for n in shape)
    return np.outer(down.astype(np.float32), across.astype(np.float32))


def _same_pen(inner: np.ndarray, outer: np.ndarray) -> bool:
    """Are both drawn with one broad pen, like the bar and the ring of a tightly cropped Θ?"""
    if not outer.any():
        return False
    widths = [
        cv2.distanceTransform(np.pad(marks, 1).astype(np.uint8), cv2.DIST_L2, 3).sum() / marks.sum()
        for marks in (inner, outer)
    ]
    return bool(min(widths) > 1.2 and max(widths) < 1.7 * min(widths))
