"""Checks for lesson 00."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close


@exercise("00.1", hint="`guesses == truth` is an array of True and False, and True counts as 1.")
def accuracy(answer: Any) -> None:
    truth = np.array(list("abca"))
    expect_close(answer(np.array(list("abcb")), truth), 0.75, "the accuracy of 3 right out of 4")
    expect_close(answer(np.array(list("cb")), truth[:2]), 0.5, "the accuracy of 1 right out of 2")


@exercise("00.2", hint="`vectors[labels == label]` picks one class's rows. Average along axis 0.")
def prototypes(answer: Any) -> None:
    vectors = np.array([[0.0, 2, 4], [9, 9, 9], [2, 4, 8]])
    got = answer(vectors, np.array(["b", "a", "b"]))
    expect_close(got, [[9, 9, 9], [1, 3, 6]], "for three vectors labelled b, a, b, the result")


@exercise("00.3", hint="Compare each row's largest probability with a threshold, or with the next.")
def careful_answers(answer: Any) -> None:
    rows = np.array([[0.005, 0.99, 0.005], [0.48, 0.47, 0.05], [0.01, 0, 0.99], [0.34, 0.33, 0.33]])
    got = answer(rows, np.array(["a", "b", "c"]))
    expect(np.shape(got) == (4,), "four rows of probabilities need four answers.")
    for row, given, wanted in zip(rows, got, "b?c?", strict=True):
        expect(given == wanted, f"for a, b, c at {row} you answer '{given}', not '{wanted}'.")
