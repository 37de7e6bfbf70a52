"""Any file, upload or array in; one convention for ink out.

Everywhere in the kit, *ink* is a 2-D uint8 array in which 0 is paper and 255 is full ink.
"""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

from hcrkit.errors import BlankImageError, ImageError
from hcrkit.images.decode import MAX_SIDE, name_of, read_pages, read_rgb, uploaded_files
from hcrkit.images.ink import has_dark_ink, to_ink

__all__ = [
    "has_dark_ink",
    "name_of",
    "png_bytes",
    "read_grey",
    "read_image",
    "read_images",
    "read_pages",
    "read_rgb",
    "to_ink",
    "uploaded_files",
]


def read_grey(source: Any, max_side: int = MAX_SIDE) -> np.ndarray:
    """The image as the camera saw it, upright, in grey levels from 0 (black) to 255 (white)."""
    return cv2.cvtColor(read_rgb(source, max_side), cv2.COLOR_RGB2GRAY)


def read_image(source: Any, max_side: int = MAX_SIDE) -> np.ndarray:
    """Read a path, bytes, an upload, a PIL image or an array as ink: 0 is paper, 255 is ink.

    It is meant for one glyph, so the desk and ruled lines round it in a photograph are left out.
    """
    rgb = read_rgb(source, max_side)
    grey = cv2.cvtColor(rgb, cv2.COLOR_RGB2GRAY)
    if np.ptp(grey) < 50:  # red on green can be one shade of grey, yet clear in one colour
        grey = next((colour for colour in cv2.split(rgb) if np.ptp(colour) > 100), grey)
    ink = to_ink(grey, alone=True)
    if not ink.any():
        raise BlankImageError(
            f"{name_of(source)}: the image is blank; write on it, or use a darker pen"
        )
    return ink


def read_images(sources: Any) -> "Inks":
    """Read a list or a stack of images, of any sizes, each when it is needed."""
    shape: tuple[int, ...] = getattr(sources, "shape", ())
    one_array = len(shape) == 2 or (len(shape) == 3 and shape[2] <= 4)
    if one_array or isinstance(sources, str | bytes | Path | Image.Image | Mapping):
        raise ImageError(
            "expected a list of images but got a single image or a table of flattened ones; "
            "pass [image], or reshape the table to (count, height, width)"
        )
    return Inks(sources if isinstance(sources, np.ndarray) else list(sources))


class Inks:
    """A sequence that reads on demand, so that many photographs are never in memory at once."""

    def __init__(self, sources: Any) -> None:
        self.sources = sources

    def __len__(self) -> int:
        return len(self.sources)

    def __iter__(self) -> Any:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: int) -> np.ndarray:
        source = self.sources[index]
        try:
            return read_image(source)
        except ImageError as error:
            if isinstance(source, str | Path):
                raise
            raise type(error)(f"image {index}, {error}") from None


def png_bytes(pixels: np.ndarray) -> bytes:
    """Encode a grey or RGB uint8 array as a PNG file, as it is."""
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "PNG", compress_level=3)
    return file.getvalue()
