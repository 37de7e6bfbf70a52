"""Where everything is on a printed sheet, and what its QR code says.

Paper outlives software. A change to any number here needs a new VERSION, and the reader must go
on reading the old one.
"""

from typing import NamedTuple

import cv2
import numpy as np

from hcrkit.errors import HcrkitError
from hcrkit.settings import require_count

NAME, VERSION = "hcrkit-sheet", 1

# Millimetres, from the top left of an area that fits on both A4 and US Letter.
WIDTH, HEIGHT = 188, 256
MARK = 12  # the side of a corner mark
MARKS = ((0, 0), (WIDTH - MARK, 0), (WIDTH - MARK, HEIGHT - MARK), (0, HEIGHT - MARK))
CODE_LEFT, CODE_TOP, CODE_SIDE = 134, 0, 36
COLUMNS, ROWS = 9, 9
BOX, BOX_LINE = 18, 0.3
GRID_LEFT, GRID_TOP, STEP_ACROSS, STEP_DOWN = 1, 43, 21, 22.6

# What a code of 41 squares a side can hold. OpenCV 4.10 draws larger ones that nothing can read.
CODE_BYTES, STURDY_CODE_BYTES = 134, 106
MARK_PATTERNS = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_50)  # mark n is pattern n


class Sheet(NamedTuple):
    """One page: each label has `repeats` boxes in turn, in reading order."""

    labels: list[str]
    repeats: int

    def boxes(self) -> list[tuple[str, float, float]]:
        """The label, left and top of every box."""
        labels = [label for label in self.labels for _ in range(self.repeats)]
        return [
            (label, GRID_LEFT + n % COLUMNS * STEP_ACROSS, GRID_TOP + n // COLUMNS * STEP_DOWN)
            for n, label in enumerate(labels)
        ]

    def code(self) -> bytes:
        """What the QR code holds, so that a photograph carries its own labels."""
        return "\t".join([NAME, str(VERSION), str(self.repeats), *self.labels]).encode()

    @classmethod
    def from_code(cls, code: bytes) -> "Sheet | None":
        """The page that a QR code describes, or None if it is not one of ours."""
        fields = code.decode(errors="replace").split("\t")
        if fields[0] != NAME or len(fields) < 2:
            return None
        if fields[1] != str(VERSION):
            raise HcrkitError("this sheet was made by a newer hcrkit; upgrade hcrkit to read it")
        if len(fields) < 4 or not fields[2].isdecimal():
            return None
        sheet = cls(fields[3:], int(fields[2]))
        return sheet if all(sheet.labels) and _fits(sheet) else None


def paginate(labels: list[str], repeats: int) -> list[Sheet]:
    """Share labels among as few pages as will hold their boxes and their code."""
    if not labels:
        raise HcrkitError("there are no labels; type them with spaces between, such as: a b c")
    require_count("repeats", repeats, 1, COLUMNS * ROWS)
    pages = [Sheet([], repeats)]
    for label in labels:
        if not _fits(Sheet([label], repeats)):
            raise HcrkitError(f"the label {label[:20]!r} is too long for a sheet; shorten it")
        if not _fits(Sheet([*pages[-1].labels, label], repeats)):
            pages.append(Sheet([], repeats))
        pages[-1].labels.append(label)
    return pages


def mark_corners(number: int) -> np.ndarray:
    """The (x, y) of a mark's four corners, clockwise from its top left."""
    return MARKS[number] + MARK * np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32)


def _fits(sheet: Sheet) -> bool:
    return len(sheet.labels) * sheet.repeats <= COLUMNS * ROWS and len(sheet.code()) <= CODE_BYTES
