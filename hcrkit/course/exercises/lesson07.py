"""Checks for lesson 07."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close


@exercise("07.1", hint="The loss is zero only when `far` is at least `near + margin`.")
def kind_of_triplet(answer: Any) -> None:
    for far, wanted in (
        (1.5, "easy"),
        (0.75, "semi-hard"),
        (0.25, "hard"),
        (0.5, "hard"),
        (1.0, "easy"),
    ):
        got = answer(0.5, far, 0.5)
        expect(got == wanted, f"near 0.5, far {far} and margin 0.5 is {wanted!r}, not {got!r}.")


@exercise("07.2", hint="Every vector is nearest to itself. See `np.fill_diagonal`.")
def neighbour_agreement(answer: Any) -> None:
    vectors, labels = np.array([[0.0, 0], [1, 0], [5, 0], [5, 1]]), np.array([0, 0, 1, 0])
    expect_close(answer(vectors, labels), 0.5, "for two close pairs, one of them mixed, the share")
    expect_close(answer(vectors, np.array([0, 0, 1, 1])), 1, "for two matching pairs, the share")


@exercise("07.3", hint="`skeletonize(glyph > 127)` leaves a line one pixel wide. Then dilate it.")
def standard_pen(answer: Any) -> None:
    import cv2

    rings = [cv2.circle(np.zeros((64, 64), np.uint8), (32, 32), 20, 255, pen) for pen in (2, 12)]
    drawn = [np.asarray(answer(ring)) for ring in rings]
    expect(all(ink.shape == (64, 64) for ink in drawn), "return a 64 x 64 array.")
    thin, thick = (ink > 127 for ink in drawn)
    for pen, ink in (("thin", thin), ("thick", thick)):
        width = ink.sum() / (2 * np.pi * 20)
        expect(1.5 < width < 5, f"a {pen} ring comes out {width:.1f} pixels wide. Is your ink 255?")
    expect((thin & thick).sum() > 0.5 * thin.sum(), "the two rings should come out in one place.")
