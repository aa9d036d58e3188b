"""A histogram as Hermite polynomials of a normal score (Chilès and Delfiner 2012, 6.3)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from gossan.algorithms.arrays import Floats
from gossan.algorithms.preparation.weights import usable_weights

_TERMS = 100


@dataclass(frozen=True, eq=False)
class Anamorphosis:
    """The `coefficients` of the normalized polynomials. The first is the mean."""

    coefficients: Floats

    @classmethod
    def of(cls, values: Floats, weights: ArrayLike | None = None) -> Anamorphosis:
        """Return that of weighted values, whose steps are integrated exactly."""
        weights = usable_weights(values, weights)
        levels, runs = np.unique(values[weights > 0], return_inverse=True)
        shares = np.bincount(runs, weights[weights > 0]) / weights.sum()
        scores = ndtri(np.cumsum(shares)[:-1].clip(1e-15, 1 - 1e-15))
        steps = np.diff(levels) * np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
        coefficients, before, polynomial = [levels @ shares], 0 * scores, np.ones(len(scores))
        for order in range(1, _TERMS):
            coefficients.append(steps @ polynomial / np.sqrt(order))
            following = (scores * polynomial - np.sqrt(order - 1) * before) / np.sqrt(order)
            before, polynomial = polynomial, following
        return cls(np.array(coefficients))

    def score_correlation(self, correlation: ArrayLike) -> Floats:
        """Return the correlation of normal scores that gives the values a correlation."""
        of_scores = np.linspace(0, 1, 1001)
        covariances = np.polyval([*self.coefficients[:0:-1] ** 2, 0.0], of_scores)
        return np.interp(np.asarray(correlation), covariances / covariances[-1], of_scores)
