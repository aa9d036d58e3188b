"""The probability curve that withheld holes teach, in place of the published ramp."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, ndtri

from gossan.algorithms.arrays import Booleans, Floats

# The bias and the two slopes where holes are too few to say, and how far they may differ.
_USUAL = np.array([0.0, 1.5, 1.5])
_LEEWAY = np.array([1.5, 1.5, 1.5])
_LOWEST = (None, 0.2, 0.0)  # the margin must count, for it is what honours the holes
_LARGEST_SCORE = 8.0  # so that twinned holes that disagree do not flatten the curve
_SURE = 12.0  # log-odds


@dataclass(frozen=True)
class Curve:
    """The log-odds of being inside: a bias, plus a slope for each score of `Evidence`."""

    bias: float
    margin: float
    accord: float

    @classmethod
    def fitted(cls, scores: Floats, inside: Booleans, weights: Floats) -> Curve:
        """Return the most probable curve. The weights sum to the number of independent probes."""
        terms = np.column_stack(
            [np.ones(len(scores)), scores[:, :2].clip(-_LARGEST_SCORE, _LARGEST_SCORE)]
        )

        def cost(coefficients: Floats) -> tuple[float, Floats]:
            odds, unusual = terms @ coefficients, (coefficients - _USUAL) / _LEEWAY
            misfit = weights @ np.logaddexp(0.0, np.where(inside, -odds, odds))
            slope = (weights * (expit(odds) - inside)) @ terms
            return misfit + unusual @ unusual / 2, slope + unusual / _LEEWAY

        bounds = [(lowest, None) for lowest in _LOWEST]
        best = minimize(cost, _USUAL, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-12)
        return cls(*best.x.round(3).tolist())

    def thresholds(self, scores: Floats) -> Floats:
        """Return the finite value that a standard normal field must exceed for inside."""
        odds = self.bias + self.margin * scores[:, 0] + self.accord * scores[:, 1]
        return ndtri(expit(-odds.clip(-_SURE, _SURE)))
