"""From a photograph to text: clean, find lines, redraw each as a strip, recognise, decode."""

from hcrkit.page.reader import read_all_pages, read_page
from hcrkit.page.result import Page
from hcrkit.page.sample import write_page
from hcrkit.page.score import page_score

__all__ = ["Page", "page_score", "read_all_pages", "read_page", "write_page"]
