"""The probability curve that withheld holes teach, in place of the published ramp."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit, ndtri

from gossan.algorithms.arrays import Booleans, Floats

_USUAL_SLOPE = 1.2  # where holes are too few to say
_LEEWAY = 1.5  # the prior deviation of each coefficient
_LOWEST = (None, 0.2, 0.0, None)  # the margin must count, for it is what honours the holes
_LARGEST_SCORE = 8.0  # so that twinned holes that disagree do not flatten the curve
_SURE = 12.0  # log-odds


@dataclass(frozen=True)
class Curve:
    """The log-odds of being inside: a bias, plus a slope for each score of `Evidence`.

    `remoteness` goes with the kriging variance. Unless the holes show otherwise, it lets the
    rarer side fade away from them.
    """

    bias: float
    margin: float
    accord: float
    remoteness: float

    @classmethod
    def fitted(cls, scores: Floats, inside: Booleans, weights: Floats) -> Curve:
        """Return the most probable curve. The weights sum to the number of independent probes."""
        terms = np.column_stack(
            [np.ones(len(scores)), scores[:, :3].clip(-_LARGEST_SCORE, _LARGEST_SCORE)]
        )
        share = (weights @ inside + 0.5) / (weights.sum() + 1)
        usual = np.array([0.0, _USUAL_SLOPE, _USUAL_SLOPE, logit(share)])

        def cost(coefficients: Floats) -> tuple[float, Floats]:
            odds, unusual = terms @ coefficients, (coefficients - usual) / _LEEWAY
            misfit = weights @ np.logaddexp(0.0, np.where(inside, -odds, odds))
            slope = (weights * (expit(odds) - inside)) @ terms
            return misfit + unusual @ unusual / 2, slope + unusual / _LEEWAY

        bounds = [(lowest, None) for lowest in _LOWEST]
        best = minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-12)
        return cls(*best.x.round(3).tolist())

    def thresholds(self, scores: Floats, extra_odds: Floats | float = 0.0) -> Floats:
        """Return the finite value that a standard normal field must exceed for inside."""
        odds = self.bias + self.margin * scores[:, 0] + self.accord * scores[:, 1]
        odds += self.remoteness * scores[:, 2] + extra_odds
        return ndtri(expit(-odds.clip(-_SURE, _SURE)))
