"""Direct sequential simulation (Soares 2001), with a histogram for each rock (Roxo et al. 2016).

Grades are kriged as they are, and each node is drawn from a part of its histogram: the values of
a narrow Gaussian in normal-score space. Soares centres that Gaussian on the estimate's score,
which raises the mean of a skewed grade. Here, after Oz et al. (2003), it is placed so that the
draw's mean is the estimate, and made as wide as gives the kriging variance on average.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.preparation.normal_scores import ScoreTable
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.sequential import Sequencing, SequentialKriging
from gossan.algorithms.simulation.stencils import Resources, Stencil, kriged
from gossan.algorithms.streams import stream

_REACH, _SCORE_STEPS, _LEVELS = 5.0, 512, 64
_SCORES = np.linspace(-_REACH, _REACH, _SCORE_STEPS + 1)
_STEP = 2 * _REACH / _SCORE_STEPS


class _Draws(NamedTuple):
    """For each histogram, at equal steps of the kriging deviation from 0 to 1."""

    widths: Floats  # (histograms, levels): the deviation of the Gaussian
    means: Floats  # (histograms, levels, scores): the standardised mean if it is centred there


class DirectSequential:
    """Realizations of a grade that honour samples and a variogram of the grade itself.

    With several `histograms`, `sample_classes` says which is each sample's. Neighbours then
    reach across contacts, each as its distance from its own mean in standard deviations.
    Only the shape of the variogram matters, as the histograms give the variance.
    """

    def __init__(
        self,
        samples: Samples,
        target: TargetLike,
        variogram: Variogram,
        histograms: Sequence[ScoreTable],
        sequencing: Sequencing | None = None,
        resources: Resources | None = None,
        *,
        sample_classes: Integers | None = None,
    ) -> None:
        self._histograms = histograms
        self._kriging = SequentialKriging(
            samples, Target.of(target), [variogram.with_sill(1.0)], sequencing, resources
        )
        classes = np.zeros(samples.count, int) if sample_classes is None else sample_classes
        residuals = np.array([standardized(samples.values, each) for each in histograms])
        self._residuals = residuals[classes, np.arange(samples.count)]
        self._draws = _Draws(*map(np.array, zip(*map(_tabulate, histograms))))

    def draw(
        self, realization: int, seed: int, purpose: str = "", classes: Integers | None = None
    ) -> Floats:
        """Return a value for each location, from the histogram of its class; NaN where masked."""
        kriging = self._kriging
        path, stencils = kriging.walk(realization)
        scores = stream(seed, "dss", purpose, realization).standard_normal(len(path.numbers))
        residuals = np.concatenate([self._residuals, np.zeros(len(scores))])
        along = np.zeros(len(scores), np.int32)
        if classes is not None:
            along[:] = classes[path.numbers]
        for first, stencil in stencils:
            _draw_nodes(stencil, first, self._draws, along, scores, residuals)
        result = np.full(kriging.target.size, np.nan)
        for number, histogram in enumerate(self._histograms):
            result[path.numbers[along == number]] = histogram.back(scores[along == number])
        result[kriging.pinned] = kriging.samples.values[kriging.pinning]
        return result


def lognormal_histogram(mean: float, variance: float) -> ScoreTable:
    """Return the lognormal distribution with this positive mean and this variance."""
    spread = np.log1p(variance / mean**2)
    return ScoreTable(mean * np.exp(np.sqrt(spread) * _SCORES - spread / 2), _SCORES)


def moments_of(histogram: ScoreTable) -> tuple[float, float]:
    """Return a histogram's mean and variance."""
    quantiles = histogram.back(_SCORES)
    mean = _expectation(quantiles, 1.0)
    return mean, _expectation((quantiles - mean) ** 2, 1.0) if np.ptp(quantiles) else 0.0


def standardized(values: Floats, histogram: ScoreTable) -> Floats:
    """Return how many of the histogram's standard deviations values lie above its mean."""
    mean, variance = moments_of(histogram)
    return np.asarray((values - mean) / np.sqrt(variance)) if variance else values * 0.0


def _expectation(values: Floats, variance: float) -> float:
    return float(np.average(values, weights=np.exp(-0.5 * _SCORES**2 / max(variance, 1e-9))))


def _tabulate(histogram: ScoreTable) -> tuple[Floats, Floats]:
    values = standardized(histogram.back(_SCORES), histogram)
    levels = np.linspace(0.0, 1.0, _LEVELS + 1)

    def smoothed(width: float) -> Floats:
        return np.asarray(gaussian_filter1d(values, max(width / _STEP, 1e-3), mode="nearest"))

    # The centres of Gaussians of width w have variance 1 - w^2; what their means leave
    # unexplained is the variance of the draws.
    explained = [_expectation(smoothed(width) ** 2, 1 - width**2) for width in levels]
    unexplained = np.maximum.accumulate(np.maximum(1 - np.array(explained), 0))
    widths = np.interp(levels, np.sqrt(unexplained), levels)
    widths[[0, -1]] = 0.0, 1.0
    return widths, np.array([smoothed(width) for width in widths])


@kernel
def _draw_nodes(
    stencil: Stencil,
    first: int,
    draws: _Draws,
    classes: Integers,
    scores: Floats,
    residuals: Floats,
) -> None:
    """Replace each node's standard normal number by its score, and enter its residual."""
    widths, means = draws
    sampled = len(residuals) - len(scores)
    for row in range(len(stencil.deviations)):
        node = first + row
        histogram, level = classes[node], min(stencil.deviations[row], 1.0) * _LEVELS
        center = _score_of(means[histogram, int(level + 0.5)], kriged(stencil, 0, row, residuals))
        scores[node] = center + _between(widths[histogram], level) * scores[node]
        position = (scores[node] + _REACH) / _STEP
        residuals[sampled + node] = _between(means[histogram, 0], position)


@inline
def _between(table: Floats, position: float) -> float:
    position = min(max(position, 0.0), len(table) - 1.0)
    below = min(int(position), len(table) - 2)
    return float(table[below] + (position - below) * (table[below + 1] - table[below]))


@inline
def _score_of(means: Floats, estimate: float) -> float:
    """Return the score at which the rising `means` reach the estimate, or the nearer end."""
    below, stride = 0, _SCORE_STEPS // 2
    while stride:
        below += stride * (means[below + stride] < estimate)
        stride //= 2
    fraction = (estimate - means[below]) / max(means[below + 1] - means[below], 1e-300)
    return float((below + min(max(fraction, 0.0), 1.0)) * _STEP - _REACH)
