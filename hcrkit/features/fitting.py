"""Thousands of small least-squares fits at once.

Point i is (x[i], y[i]) and belongs to the fit numbered group[i]. Each fit is built from terms that
are uncorrelated over its points (a constant, a tilt and a bend), so each term's weight is a ratio
of two sums, and `np.bincount` takes those sums for all the groups in one pass.

Where the points do not settle the curve, the answer is that of `np.linalg.lstsq`: of the curves
that fit best, the one with the smallest coefficients. A group with no points gives zeros.
"""

import numpy as np

NOTHING = 1e-9  # a sum of squares below this is rounding error


def fit_polynomials(
    group: np.ndarray, x: np.ndarray, y: np.ndarray, degree: int, count: int
) -> np.ndarray:
    """A row for each of `count` groups: a, b of a + bx (degree 1), or a, b, c of a + bx + cx²."""

    def weight(term: np.ndarray, values: np.ndarray) -> np.ndarray:
        """In each group, the multiple of `term` that is closest to `values`."""
        size = np.bincount(group, term * term, count)
        return np.bincount(group, term * values, count) / np.where(size > NOTHING, size, np.inf)

    def vanishes(term: np.ndarray) -> np.ndarray:
        return np.bincount(group, term * term, count) <= NOTHING

    one = np.ones(len(x))
    mean_x, mean_y = weight(one, x), weight(one, y)
    tilt = x - mean_x[group]
    slope = weight(tilt, y)
    fits = np.zeros((degree + 1, count))
    fits[:2] = mean_y - slope * mean_x, slope
    if degree == 2:
        spread, lean = weight(one, tilt**2), weight(tilt, tilt**2)
        bend = tilt**2 - lean[group] * tilt - spread[group]
        shape = np.array([mean_x**2 + lean * mean_x - spread, -2 * mean_x - lean, np.ones(count)])
        # With two distinct x the bend is 0 at both, so add whatever amount shrinks the coefficients.
        shrinking = -(fits * shape).sum(axis=0) / (shape * shape).sum(axis=0)
        fits += shape * np.where(vanishes(bend), shrinking, weight(bend, y))
    # With one distinct x, as on a vertical stroke, the curve need only pass through the mean.
    powers = np.array([np.ones(count), mean_x, mean_x**2][: degree + 1])
    return np.where(vanishes(tilt), powers * mean_y / (powers * powers).sum(axis=0), fits).T
