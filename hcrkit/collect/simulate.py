"""Synthetic filled sheets and photographs of them, for when there is no printer or camera."""

from collections.abc import Sequence

import cv2
import numpy as np

from hcrkit.collect import layout, printing
from hcrkit.collect.layout import Sheet
from hcrkit.preprocess.glyph import crop, fit_square, resize_longer_side


def fill_sheet(sheet: Sheet, glyphs: Sequence[np.ndarray | None], pen: float = 0.8) -> np.ndarray:
    """A printed page with a glyph pasted in each box, or none for None. `pen` is its darkness."""
    page = printing.draw_page(sheet, "(synthetic)")
    side = (layout.BOX - 5) * printing.PER_MM
    for (_, left, top), glyph in zip(sheet.boxes(), glyphs, strict=True):
        if glyph is not None:
            x, y = printing.on_page(left + 2.5, top + 2.5)
            page[y : y + side, x : x + side] = 255 - pen * fit_square(glyph, side, margin=0)
    return page


def write_rows(rows: Sequence[Sequence[np.ndarray | None]], size: int = 48) -> np.ndarray:
    """A plain page with glyphs in rows, in grey levels. None leaves a space."""
    page = np.zeros((size * (2 * len(rows) + 1), size * 2 * (max(map(len, rows)) + 1)), np.uint8)
    right = 0
    for number, glyphs in enumerate(rows):
        x = size
        for glyph in glyphs:
            if glyph is None:
                x += size
                continue
            ink = resize_longer_side(crop(glyph), size)
            foot = size * (2 * number + 2)
            page[foot - len(ink) : foot, x : x + ink.shape[1]] = ink
            x += ink.shape[1] + size * 2 // 5
        right = max(right, x)
    return (250 - 0.85 * page[:, : right + size]).astype(np.uint8)


def photograph(
    page: np.ndarray,
    turn: float = 8,
    tilt: float = 20,
    curl: float = 0.004,
    side: int = 1800,
    seed: int = 0,
) -> np.ndarray:
    """A page on a desk, through a camera `side` pixels square, with a shadow, blur and noise.

    The page is turned on the desk by `turn` degrees, and the camera leans by `tilt` degrees.
    `curl` bows the middle of the page sideways and down, by that share of its height.
    """
    page = resize_longer_side(page, side)
    height, width = page.shape
    x, y = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    bow = curl * height
    x, y = x + bow * np.sin(np.pi * y / height), y + bow * np.sin(np.pi * x / width)
    page = cv2.remap(page, x, y, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)

    corners = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    flat = (corners - corners.mean(axis=0)) @ [1, 1j] * np.exp(1j * np.radians(turn)) / side
    distance = 1.3 - flat.imag * np.sin(np.radians(tilt))
    seen = np.stack([flat.real, flat.imag * np.cos(np.radians(tilt))], axis=1) / distance[:, None]
    seen -= (seen.min(axis=0) + seen.max(axis=0)) / 2
    seen = side * (0.5 + 0.47 * seen / np.abs(seen).max())
    warp = cv2.getPerspectiveTransform(corners, seen.astype(np.float32))
    scene = cv2.warpPerspective(page, warp, (side, side), borderValue=90).astype(np.float32)

    rng = np.random.default_rng(seed)
    across = np.linspace(-1, 1, side, dtype=np.float32)
    edge = across + float(rng.normal()) * across[:, None] - float(rng.uniform(-0.4, 0.4))
    light = 0.7 + 0.2 * np.tanh(12 * edge)
    scene = cv2.GaussianBlur((20 + 0.9 * scene) * light, (0, 0), 0.8)
    return np.clip(scene + 3 * rng.standard_normal(scene.shape, np.float32), 0, 255).astype(
        np.uint8
    )
