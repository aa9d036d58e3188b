"""The range of a boundary's random field, from how far along a withheld hole a surprise lasts."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from gossan.algorithms.arrays import Booleans, Floats, Integers

_RANGES = 2 ** np.arange(-1.0, 2.6, 0.25)  # in hole spacings
_STEPS = (1, 2, 4, 8, 16, 32)  # between the two probes of a pair
_IN_DOUBT = 2.5  # the largest threshold that says anything of the field
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)


def fitted_range(reduced: Floats, holes: Integers, thresholds: Floats, inside: Booleans) -> float:
    """Return the range that best explains pairs of probes in one hole (Heagerty and Lele 1998).

    `reduced` holds their coordinates in hole spacings, which is the unit of the result.
    """
    rows = np.flatnonzero(np.abs(thresholds) < _IN_DOUBT)
    rows = rows[np.lexsort((*reduced[rows].round(6).T, holes[rows]))]
    tails = np.concatenate([rows[:-step] for step in _STEPS])
    heads = np.concatenate([rows[step:] for step in _STEPS])
    tails, heads = (each[holes[tails] == holes[heads]] for each in (tails, heads))
    lags = np.linalg.norm(reduced[heads] - reduced[tails], axis=1)
    signs = np.where(inside, -1.0, 1.0)
    first, second = (signs * thresholds)[tails], (signs * thresholds)[heads]
    scores = [
        np.log(
            _both_below(
                first, second, signs[tails] * signs[heads] * 0.95 * np.exp(-3 * (lags / each) ** 2)
            )
            + 1e-4
        ).sum()
        for each in _RANGES
    ]
    return float(_RANGES[np.argmax(scores)])


def _both_below(first: Floats, second: Floats, correlations: Floats) -> Floats:
    """Return the bivariate normal distribution, by quadrature over the correlation's angle."""
    widest = np.arcsin(correlations)
    sines = np.sin(widest * (_NODES[:, None] + 1) / 2)
    exponents = (first**2 + second**2 - 2 * first * second * sines) / (2 * (1 - sines**2))
    excess = _NODE_WEIGHTS @ np.exp(-exponents) * widest / (4 * np.pi)
    return np.maximum(ndtr(first) * ndtr(second) + excess, 0.0)
