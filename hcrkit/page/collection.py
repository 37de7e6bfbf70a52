"""Find a folder of transcribed pages to measure a reader on."""

import csv
import os
from pathlib import Path
from typing import NamedTuple

from hcrkit.errors import DataError


class Transcribed(NamedTuple):
    """A photograph and what it says."""

    path: Path
    truth: str
    kind: str
    difficulty: int
    writer: str


def transcribed_pages() -> list[Transcribed]:
    """The pages in HCRKIT_PAGES, or in a folder `pages` beside HCRKIT_DATA. See docs/reading.md."""
    chosen, data = os.environ.get("HCRKIT_PAGES"), os.environ.get("HCRKIT_DATA")
    folder = (
        Path(chosen).expanduser()
        if chosen
        else Path(data or "data").expanduser().resolve().parent / "pages"
    )
    try:
        with (folder / "index.csv").open(encoding="utf-8-sig", newline="") as file:
            pages = [_page(folder, row) for row in csv.DictReader(file)]
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise DataError(
            f"no transcribed pages in {folder} ({type(error).__name__}: {error}); point HCRKIT_PAGES at "
            "pictures, a NAME.txt for each, and an index.csv with the columns file and difficulty"
        ) from None
    if not pages:
        raise DataError(f"{folder / 'index.csv'} lists no pages; add a row for each picture")
    return pages


def _page(folder: Path, row: dict[str, str]) -> Transcribed:
    path = folder / row["file"]
    truth = path.with_suffix(".txt").read_text(encoding="utf-8-sig")
    return Transcribed(
        path, truth, row.get("kind", ""), int(row["difficulty"]), row.get("writer", "")
    )
