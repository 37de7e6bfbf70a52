"""From a photograph to text: clean, find lines, redraw each as a strip, recognise, decode.

The names load on first use, so that cleaning a page does not load torch.
"""

from typing import TYPE_CHECKING

from hcrkit.lazy import on_first_use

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
__getattr__ = on_first_use(__name__, _HOMES)
