"""Write glyphs in a row and spoil the picture in known ways, to have something to mend.

The damage is synthetic, whatever the glyphs are.
"""

import cv2
import numpy as np

from hcrkit.preprocess.glyph import resize

GLYPH, BOX = 56, 64  # each glyph's side, and the width of the box that it is written in
MOST_SKEW = 8


def write_row(glyphs: np.ndarray, seed: int = 0) -> np.ndarray:
    """Ink with each glyph in a box of its own, a little off centre, and room above and below."""
    rng = np.random.default_rng(seed)
    width = BOX * len(glyphs)
    height = BOX + 8 + round(width * np.sin(np.radians(MOST_SKEW)))
    row = np.zeros((height, width), np.uint8)
    for number, glyph in enumerate(glyphs):
        top = (height - GLYPH) // 2 + rng.integers(-2, 3)
        left = number * BOX + rng.integers(BOX - GLYPH + 1)
        row[top : top + GLYPH, left : left + GLYPH] = resize(glyph, GLYPH, GLYPH)
    return row


def photograph(ink: np.ndarray, skew: float = 0, seed: int = 0) -> np.ndarray:
    """Grey levels of a poor photograph: tilted, dusty, shaded, grainy, and with dead pixels."""
    rng = np.random.default_rng(seed)
    height, width = ink.shape
    turn = cv2.getRotationMatrix2D(((width - 1) / 2, (height - 1) / 2), float(skew), 1)
    marks = cv2.warpAffine(ink, turn, (width, height))
    for x, y in rng.integers((width, height), size=(ink.size // 4000, 2)).tolist():
        marks[y : y + 3, x : x + 3] = 255
    shadow = 1 / (1 + np.exp(rng.choice([-8, 8]) * np.linspace(-1, 1, width) + rng.normal()))
    grey = (225 - 130 * shadow) * (1 - 0.55 * marks / 255) + rng.normal(0, 12, ink.shape)
    dead = rng.random(ink.shape) < 0.02
    grey[dead] = rng.choice([0, 255], dead.sum())
    return grey.clip(0, 255).astype(np.uint8)
