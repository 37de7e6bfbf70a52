"""Checks for lesson 01."""

from typing import Any

import cv2
import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close
from hcrkit.preprocess.camera import photograph


@exercise("01.1", hint="`np.nonzero(ink)` gives rows and columns. A slice stops before its end.")
def crop_to_ink(answer: Any) -> None:
    glyph = np.array([[255, 0, 0, 9], [0, 0, 0, 0], [0, 255, 0, 0]], np.uint8)
    expect_close(answer(np.pad(glyph, ((1, 4), (3, 2)))), glyph, "the crop of a glyph with a gap")
    expect_close(answer(glyph.copy()), glyph, "the crop of a glyph with no margin")


@exercise("01.2", hint="Row numbers grow downwards. `np.arctan` gives radians, not degrees.")
def slant_by_line(answer: Any) -> None:
    slash = np.pad(np.eye(9, dtype=np.uint8)[::-1] * 255, ((0, 3), (7, 0)))
    expect_close(answer(slash), 45, "the slant of /", 0.01)
    expect_close(answer(np.repeat(slash[::-1], 4, axis=0)), -14, "the slant of a steep \\", 0.02)


@exercise(
    "01.3",
    hint="Filter first. In a photograph the paper is the bright part, so closing with a brush well "
    "over 50 pixels wide wipes out the ink and leaves the paper.",
)
def find_ink(answer: Any) -> None:
    ink = np.zeros((200, 640), np.uint8)
    for x in range(70, 640, 165):
        cv2.line(ink, (x, 60), (x, 140), 255, 50)
        cv2.circle(ink, (x + 82, 100), 20, 255, 4)
    truth, wide = ink > 0, cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((9, 9), np.uint8)) > 0
    for seed in (0, 1):
        got = answer(photograph(ink, seed=seed))
        expect(
            np.shape(got) == ink.shape, f"your result's shape is {np.shape(got)}, not {ink.shape}."
        )
        found = np.asarray(got) > 0
        overlap = (found & truth).sum() / (found | truth).sum()
        thin = found[truth & ~wide].mean()
        expect(
            overlap >= 0.85 and thin >= 0.5,
            f"the overlap is {overlap:.2f}. You find {found[wide].mean():.0%} of the wide strokes "
            f"and {thin:.0%} of the thin ones, and take {found[~truth].mean():.0%} of the paper for ink.",
        )
