import numpy as np

from hcrkit.features.zones import fit_zones

WRONG = {
    "04.1": lambda x, y: np.polyfit(np.log(x), np.log(y), 1)[::-1],
    "04.2": lambda accuracy, margin: int(1.96**2 * accuracy * (1 - accuracy) / margin**2),
    "04.3": lambda skeleton: fit_zones(skeleton[None], 5).ravel(),
}
