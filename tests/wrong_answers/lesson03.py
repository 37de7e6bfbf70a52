import numpy as np

from hcrkit.features import AngleFeatures

WRONG = {
    "03.1": lambda vectors, template: np.linalg.norm(vectors - template, axis=1),
    "03.2": lambda distances, labels, count: np.bincount(labels, minlength=count) / len(labels),
    "03.3": lambda ink: AngleFeatures(32).transform([ink])[0],
}
