"""Collect labelled handwriting on paper, on a printed sheet or in plain rows."""

from hcrkit.collect.printing import make_sheet
from hcrkit.collect.rows import read_rows
from hcrkit.collect.sheet import read_sheet

__all__ = ["make_sheet", "read_rows", "read_sheet"]
