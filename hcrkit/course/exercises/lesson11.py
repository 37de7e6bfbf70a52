"""Checks for lesson 11."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close


@exercise("11.1", hint="`~second` swaps True and False, and `&` is True where both sides are.")
def wins_and_losses(answer: Any) -> None:
    first, second = np.array([1, 1, 1, 0, 0, 1], bool), np.array([1, 0, 0, 1, 0, 1], bool)
    expect_close(answer(first, second), (2, 1), f"for {first} against {second}, the result")


@exercise(
    "11.2", hint="Keep the rows that are quick enough, use `max` with a `key`, and give its name."
)
def best_within(answer: Any) -> None:
    rows = [
        {"method": "quick", "accuracy": 0.6, "predict_ms": 1.0},
        {"method": "slow", "accuracy": 0.9, "predict_ms": 5.0},
        {"method": "middling", "accuracy": 0.8, "predict_ms": 2.0},
    ]
    for budget, wanted in ((9, "slow"), (2, "middling"), (0.5, None)):
        got = answer(rows, budget)
        expect(got == wanted, f"for {rows} and {budget} ms, the answer is {wanted!r}, not {got!r}.")


@exercise("11.3", hint="Try `make_pipeline` with a class from hcrkit.features and any classifier.")
def my_method(answer: Any) -> None:
    from hcrkit.datasets import practice_glyphs

    model = answer()
    expect(hasattr(model, "fit"), "return an estimator, which has `fit` and `predict`.")
    learn, test = (practice_glyphs(list("abdeghkmrs"), 5 * seed, seed=seed) for seed in (1, 2))
    accuracy = np.mean(model.fit(learn.images, learn.labels).predict(test.images) == test.labels)
    expect(accuracy >= 0.7, f"it scores {accuracy:.0%} on the synthetic letters, and needs 70%.")
