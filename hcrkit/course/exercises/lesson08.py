"""Checks for lesson 08."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close


@exercise("08.1", hint="Put -np.inf on the diagonal of a copy, then take each row's argmax.")
def hardest_negatives(answer: Any) -> None:
    similarity = np.array([[0.9, 0.1, 0.5], [-0.2, 0.8, -0.6], [0.3, 0.7, 0.4]])
    expect_close(answer(similarity.copy()), [2, 0, 1], f"for {similarity.tolist()}, the result")


@exercise("08.2", hint="Skip empty bins, and weight each gap by its bin's share of the answers.")
def calibration_error(answer: Any) -> None:
    honest = answer(np.full(4, 0.75), np.array([True, True, True, False]))
    expect_close(honest, 0, "for four answers at 75%, three of them right, the error")
    mixed = answer(np.array([0.95, 0.95, 0.95, 0.55]), np.array([True, False, False, True]))
    expect_close(mixed, 0.575, "for one right of three at 95%, and one of one at 55%, the error")


@exercise("08.3", hint="Try each taught similarity as the threshold, and keep the cheapest.")
def cheapest_threshold(answer: Any) -> None:
    taught, four = np.array([0.45, 0.55, 0.8, 0.9]), np.array([0.1, 0.2, 0.3, 0.7])
    for untaught, cost, best in ((four, 1, 1), (four, 10, 2), (four[3:], 1, 1)):
        threshold = answer(taught, untaught, cost)
        expect(threshold is not None, "the threshold is None. Is a `return` missing?")
        total = np.sum(taught < threshold) + cost * np.sum(untaught >= threshold)
        expect(
            total == best,
            f"for taught {taught}, untaught {untaught} and cost {cost}, your threshold costs "
            f"{total}, but {best} is possible.",
        )
