"""Tell ink from paper in a grey picture, whatever the pen, the paper and the light."""

import cv2
import numpy as np

FAINTEST = 0.06  # ink must be at least this much darker than the paper round it
ICON = 128  # pictures up to this size are glyphs that someone has already cut out


def to_ink(grey: np.ndarray) -> np.ndarray:
    """Grey levels as ink: 0 on paper, 255 on the strongest stroke. All zeros if it is blank."""
    if not has_dark_ink(grey):
        grey = 255 - grey
    paper = paper_brightness(grey)
    darkness = np.clip(1 - grey / np.maximum(paper, 40, dtype=np.float32), 0, 1)
    darkness[paper < 40] = 0  # nothing can be seen where the paper itself is black
    floor, peak = _grain(darkness), _strongest(darkness)
    if peak - floor < FAINTEST:
        return np.zeros_like(grey)
    return np.rint(np.clip((darkness - floor) / (peak - floor), 0, 1) * 255).astype(np.uint8)


def has_dark_ink(grey: np.ndarray) -> bool:
    """Is this dark writing on a light ground?"""
    if _is_cut_out(grey):
        return _paper_is_light(grey > (int(grey.min()) + int(grey.max())) / 2)
    # Strokes are thin, so a median filter removes them but keeps shadows. See what it removed.
    small = _reduce(grey, 512)
    removed = small.astype(np.float32) - cv2.medianBlur(small, 2 * (max(small.shape) // 12) + 1)
    rim = max(small.shape) // 100
    inner = removed[rim : len(removed) - rim or None, rim : removed.shape[1] - rim or None]
    return bool((inner * inner * inner).sum() <= 0)


def paper_brightness(grey: np.ndarray) -> np.ndarray:
    """How bright each pixel would be with nothing written on it."""
    if _is_two_tone(grey):
        return np.full_like(grey, grey.max())
    small = cv2.blur(_reduce(grey, 256), (3, 3)) if max(grey.shape) > ICON else grey
    width = 2 * (max(small.shape) // (8 if max(grey.shape) > ICON else 3)) + 1
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((width, width), np.uint8))
    paper = cv2.resize(paper, grey.shape[::-1], interpolation=cv2.INTER_LINEAR)
    if max(grey.shape) <= ICON:
        return paper
    # The small copy blurs the edge of a shadow or a desk. Take the darker side there.
    reach = 2 * int(np.ceil(2 * max(grey.shape) / max(small.shape))) + 1
    return cv2.erode(paper, np.ones((reach, reach), np.uint8))


def _is_cut_out(grey: np.ndarray) -> bool:
    return max(grey.shape) <= ICON or _is_two_tone(grey)


def _is_two_tone(grey: np.ndarray) -> bool:
    """True for a clean drawing: its pixels are near its lightest or its darkest level."""
    low, high = int(grey.min()), int(grey.max())
    margin = (high - low) // 8
    darkest, lightest = np.mean(grey <= low + margin), np.mean(grey >= high - margin)
    between = 1 - darkest - lightest
    return bool(high - low > 100 and between < min(0.3, 2 * darkest, 2 * lightest))


def _paper_is_light(light: np.ndarray) -> bool:
    """Paper covers most of a picture. When that is a close call, it also has the rim."""
    area = light.mean()
    if not 0.3 < area < 0.7:
        return bool(area > 0.5)
    rim = np.concatenate([light[0], light[-1], light[:, 0], light[:, -1]]).mean()
    if not 0.05 < rim < 0.95:
        return bool(rim > 0.5)
    corners = light[[0, 0, -1, -1], [0, -1, 0, -1]].mean()
    return bool(0.7 * area + 0.2 * rim + 0.1 * corners > 0.5)


def _grain(darkness: np.ndarray) -> float:
    """How dark bare paper gets from its own texture and the camera's noise."""
    step = max(1, max(darkness.shape) // 200)
    sample = darkness[::step, ::step].ravel()
    paper = np.sort(sample[sample <= sample.max() / 2])
    if not paper.any():
        return 0.0
    middle = paper[len(paper) // 2]
    if middle == 0 and max(darkness.shape) <= ICON:
        return 0.0
    return float(middle + 2 * (paper[len(paper) * 3 // 4] - middle))


def _strongest(darkness: np.ndarray) -> float:
    """The darkness of the strongest stroke. One noisy pixel of a photograph does not count."""
    if max(darkness.shape) <= ICON:
        return float(darkness.max())
    if cv2.blur(darkness, (5, 5)).max() < darkness.mean() + FAINTEST / 2:
        return 0.0
    return float(cv2.blur(darkness, (2, 2)).max())


def _reduce(grey: np.ndarray, side: int) -> np.ndarray:
    scale = side / max(grey.shape)
    if scale >= 1:
        return grey
    size = [max(1, round(n * scale)) for n in grey.shape[::-1]]
    return cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
