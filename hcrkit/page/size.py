"""A large picture is shrunk as it is read, but boxes are given in its own pixels."""

import io
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from hcrkit.images.decode import MAX_SIDE, _is_upload, _our_size_limit, uploaded_files


def full_size(source: Any, rgb: np.ndarray) -> tuple[int, int]:
    """The width and height of a picture before it was shrunk to `rgb`."""
    height, width = rgb.shape[:2]
    sides = (height, width)
    if _is_upload(source):
        source = uploaded_files(source)[0]["content"]
    if isinstance(source, np.ndarray | Image.Image):
        sides = tuple(sorted(source.shape)[-2:]) if isinstance(source, np.ndarray) else source.size
    elif max(sides) == MAX_SIDE:
        if isinstance(source, str | os.PathLike):
            source = Path(source).expanduser()
        with suppress(OSError, TypeError, AttributeError), _our_size_limit():  # a PDF has no pixels
            file = (
                io.BytesIO(source) if isinstance(source, bytes | bytearray | memoryview) else source
            )
            with Image.open(file) as opened:
                sides = opened.size
    return (max(sides), min(sides)) if width >= height else (min(sides), max(sides))
