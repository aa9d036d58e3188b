"""The range of a boundary's random field, from how far along a withheld hole a surprise lasts."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.geometry.ellipsoid import Ellipsoid

# In hole spacings. A shorter field would break bodies up. A longer one may suit a single hole,
# but the holes around pin a contact, so its errors do not carry much beyond them.
_WIDEST = 1.6
_RANGES = (1.0, 1.2, _WIDEST, 2.2, 3.0, 5.0, 8.0, 15.0, 30.0)
_STEPS = (1, 2, 4, 8, 16, 32)  # between the two probes of a pair
_IN_DOUBT = 2.5  # the largest threshold that says anything of the field
_NUGGET = 0.05  # stands for logging noise, which the field should not follow
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)


def fitted_ranges(
    points: Floats, holes: Integers, thresholds: Floats, inside: Booleans, reach: Ellipsoid
) -> Ellipsoid:
    """Return the ranges under which pairs of probes in one hole are likeliest.

    They are a multiple of `reach`, the spacing of the holes. Only across the fabric, where a
    surprise is a whole contact out of place, may that be a large one.
    """
    reduced = reach.reduce(points)
    rows = np.flatnonzero(np.abs(thresholds) < _IN_DOUBT)
    rows = rows[np.lexsort((*reduced[rows].round(6).T, holes[rows]))]
    tails = np.concatenate([rows[:-step] for step in _STEPS])
    heads = np.concatenate([rows[step:] for step in _STEPS])
    tails, heads = (each[holes[tails] == holes[heads]] for each in (tails, heads))
    lags = np.linalg.norm(reduced[heads] - reduced[tails], axis=1)
    signs = np.where(inside, -1.0, 1.0)
    limits, alike = signs * thresholds, signs[tails] * signs[heads]

    def likelihood(length: float) -> float:
        correlations = alike * (1 - _NUGGET) * np.exp(-3 * (lags / length) ** 2)
        return float(np.log(_both_below(limits[tails], limits[heads], correlations) + 1e-4).sum())

    spacings = max(_RANGES[::-1], key=likelihood)
    ranges = np.array(reach.ranges) * min(spacings, _WIDEST)
    ranges[ranges.argmin()] = min(min(reach.ranges) * spacings, np.median(ranges))
    return Ellipsoid(ranges, reach.angles)


def _both_below(first: Floats, second: Floats, correlations: Floats) -> Floats:
    """Return the bivariate normal distribution, by quadrature over the correlation's angle."""
    widest = np.arcsin(correlations)
    sines = np.sin(widest * (_NODES[:, None] + 1) / 2)
    exponents = (first**2 + second**2 - 2 * first * second * sines) / (2 * (1 - sines**2))
    excess = _NODE_WEIGHTS @ np.exp(-exponents) * widest / (4 * np.pi)
    return np.maximum(ndtr(first) * ndtr(second) + excess, 0.0)
