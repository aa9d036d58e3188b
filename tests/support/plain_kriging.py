"""Kriging as the textbook writes it, one system at a time, to check the fast code against."""

import numpy as np

_SHAPES = {
    "spherical": lambda h, _: np.where(h < 1, 1.5 * h - 0.5 * h**3, 1),
    "exponential": lambda h, _: 1 - np.exp(-3 * h),
    "gaussian": lambda h, _: 1 - np.exp(-3 * h**2),
    "cubic": lambda h, _: np.where(h < 1, 7 * h**2 - 8.75 * h**3 + 3.5 * h**5 - 0.75 * h**7, 1),
    "power": lambda h, exponent: h**exponent,
}


def covariance(variogram, first, second, metric=None, nugget=True):
    lags = first[:, None] - second
    total = variogram.nugget * nugget * ~lags.any(axis=-1)
    lags = lags if metric is None else lags @ metric.T
    for each in variogram.structures:
        distance = np.linalg.norm(lags @ each.ellipsoid.matrix.T, axis=-1)
        total = total + each.sill * (1 - _SHAPES[each.shape](distance, each.exponent))
    return total


def solve(among, to_target, own, terms=None, target_terms=()):
    """Return the weights, the variance and the multipliers."""
    count = len(among)
    terms = np.empty((count, 0)) if terms is None else terms
    matrix = np.block([[among, terms], [terms.T, np.zeros((terms.shape[1],) * 2)]])
    right = np.r_[to_target, target_terms]
    solution = np.linalg.solve(matrix, right)
    return solution[:count], own - solution @ right, solution[count:]


def weights(points, target, variogram, ordinary=True, block=None, drift=None, metric=None):
    """Solve one system; `drift` is a pair, at the points and at the target."""
    support = target + (np.zeros((1, 3)) if block is None else block)
    terms, target_terms = (np.ones((len(points), 1)), [1.0]) if ordinary else (None, [])
    if drift is not None:
        terms, target_terms = np.column_stack([terms, drift[0]]), np.r_[1.0, drift[1]]
    return solve(
        covariance(variogram, points, points, metric),
        covariance(variogram, points, support, metric, block is None).mean(axis=1),
        covariance(variogram, support, support, metric, block is None).mean(),
        terms,
        target_terms,
    )
