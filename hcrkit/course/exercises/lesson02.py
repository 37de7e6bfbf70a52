"""Checks for lesson 02."""

from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter
from sklearn.neighbors import KNeighborsClassifier

from hcrkit.course.checks import exercise, expect, expect_close
from hcrkit.datasets import practice_glyphs
from hcrkit.features import Pixels


@exercise("02.1", hint="`np.rint` rounds, and `np.clip` keeps numbers within limits.")
def to_digits(answer: Any) -> None:
    for outputs, digits in [([0.2, 2.7, 7.4], [0, 3, 7]), ([-0.8, 9.6, 11.2], [0, 9, 9])]:
        expect_close(answer(np.array(outputs)), digits, f"for the outputs {outputs}, the result")


@exercise("02.2", hint="Two numbers have the same sign when their product is above 0.")
def new_steps(answer: Any) -> None:
    gradient, last = np.array([3, -0.01, 2, -5, 0]), np.array([1, -4, -0.1, 0, 2])
    got = answer(np.array([1.0, 2, 1, 1, 3]), gradient, last)
    what = "for steps 1, 2, 1, 1, 3 and signs ++, --, +-, -0, 0+, the result"
    expect_close(got, [1.2, 2.4, 0.5, 1, 3], what)


@exercise("02.3", hint="Shift, turn or shear a little. A mirrored digit is no longer that digit.")
def more_examples(answer: Any) -> None:
    def blurred(grids: np.ndarray) -> np.ndarray:
        return gaussian_filter(grids.astype(float), (0, 1, 1)).reshape(len(grids), -1)

    digits = practice_glyphs(list("2347"), writers=30, size=28)
    grids = Pixels().transform(digits.images).reshape(-1, 16, 16)
    got = answer(grids[::15].copy(), digits.labels[::15].copy())
    expect(isinstance(got, tuple | list) and len(got) == 2, "return two things: grids and labels.")
    made, labels = map(np.asarray, got)
    expect(made.shape[1:] == (16, 16), f"the grids' shape is {made.shape}, not (count, 16, 16).")
    expect(labels.shape == (len(made),), f"there are {len(made)} grids but {labels.size} labels.")
    expect(made.min() >= 0 and made.max() <= 1, "the pixels must stay between 0 and 1.")
    different = len(np.unique(made, axis=0))
    expect(different >= 24, f"from 8 grids you made {different} different ones; 24 are needed.")
    kept = KNeighborsClassifier(1).fit(blurred(grids), digits.labels).score(blurred(made), labels)
    expect(kept >= 0.8, f"only {kept:.0%} of your grids still look like the digit on their label.")
