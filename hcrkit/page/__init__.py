"""From a photograph to text: clean, find lines, redraw each as a strip, recognise, decode.

The names load on first use, so that cleaning a page does not load torch.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hcrkit.page.reader import read_all_pages, read_page
    from hcrkit.page.result import Page
    from hcrkit.page.sample import write_page
    from hcrkit.page.score import page_score

__all__ = ["Page", "page_score", "read_all_pages", "read_page", "write_page"]

_HOMES = {
    "Page": "result",
    "page_score": "score",
    "read_all_pages": "reader",
    "read_page": "reader",
    "write_page": "sample",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hcrkit.page' has no attribute {name!r}")
    return getattr(import_module(f"hcrkit.page.{_HOMES[name]}"), name)
