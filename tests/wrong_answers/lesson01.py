import numpy as np

from hcrkit.preprocess import clean


def crop_one_short(ink):
    rows, cols = np.nonzero(ink)
    return ink[rows.min() : rows.max(), cols.min() : cols.max()]


def slant_upside_down(ink):
    rows, cols = np.nonzero(ink)
    return np.degrees(np.arctan(np.polyfit(rows, cols, 1)[0]))


WRONG = {
    "01.1": crop_one_short,
    "01.2": slant_upside_down,
    "01.3": lambda grey: clean.local_threshold(clean.median_filter(grey)) > 0,
}
