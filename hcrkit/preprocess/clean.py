"""From a noisy grey picture to clean ink.

The filters and thresholds take grey levels as a camera gives them, with dark writing on light paper.
"""

import cv2
import numpy as np
from scipy import ndimage


def median_filter(grey: np.ndarray, window: int = 3) -> np.ndarray:
    """Replace each pixel by the middle value in the square round it. `window` is odd."""
    return cv2.medianBlur(grey, window)


def order_filter(grey: np.ndarray, window: int = 3, share: float = 0.25) -> np.ndarray:
    """Sort the square round each pixel and take the value `share` of the way from dark to light."""
    return ndimage.rank_filter(grey, round(share * (window**2 - 1)), window, mode="nearest")


def wiener_filter(grey: np.ndarray, window: int = 5) -> np.ndarray:
    """Blur where the picture varies no more than its noise does, and leave edges alone."""
    mean, variance = _local_mean_and_variance(grey, window)
    noise = variance.mean()
    detail = np.maximum(variance - noise, 0) / np.maximum(variance, 1e-6)
    return np.rint(mean + detail * (grey - mean)).clip(0, 255).astype(np.uint8)


def global_threshold(grey: np.ndarray) -> np.ndarray:
    """Ink is whatever is darker than one level, chosen for the whole picture by Otsu's method."""
    return cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]


def local_threshold(grey: np.ndarray, window: int = 31, margin: float = 0.2) -> np.ndarray:
    """Ink is whatever is darker than the mean of the square round it, by the share `margin`."""
    mean = cv2.blur(grey.astype(np.float32), (window, window))
    return (grey < (1 - margin) * mean).astype(np.uint8) * 255


def close_gaps(ink: np.ndarray, width: int = 3) -> np.ndarray:
    """Thicken the ink and thin it again, which fills holes and breaks narrower than `width`."""
    brush = np.ones((width | 1, width | 1), np.uint8)
    return cv2.erode(cv2.dilate(ink, brush), brush)


def remove_specks(ink: np.ndarray, smallest: int = 30) -> np.ndarray:
    """Erase every connected mark with fewer than `smallest` pixels."""
    _, owner, stats, _ = cv2.connectedComponentsWithStats(ink)
    return ink * (stats[:, cv2.CC_STAT_AREA] >= smallest)[owner]


def _local_mean_and_variance(grey: np.ndarray, window: int) -> tuple[np.ndarray, np.ndarray]:
    levels = grey.astype(np.float32)
    mean = cv2.blur(levels, (window, window))
    return mean, np.maximum(cv2.blur(levels**2, (window, window)) - mean**2, 0)
