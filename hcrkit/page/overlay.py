"""Draw what was read on top of the picture."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from hcrkit.files import ASSETS

DOUBTFUL = 0.6  # a character below this confidence is marked
BLUE, RED = "#0072B2", "#D55E00"


def draw_overlay(
    image: np.ndarray, size: tuple[int, int], lines: list[Any], side: int
) -> np.ndarray:
    """Box each character and write its name above. Doubtful ones are red and underlined."""
    scale = side / max(size)
    shape = (max(1, round(size[0] * scale)), max(1, round(size[1] * scale)))
    picture = Image.fromarray(image).resize(shape, Image.Resampling.BILINEAR)
    pen = ImageDraw.Draw(picture, "RGBA")
    for line in lines:
        height = scale * np.median([c.box.bottom - c.box.top for c in line.characters])
        points = int(np.clip(0.55 * height, 10, 36))
        for word in line.words:
            for character in word.characters:
                left, top, right, bottom = (scale * edge for edge in character.box)
                doubtful = character.confidence < DOUBTFUL
                colour = RED if doubtful else BLUE
                pen.rectangle((left, top, right, bottom), outline=colour)
                if doubtful:
                    pen.line((left, bottom + 2, right, bottom + 2), RED, 3)
                text, font = _lettering(character.text, points)
                place = (
                    (left + right) / 2,
                    max(points, min(top, scale * word.box.top + points) - 3),
                )
                pen.text(place, text, colour, font, "ms", stroke_width=2, stroke_fill="white")
    return np.array(picture)


@cache
def _lettering(text: str, points: int) -> tuple[str, ImageFont.FreeTypeFont]:
    """A font that can show the text. With none, the text becomes U+XXXX, never an empty box."""
    for path, codes in _fonts():
        if codes.issuperset(map(ord, text)):
            return text, ImageFont.truetype(path, points)
    return " ".join(f"U+{ord(c):04X}" for c in text), ImageFont.truetype(_fonts()[0][0], 10)


@cache
def _fonts() -> list[tuple[str, set[int]]]:
    from matplotlib import ft2font, get_data_path

    latin = Path(get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf")
    paths = map(str, [latin, *sorted((ASSETS / "fonts").glob("*.ttf"))])
    return [(path, set(ft2font.FT2Font(path).get_charmap())) for path in paths]
