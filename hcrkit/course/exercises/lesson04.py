"""Checks for lesson 04."""

from typing import Any

import numpy as np
from sklearn.svm import SVC

from hcrkit.course.checks import exercise, expect, expect_close
from hcrkit.datasets import practice_glyphs
from hcrkit.features.zones import skeleton


@exercise("04.1", hint="`np.polyfit` gives the slope b, then log a. Undo that logarithm.")
def power_curve(answer: Any) -> None:
    x = np.arange(1.0, 6)
    expect_close(answer(x, 3 * x**0.5), [3, 0.5], "for points on y = 3 x^0.5, (a, b)")
    expect_close(answer(x, 8 / x), [8, -1], "for points on y = 8 / x, (a, b)")


@exercise("04.2", hint="Square both sides and solve for n. Then round up.")
def tests_needed(answer: Any) -> None:
    for accuracy, margin, wanted in [(0.9, 0.01, 3458), (0.5, 0.1, 97)]:
        what = f"for an accuracy of {accuracy} and a margin of {margin}, the number"
        expect_close(answer(accuracy, margin), wanted, what)


@exercise("04.3", hint="Try the amount of ink in each zone, then split it by stroke direction.")
def zone_features(answer: Any) -> None:
    letters = practice_glyphs("Gurmukhi", writers=8)
    skeletons = np.array([skeleton(image) for image in letters.images])
    taught = np.arange(len(letters)) % 2 == 0

    def accuracy(vectors: np.ndarray) -> float:
        model = SVC(C=10).fit(vectors[taught], letters.labels[taught])
        return float(model.score(vectors[~taught], letters.labels[~taught]))

    rows = [np.asarray(answer(one.copy()), float) for one in skeletons]
    expect(len({row.shape for row in rows}) == 1, "every glyph needs the same number of features.")
    expect(rows[0].ndim == 1 and 0 < rows[0].size <= 400, "return a 1-D array of 1 to 400 numbers.")
    expect(np.isfinite(rows).all(), "some features are infinite or NaN. Is a zone empty?")
    yours = accuracy(np.array(rows))
    has_ink = skeletons.reshape(-1, 10, 10, 10, 10).any(axis=(2, 4)).reshape(-1, 100)
    needed = accuracy(has_ink) + 0.05
    expect(yours >= needed, f"on synthetic glyphs you score {yours:.0%}, and need {needed:.0%}.")
