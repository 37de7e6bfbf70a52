from collections import Counter

import numpy as np
from sklearn.model_selection import KFold

WRONG = {
    "10.1": lambda points, matrix: (np.c_[points, np.ones(len(points))] @ matrix.T)[:, :2],
    "10.2": lambda labels, guesses: Counter(
        pair for pair in zip(labels, guesses, strict=True) if pair[1] not in ("", pair[0])
    ),
    "10.3": lambda writers: list(KFold(len(set(writers))).split(writers)),
    "10.4": lambda labels, guesses: min(np.unique(labels), key=list(labels).count),
}
