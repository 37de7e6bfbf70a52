"""Draw what was read on top of the picture."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from hcrkit.fonts import lettering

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
                text, font = lettering(character.text, points)
                place = (
                    (left + right) / 2,
                    max(points, min(top, scale * word.box.top + points) - 3),
                )
                pen.text(place, text, colour, font, "ms", stroke_width=2, stroke_fill="white")
    return np.array(picture)
