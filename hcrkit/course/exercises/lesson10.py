"""Checks for lesson 10."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect, expect_close


@exercise(
    "10.1", hint="Add a column of ones, multiply by `matrix.T`, and divide by the last column."
)
def move(answer: Any) -> None:
    points = np.array([[0.0, 0], [2, 1], [4, 6], [6, 2]])
    slide = np.array([[1.0, 0, 5], [0, 1, -1], [0, 0, 1]])
    expect_close(answer(points, slide), points + (5, -1), "sliding by (5, -1), the result")
    lean = np.array([[2.0, 0, 0], [0, 2, 0], [0.5, 0, 1]])
    wanted = [[0, 0], [2, 1], [8 / 3, 4], [3, 1]]
    expect_close(answer(points, lean), wanted, "with a last row of (0.5, 0, 1), the result")


@exercise("10.2", hint="Skip right and empty guesses. `tuple(sorted([label, guess]))` is the key.")
def confused_pairs(answer: Any) -> None:
    got = answer(np.array(list("aabbccd")), np.array(["a", "b", "a", "b", "a", "c", ""]))
    expect(isinstance(got, dict), "the result should be a dict. Is a `return` missing?")
    expect(not any("" in pair for pair in got), "an untested example is not a mistake.")
    expect(("a", "a") not in got, "a right answer is not a mistake.")
    both_ways = got.get(("a", "b"))
    expect(both_ways == 2, f"a read as b, and b read as a, make 2 for ('a', 'b'), not {both_ways}.")
    expect(got == {("a", "b"): 2, ("a", "c"): 1}, "the only other pair is ('a', 'c'), with 1.")


@exercise("10.3", hint="`np.flatnonzero(writers == name)` gives one writer's row numbers.")
def writer_splits(answer: Any) -> None:
    writers = np.array(list("xyxzzyx"))
    splits = answer(writers)
    expect(
        splits is not None and len(splits := list(splits)) == 3, "three writers need three splits."
    )
    for examples, tests in splits:
        rows = sorted([*examples, *tests])
        expect(rows == list(range(7)), "each split should have every row number exactly once.")
        both = set(writers[examples]) & set(writers[tests])
        expect(not both, f"writer {min(both, default='')} is in both the examples and the tests.")
    tested = sorted("".join(set(writers[tests])) for _, tests in splits)
    expect(tested == list("xyz"), "each writer should be the only one tested, once.")


@exercise("10.4", hint="Work out each class's share of right guesses. An untested class has none.")
def next_class(answer: Any) -> None:
    for labels, guesses, wanted, why in (
        ("aabbbcc", "aabaacc", "b", "b is misread twice and the others never"),
        ("aabbc", "aabb ", "c", "c has one example and the others are always right"),
        ("aaaabbcc", "bcbabbcc", "a", "a has the most examples, but three of them are misread"),
    ):
        got = answer(np.array(list(labels)), np.array([guess.strip() for guess in guesses]))
        expect(isinstance(got, str) and got == wanted, f"you choose {got}, although {why}.")
