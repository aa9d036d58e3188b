"""Scoring rock probabilities at withheld holes, and two plain methods to score them against."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.kriging.estimate import krige
from gossan.algorithms.kriging.indicators import category_probabilities
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

Predictor = Callable[[RockSamples, Floats], Floats]  # gives (points, rocks) probabilities
BINS = 10
_SURPRISING = 0.01


@dataclass(frozen=True, eq=False)
class Forecasts:
    """The (samples, rocks) probabilities that a method gave, and each sample's true rock."""

    chances: Floats
    truth: Integers

    @classmethod
    def withholding(cls, samples: RockSamples, folds: int, predict: Predictor) -> Forecasts:
        """Predict each fold of whole holes from the others alone.

        A sample left unclassified has no chance of any rock.
        """
        fold_of = samples.folds(folds)
        chances = np.zeros((len(fold_of), samples.rocks.count))
        for fold in feedback.stages(np.unique(fold_of).tolist()):
            withheld, kept = fold_of == fold, samples.take(fold_of != fold)
            if len(kept.present) == 1:
                chances[withheld, kept.present[0]] = 1.0
            else:
                chances[withheld] = predict(kept, samples.points[withheld])
        return cls(np.nan_to_num(chances), samples.labels)

    @property
    def of_truth(self) -> Floats:
        """The probability that each sample's true rock got."""
        return self.chances[np.arange(len(self.truth)), self.truth]

    @property
    def accuracy(self) -> float:
        """The share of samples whose likeliest rock was the true one."""
        return float(self._hits.mean())

    @property
    def brier(self) -> float:
        """The mean over samples of the squared errors summed over rocks (Brier 1950).

        >>> Forecasts(np.array([[0.5, 0.25, 0.25]]), np.array([0])).brier
        0.375
        """
        return float(np.mean((self.chances**2).sum(axis=1) - 2 * self.of_truth + 1))

    @property
    def surprise(self) -> float:
        """The share of samples whose true rock got under 1%."""
        return float(np.mean(self.of_truth < _SURPRISING))

    @property
    def calibration(self) -> float:
        """The mean gap between the top probability and how often it came true, over the bins."""
        counts, promised, delivered = self.reliability()
        return float(np.nansum(counts * np.abs(promised - delivered)) / counts.sum())

    def reliability(self) -> tuple[Integers, Floats, Floats]:
        """Return the count, the mean and the share of hits in each bin of top probability."""
        top = self.chances.max(axis=1)
        bins = np.minimum((top * BINS).round(9).astype(np.int64), BINS - 1)
        counts = np.bincount(bins, minlength=BINS)
        divisors = np.where(counts > 0, counts, np.nan)
        promised, delivered = (
            np.bincount(bins, each, BINS) / divisors for each in (top, self._hits)
        )
        return counts, promised, delivered

    @property
    def _hits(self) -> Floats:
        return (self.chances.argmax(axis=1) == self.truth) & (self.of_truth > 0)


def frequencies(realizations: Iterable[Integers], count: int) -> Floats:
    """Return the (points, rocks) shares of some realizations' labels."""
    total, drawn = np.zeros(()), 0
    for labels in realizations:
        total, drawn = total + (labels[:, None] == np.arange(count)), drawn + 1
    return total / drawn


def nearest_neighbor(samples: RockSamples, points: Floats) -> Floats:
    """Give each point the rock of the nearest sample, for certain."""
    return np.eye(samples.rocks.count)[samples.labels[Metric().nearest(points, samples.points)[0]]]


def indicator_kriging(samples: RockSamples, points: Floats) -> Floats:
    """Krige the indicators with one automatic variogram, from a few samples of each hole around."""
    coded = indicators(samples.rocks)
    variogram = fit_automatically(samples.points, coded, samples.holes)
    search = Search(variogram.anisotropy, max_per_hole=max(4, 32 // samples.hole_count))
    kriged = krige(samples.points, coded, points, variogram, search, holes=samples.holes)
    return category_probabilities(kriged.values)
