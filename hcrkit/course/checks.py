"""Tell a student whether an answer is right, and whether a lesson's claim held on their run."""

import os
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from hcrkit.errors import HcrkitError

Test = Callable[[Any], None]
EXERCISES: dict[str, tuple[Test, str]] = {}


class Wrong(AssertionError):
    """What is wrong with an answer, in words that a student can use."""


def exercise(number: str, hint: str) -> Callable[[Test], Test]:
    """Register the test of an exercise. The test takes the student's function."""

    def register(test: Test) -> Test:
        EXERCISES[number] = (test, hint)
        return test

    return register


def expect(holds: Any, otherwise: str) -> None:
    """Reject the answer, saying `otherwise`, unless `holds`."""
    if not holds:
        raise Wrong(otherwise)


def expect_close(got: Any, wanted: Any, what: str, tolerance: float = 1e-4) -> None:
    """Reject the answer unless `got` has the shape and the values of `wanted`."""
    expect(got is not None, f"{what} is None. Is a `return` missing?")
    got, wanted = (
        np.asarray(v.detach().cpu() if hasattr(v, "detach") else v) for v in (got, wanted)
    )
    expect(
        got.shape == wanted.shape, f"{what} has shape {got.shape}, but should have {wanted.shape}."
    )
    with np.printoptions(precision=3, threshold=20, suppress=True):
        close = np.allclose(got.astype(float), wanted.astype(float), rtol=tolerance, atol=tolerance)
        expect(close, f"{what} is {np.array2string(got)}, but should be {np.array2string(wanted)}.")


def verdict(number: str, answer: Any) -> tuple[bool, str]:
    """Is the answer right, and what should the student be told?"""
    try:
        import_module(f"hcrkit.course.exercises.lesson{number[:2]}")
        test, hint = EXERCISES[number]
    except (ModuleNotFoundError, KeyError):
        raise HcrkitError(f"there is no exercise {number!r}; numbers look like '00.1'") from None
    try:
        test(answer)
    except NotImplementedError:
        return False, f"○ Exercise {number} is not answered yet.\n  Hint: {hint}"
    except Wrong as error:
        problem = str(error)
    except Exception as error:
        problem = f"trying your answer raised {type(error).__name__}: {error}"
    else:
        return True, f"✓ Exercise {number} is right."
    return False, f"✗ Exercise {number}: {problem}\n  Hint: {hint}"


def check(number: str, answer: Any) -> None:
    """Print the verdict on an exercise. Only under a grader does a wrong answer stop the run."""
    right, message = verdict(number, answer)
    if not right and (os.environ.get("NBGRADER_EXECUTION") or _strict("answers")):
        raise Wrong(message)
    print(message)


def claim(text: str, holds: Any) -> None:
    """Print whether something that a lesson says held on this run. The tests require that it does."""
    if not holds and _strict("claims"):
        raise AssertionError(f"this claim does not hold: {text}")
    print(f"✓ Confirmed on this run: {text}" if holds else f"✗ Not so on this run: {text}")


def _strict(about: str) -> bool:
    return about in os.environ.get("HCRKIT_STRICT", "").split(",")
