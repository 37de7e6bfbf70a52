"""Collect labelled handwriting on paper, on a printed sheet or in plain rows."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hcrkit.collect.printing import make_sheet
    from hcrkit.collect.rows import read_rows
    from hcrkit.collect.sheet import read_sheet

__all__ = ["make_sheet", "read_rows", "read_sheet"]

# Each loads on first use, so that printing a sheet does not wait for the page reader and torch.
_HOMES = {"make_sheet": "printing", "read_rows": "rows", "read_sheet": "sheet"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hcrkit.collect' has no attribute {name!r}")
    return getattr(import_module(f"hcrkit.collect.{_HOMES[name]}"), name)
