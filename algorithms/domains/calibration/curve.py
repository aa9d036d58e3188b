"""The probability curve fitted to withheld holes, in place of the published ramp."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, ndtri

from gossan.algorithms.arrays import Booleans, Floats

_USUAL_SLOPE = 1.2  # where holes are too few to say
_LEEWAY = 1.5  # the prior deviation of each coefficient
_LOWEST = (None, 0.2, 0.0, None)  # the margin must count, for it is what honours the holes
_LARGEST_SCORE = 8.0  # so that twinned holes that disagree do not flatten the curve
_SURE = 12.0  # log-odds


@dataclass(frozen=True)
class Curve:
    """The log-odds of being inside, from the scores of `DistanceScores`.

    The `bias` makes up for what kriging smooths away, so it grows from nothing at a sample to
    its full size at the `variance` that withheld holes typically have. Past that, `remoteness`
    lets the rarer side fade, unless the holes show otherwise.
    """

    bias: float
    margin: float
    accord: float
    remoteness: float
    variance: float

    @classmethod
    def fitted(cls, scores: Floats, inside: Booleans, weights: Floats) -> Curve:
        """Return the most probable curve. The weights sum to the number of independent probes."""
        from scipy.optimize import minimize

        variance = float(f"{np.median(scores[:, 2]):.3g}")
        terms = _terms(scores, variance).clip(-_LARGEST_SCORE, _LARGEST_SCORE)
        share = (weights @ inside + 0.5) / (weights.sum() + 1)
        usual = np.array([0.0, _USUAL_SLOPE, _USUAL_SLOPE, logit(share)])

        def cost(coefficients: Floats) -> tuple[float, Floats]:
            odds, unusual = terms @ coefficients, (coefficients - usual) / _LEEWAY
            misfit = weights @ np.logaddexp(0.0, np.where(inside, -odds, odds))
            slope = (weights * (expit(odds) - inside)) @ terms
            return misfit + unusual @ unusual / 2, slope + unusual / _LEEWAY

        bounds = [(lowest, None) for lowest in _LOWEST]
        best = minimize(cost, usual, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-12)
        bias, margin, accord, remoteness = best.x.round(3).tolist()
        return cls(bias, margin, accord, remoteness, variance)

    def thresholds(self, scores: Floats, extra_odds: Floats | float = 0.0) -> Floats:
        """Return the finite value that a standard normal field must exceed for inside."""
        terms = _terms(scores, self.variance).T
        odds = sum(map(np.multiply, (self.bias, self.margin, self.accord, self.remoteness), terms))
        return ndtri(expit(-np.clip(odds + extra_odds, -_SURE, _SURE)))


def _terms(scores: Floats, usual_variance: float) -> Floats:
    margin, accord, variance = scores.T[:3]
    within, beyond = np.minimum(variance / usual_variance, 1.0), variance - usual_variance
    return np.column_stack([within, margin, accord, np.maximum(beyond, 0.0)])
