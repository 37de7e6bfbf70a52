"""Find a font that can show a label, in whatever script it is written."""

from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from PIL import ImageFont

from hcrkit.files import ASSETS

SHIPPED = sorted((ASSETS / "fonts").glob("*.ttf"))
JOINERS = "\u200c\u200d"  # these steer how their neighbours join, and are not drawn


@lru_cache(256)
def lettering(text: str, size: float) -> tuple[str, ImageFont.FreeTypeFont]:
    """The text, and a font for it. What no font has becomes U+XXXX, never an empty box."""
    wanted = {ord(c) for c in text if c not in JOINERS}
    for path in _fonts():
        if wanted <= characters(path):
            return text, ImageFont.truetype(path, size)
    spelt = "".join(c if c.isascii() else f"U+{ord(c):04X} " for c in text)
    return spelt.strip(), ImageFont.truetype(plain_font(), size)


def plain_font() -> Path:
    """The font that comes with matplotlib, which has Latin, Greek and Cyrillic."""
    import matplotlib

    return Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf")


@cache
def characters(path: Path) -> frozenset[int]:
    """The code points that a font can draw."""
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(str(path)).get_charmap())
    except (OSError, RuntimeError):  # removed since matplotlib listed it
        return frozenset()


def _fonts() -> Iterator[Path]:
    """The kit's own fonts first, then those of this computer."""
    yield from (plain_font(), *SHIPPED)
    from matplotlib import font_manager

    files = sorted({font.fname for font in font_manager.fontManager.ttflist})
    yield from (Path(file) for file in files if "lastresort" not in file.lower())
