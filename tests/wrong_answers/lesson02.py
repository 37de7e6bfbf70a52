import numpy as np


def mirrored(grids, labels):
    return np.concatenate([grids, grids[:, ::-1], grids[:, :, ::-1]]), np.tile(labels, 3)


WRONG = {
    "02.1": np.rint,
    "02.2": lambda steps, gradient, last: steps * np.where(gradient * last > 0, 1.2, 0.5),
    "02.3": mirrored,
}
