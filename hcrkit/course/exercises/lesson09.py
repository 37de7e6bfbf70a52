"""Checks for lesson 09."""

from typing import Any

import numpy as np

from hcrkit.course.checks import exercise, expect


@exercise(
    "09.1",
    hint="A gap runs from one span's end to the next's start. Words = spaces + 1, unless no spans.",
)
def count_words(answer: Any) -> None:
    cases: Any = (
        ([(0, 20), (22, 40), (55, 70), (73, 90), (110, 120)], 3),
        ([(0, 30), (40, 50)], 1),
        ([(5, 9)], 1),
        ([], 0),
    )
    for spans, wanted in cases:
        got = answer(spans, 10)
        expect(got == wanted, f"for {spans} and a gap of 10 you count {got}, not {wanted}.")


@exercise("09.2", hint="Use `runs` on each row that has ink, and erase only the long ones.")
def remove_rules(answer: Any) -> None:
    letters = np.zeros((14, 30), bool)
    letters[2, 3:10] = letters[2:11, 6] = True  # a T
    letters[12, 24:28] = True  # a dash, in the same row as the rule
    letters[5, :5] = letters[5, 9:15] = letters[5, 18:24] = True
    mask = letters.copy()
    mask[12, :20] = True
    given = mask.copy()
    got = answer(given, 9)
    expect(np.shape(got) == mask.shape, "the result should have the shape of the mask.")
    expect((given == mask).all(), "you changed the mask that you were given. Work on a copy.")
    got = np.asarray(got, bool)
    expect(not (got & ~letters).any(), "part of a rule 20 pixels long is still there.")
    expect(got[letters].all(), "you also erased ink that is in no level run of 9 pixels or more.")


@exercise(
    "09.3", hint="Count digits and letters first. `difflib.get_close_matches` finds near misses."
)
def mend(answer: Any) -> None:
    listed = ["blanket", "bring", "candles", "handles", "is", "so", "1st"]
    cases = {
        "blonket": "blanket", "cand1es": "candles", "handles": "handles",
        "15": "15", "50": "50", "21": "21", "Mysuru": "Mysuru",
    }  # fmt: skip
    for word, wanted in cases.items():
        got = answer(word, listed)
        expect(got == wanted, f"for {word!r} you give {got!r}, but it should be {wanted!r}.")
