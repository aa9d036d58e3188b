"""The accuracy plot (Deutsch 1997): whether intervals of probability p hold a share p of truths.

Among L realizations that are as likely as the truth, the truth takes any of L + 1 ranks alike.
Each rank stands for an equal range of probability, and tied ranks for their ranges together, so
honest realizations plot on the diagonal however few they are.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, as_values
from gossan.algorithms.ensembles.moments import Moments


class TruthRanks:
    """Where true values rank among a stream of realizations. NaN counts for nothing."""

    def __init__(self, truth: Floats) -> None:
        self.truth, self.moments = truth, Moments(len(truth))
        self._below, self._equal = np.zeros((2, len(truth)), np.int32)

    def add(self, values: ArrayLike) -> None:
        """Take in one realization at the locations of the truth."""
        simulated = as_values(values, len(self.truth))
        self.moments.add(np.where(np.isnan(self.truth), np.nan, simulated))
        self._below += simulated < self.truth
        self._equal += simulated == self.truth

    @property
    def honoured(self) -> int:
        """The number of true values that every realization repeats, as it would a sample."""
        return int(np.count_nonzero((self._equal == self.moments.count) & (self._equal > 0)))

    def inside(self, probabilities: Floats) -> Floats:
        """Return how many true values the central interval of each probability holds."""
        known = self.moments.count > 0
        places = self.moments.count[known] + 1
        start, width = self._below[known] / places, (self._equal[known] + 1) / places

        def under(level: float) -> float:
            return float(np.clip((level - start) / width, 0.0, 1.0).sum())

        return np.array([under(0.5 + each / 2) - under(0.5 - each / 2) for each in probabilities])


def testable_probabilities(realizations: int) -> Floats:
    """Return steps of 5%, up to the probability of the whole range of the realizations."""
    return np.arange(20 * (realizations - 1) // (realizations + 1) + 1) / 20


def goodness(probabilities: Floats, shares: Floats) -> float:
    """Return 1 less the mean distance from the diagonal, which counts double below it."""
    excess = (shares - probabilities)[probabilities > 0]
    return float(1 - np.mean(np.where(excess < 0, -2 * excess, excess)))
