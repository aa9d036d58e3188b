"""The probability curve fitted to withheld holes, in place of the published ramp."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, logit, ndtri, softmax

from gossan.algorithms.arrays import Booleans, Floats

_USUAL_SLOPE = 1.2  # where holes are too few to say
_LEEWAY = 1.5  # the prior deviation of each coefficient
_LOWEST = (None, 0.2, 0.0, None)  # the margin must count, for it is what honours the holes
_LARGEST_SCORE = 8.0  # so that twinned holes that disagree do not flatten the curve
_POOLINGS, _POOLING_FAR_OFF = 21, 0.75  # how many to weigh; the least where holes cease to tell
_MISLOGGED = 1e-3  # a floor under probabilities, so that no single probe decides
_SURE = 12.0  # log-odds


@dataclass(frozen=True)
class Curve:
    """The log-odds of being inside, from the scores of `DistanceScores`.

    The `bias` makes up for what kriging smooths away, so it grows from nothing at a sample to
    its full size at the `variance` that withheld holes typically have. Past that, `remoteness`
    lets the rarer side fade, unless the holes show otherwise. `pooling` is the weight of another
    model's probability at that variance.
    """

    bias: float
    margin: float
    accord: float
    remoteness: float
    variance: float
    pooling: float = 0.0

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

    def pooled(self, scores: Floats, other: Floats, inside: Booleans, weights: Floats) -> Curve:
        """Return the curve with the mean of `pooling`, given what these probes turned out to be."""
        trials = np.linspace(0.0, 1.0, _POOLINGS)
        chances = np.array(
            [expit(replace(self, pooling=each)._odds(scores, other)) for each in trials]
        )
        likelihoods = np.log(np.where(inside, chances, 1 - chances) + _MISLOGGED) @ weights
        return replace(self, pooling=round(float(softmax(likelihoods) @ trials), 2))

    def thresholds(
        self, scores: Floats, extra_odds: Floats | float = 0.0, other: Floats | None = None
    ) -> Floats:
        """Return the finite value that a standard normal field must exceed for inside."""
        return ndtri(expit(-np.clip(self._odds(scores, other) + extra_odds, -_SURE, _SURE)))

    def _odds(self, scores: Floats, other: Floats | None) -> Floats:
        """Return the log-odds. The `other` chances, an `IndicatorModel`'s, vanish at a sample."""
        terms = _terms(scores, self.variance).T
        odds = sum(map(np.multiply, (self.bias, self.margin, self.accord, self.remoteness), terms))
        if other is None:
            return np.asarray(odds)
        beyond = np.minimum(terms[3] / max(1 - self.variance, 0.1), 1.0)
        near = self.pooling * terms[0] * (1 - beyond)
        far = max(self.pooling, _POOLING_FAR_OFF) * beyond
        own = expit(np.clip(odds, -_SURE, _SURE))
        pooled = (1 - near - far) * own + near * other[0] + far * other[1]
        return np.asarray(logit(np.clip(pooled, 0.0, 1.0)))


def _terms(scores: Floats, usual_variance: float) -> Floats:
    margin, accord, variance = scores.T[:3]
    within, beyond = np.minimum(variance / usual_variance, 1.0), variance - usual_variance
    return np.column_stack([within, margin, accord, np.maximum(beyond, 0.0)])
