import numpy as np

WRONG = {
    "00.1": lambda guesses, truth: np.sum(guesses == truth),
    "00.2": lambda vectors, labels: [vectors[labels == c].sum(axis=0) for c in np.unique(labels)],
    "00.3": lambda probabilities, classes: classes[probabilities.argmax(axis=1)],
}
