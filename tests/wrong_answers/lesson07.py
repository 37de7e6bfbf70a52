import cv2
import numpy as np


def counting_itself(vectors, labels):
    nearest = np.linalg.norm(vectors[:, None] - vectors, axis=2).argmin(axis=1)
    return np.mean(labels[nearest] == labels)


WRONG = {
    "07.1": lambda near, far, margin: "easy" if far > near else "hard",
    "07.2": counting_itself,
    "07.3": lambda glyph: cv2.erode(glyph, np.ones((3, 3), np.uint8)),
}
