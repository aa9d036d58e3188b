"""Choosing C and beta by withholding whole holes (after Wilde and Deutsch 2011)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.domains.common.distances import Band
from gossan.algorithms.domains.common.hierarchy import Split
from gossan.algorithms.domains.common.interpolation import Interpolation
from gossan.algorithms.domains.common.lattice import Region, evaluate
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.errors import InputError

_WIDEST_BETA = 4.0
_LEVELLED = 0.1  # of the whole fall in error


@dataclass(frozen=True, eq=False)
class Jackknife:
    """Distances kriged to withheld samples of one split, in parts that serve every C and beta.

    The rows of `parts` come from the distance inside, being inside, the distance outside, and
    being outside.
    """

    inside: Booleans
    parts: Floats

    @classmethod
    def of(
        cls, samples: RockSamples, split: Split, interpolation: Interpolation, folds: int
    ) -> Jackknife:
        """Withhold each fold before distances are measured."""
        rows = samples.are(split.rocks)
        own, fold_of = samples.take(rows), samples.folds(folds)[rows]
        inside, parts = own.are(split.inside), np.full((4, rows.sum()), np.nan)
        for fold in feedback.stages(np.unique(fold_of).tolist()):
            withheld = fold_of == fold
            kept, side = own.take(~withheld), inside[~withheld]
            if side.all() or not side.any():  # the other holes know of no contact
                parts[:, withheld] = np.outer([1, 1, 0, 0] if side.all() else [0, 0, 1, 1], 1.0)
                continue
            lengths = np.abs(interpolation.metric.signed_distance(kept.points, side))
            values = np.column_stack([lengths * side, side, lengths * ~side, ~side])
            function = interpolation.through(kept, values)
            parts[:, withheld] = evaluate(function, 4, Region.of(own.points[withheld]))
        reached = np.isfinite(parts[0])
        if not reached.any():
            raise InputError("No withheld sample has another hole in reach. Widen the search.")
        return cls(inside[reached], parts[:, reached])

    def chance_of_truth(self, band: Band) -> Floats:
        """Return the probability that each withheld sample's own side gets."""
        within, inside, without, outside = self.parts
        kriged = (without + band.c * outside) / band.beta - (within + band.c * inside) * band.beta
        return np.abs(self.inside - band.chance_outside(kriged))

    def error(self, band: Band) -> float:
        """Return the share of samples that lie beyond the band on the wrong side."""
        return float(np.mean(self.chance_of_truth(band) == 0))

    def bias(self, band: Band) -> float:
        """Return the expected number of samples inside over the true number, less one."""
        wrong = 1 - self.chance_of_truth(band)
        excess = float(wrong[~self.inside].sum() - wrong[self.inside].sum())
        return excess / max(self.inside.sum(), 1)

    def calibrated(self, trial_cs: Floats, tolerance: float, unbias: bool = True) -> Band:
        """Return the least C whose error is tolerable, with the beta that removes its bias.

        A sample amid the other rock is wrong at any C. If those exceed the tolerance, C is where
        the error levels off.
        """
        band = Band(self._least_c(trial_cs, tolerance, 1.0))
        for _ in range(2 * unbias):
            beta = self._unbiased_beta(band.c)
            band = Band(self._least_c(trial_cs, tolerance, beta), beta)
        return band

    def _least_c(self, trial_cs: Floats, tolerance: float, beta: float) -> float:
        errors = np.array([self.error(Band(c, beta)) for c in trial_cs])
        if errors.min() > tolerance:
            tolerance = errors.min() + _LEVELLED * np.ptp(errors)
        return float(trial_cs[np.argmax(errors <= tolerance)])

    def _unbiased_beta(self, c: float) -> float:
        from scipy.optimize import brentq

        def bias_at(beta: float) -> float:
            return self.bias(Band(c, beta))

        lowest, highest = bias_at(1 / _WIDEST_BETA), bias_at(_WIDEST_BETA)
        if bias_at(1.0) == 0 or lowest == highest:
            return 1.0
        if lowest * highest > 0:
            return _WIDEST_BETA if abs(highest) < abs(lowest) else 1 / _WIDEST_BETA
        return round(brentq(bias_at, 1 / _WIDEST_BETA, _WIDEST_BETA, xtol=1e-4), 3)
