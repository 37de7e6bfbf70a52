"""Check a setting, and say in one line what it should have been."""

from collections.abc import Collection
from numbers import Integral
from typing import Any

from hcrkit.errors import HcrkitError


def require_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    """Refuse a value that is not one of the choices."""
    if value not in list(choices):
        raise HcrkitError(
            f"{name} cannot be {value!r}; choose from {', '.join(map(repr, choices))}"
        )


def require_count(name: str, value: Any, low: int = 1, high: int | None = None) -> None:
    """Refuse a value that is not a whole number from `low` to `high`."""
    if not isinstance(value, Integral) or int(value) < low or (high and int(value) > high):
        allowed = f"from {low} to {high}" if high else f"of {low} or more"
        raise HcrkitError(f"{name} cannot be {value!r}; give a whole number {allowed}")
