"""Remove what was on the page before the writing, or is not writing: rules, boxes and scribbles."""

import cv2
import numpy as np

from hcrkit.page.marks import Marks, block, pen_width


def without_rules(darkness: np.ndarray, seen: np.ndarray, length: float) -> np.ndarray:
    """Subtract lines longer than `length`. `seen` marks all that is not paper."""
    level = _rule_darkness(darkness, seen, length)
    upright = cv2.transpose(_rule_darkness(cv2.transpose(darkness), cv2.transpose(seen), length))
    rules = cv2.max(level, upright)
    if not rules.any():
        return darkness
    left = cv2.subtract(darkness, rules)
    # Mend the strokes that crossed a rule: they have ink on both sides of it.
    reach = 3 + max(darkness.shape) / 250
    for removed, bridge in ((level, block(1, reach)), (upright, block(reach, 1))):
        mended = cv2.min(cv2.morphologyEx(left, cv2.MORPH_CLOSE, bridge), darkness)
        cv2.copyTo(mended, removed, left)
    return cv2.copyTo(darkness, cv2.compare(left, cv2.max(rules, 30), cv2.CMP_GT), left)


def _rule_darkness(darkness: np.ndarray, seen: np.ndarray, length: float) -> np.ndarray:
    """Keep the short level runs of ink. A rule, even a bent one, is a long thin chain of them."""
    run = max(9, max(darkness.shape) / 90)
    runs = cv2.morphologyEx(cv2.dilate(seen, block(1, 3)), cv2.MORPH_OPEN, block(run, 1))
    chains = Marks(runs)
    is_rule = (chains.width > length) & (chains.width**2.0 > 25 * chains.area)
    if not is_rule.any():
        return np.zeros_like(darkness)
    # Along a rule, what persists is the rule. Ink that crosses it or rests on it comes and goes.
    thick = cv2.dilate(darkness, block(1, 5))
    steady = cv2.morphologyEx(thick, cv2.MORPH_OPEN, block(1.5 * run, 1))
    steady = cv2.convertScaleAbs(cv2.dilate(steady, block(run, 1)), alpha=1.1)
    return steady * chains.mask(is_rule)


def without_boxes(mask: np.ndarray) -> np.ndarray:
    """Erase rectangular frames. On a form made of many, keep only what is written inside them."""
    pen, ink = pen_width(mask), mask.astype(np.uint8)
    outlines, family = cv2.findContours(ink, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    boxes = []
    for outline, (*_, parent) in zip(outlines, family[0] if outlines else [], strict=True):
        if parent >= 0 and cv2.contourArea(outline) > (10 * pen) ** 2:  # a large hole
            hull = cv2.convexHull(outline)
            if cv2.contourArea(hull) > 0.92 * np.prod(cv2.minAreaRect(hull)[1]):
                boxes.append(hull)
    if not boxes:
        return mask
    inside = np.zeros_like(ink)
    for box in boxes:
        cv2.fillConvexPoly(inside, box, 1)
    if len(boxes) >= 8 and inside.sum() > 0.3 * np.prod(cv2.boundingRect(ink)[2:]):
        ink &= inside
    frames = cv2.polylines(np.zeros_like(ink), boxes, True, 1, round(2 * pen + 3))
    return ink > frames


def is_drawing(marks: Marks, height: float, pen: float) -> np.ndarray:
    """Which marks are far too large to be writing, or too full of holes, as hatching is?"""
    drawing = (marks.height > 7 * height) | (marks.width > 25 * np.maximum(marks.height, height / 2))
    for index in np.flatnonzero((marks.height > height) & (marks.width > height)):
        top, left = marks.top[index], marks.left[index]
        patch = marks.owner[top : top + marks.height[index], left : left + marks.width[index]]
        holes = np.sum(Marks(np.pad(patch != index + 1, 1, constant_values=1)).area > pen**2 / 2) - 1
        drawing[index] |= holes >= max(10, 5 * marks.width[index] / marks.height[index])
    return drawing
