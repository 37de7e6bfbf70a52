"""Collect labelled handwriting on paper, on a printed sheet or in plain rows."""

from typing import TYPE_CHECKING

from hcrkit.lazy import on_first_use

if TYPE_CHECKING:
    from hcrkit.collect.printing import make_sheet
    from hcrkit.collect.rows import read_rows
    from hcrkit.collect.sheet import read_sheet

__all__ = ["make_sheet", "read_rows", "read_sheet"]

# Each loads on first use, so that printing a sheet does not wait for the page reader and torch.
_HOMES = {"make_sheet": "printing", "read_rows": "rows", "read_sheet": "sheet"}
__getattr__ = on_first_use(__name__, _HOMES)
