"""Direct sequential simulation (Soares 2001), with a histogram for each rock (Roxo et al. 2016).

Grades are kriged as they are, and each node is drawn from a part of its histogram: the values of
a narrow Gaussian in normal-score space. Soares centres that Gaussian on the estimate's score,
which raises the mean of a skewed grade. Here, after Oz et al. (2003), it is placed so that the
draw's mean is the estimate, and made as wide as gives the kriging variance on average.

That average must hold within each realization. With a very skewed grade it would otherwise rest on
a few realizations of enormous variance, and all others would be too smooth.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.preparation.normal_scores import ScoreTable
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.regional import Trend
from gossan.algorithms.simulation.sequential import Sequencing, SequentialKriging
from gossan.algorithms.simulation.stencils import Resources, Stencil, kriged
from gossan.algorithms.streams import stream

_REACH, _SCORE_STEPS, _LEVELS = 5.0, 512, 64
_SCORES = np.linspace(-_REACH, _REACH, _SCORE_STEPS + 1)
_STEP = 2 * _REACH / _SCORE_STEPS
_LEAST_VARIANCE = 0.01  # of a place's histogram, as a share of the whole one's
_STEERED_OVER, _MOST_STEER = 0.1, 0.5  # shares of the variance so far, and of a width


class _Draws(NamedTuple):
    """For each histogram, standardised; levels are equal steps of a deviation from 0 to 1."""

    widths: Floats  # (histograms, levels of kriging deviation): the deviation of the Gaussian
    means: Floats  # (histograms, levels of that, scores): the mean if it is centred there
    variances: Floats  # and the variance


class _State(NamedTuple):
    classes: Integers  # of the nodes
    trend: Floats  # of the nodes' scores, or nothing
    scores: Floats  # of the nodes; standard normal numbers until they are drawn
    residuals: Floats  # of the samples and the nodes, about their local means
    variances: Floats  # the sums that are due so far, and that were drawn with


class DirectSequential:
    """Realizations of a grade that honour samples and a variogram of the grade itself.

    With several `histograms`, `sample_classes` says which is each sample's. Neighbours then
    reach across contacts, each as its distance from its own mean in standard deviations.
    Without trends only the variogram's shape matters, as the histograms give the variance.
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
        self._classes = np.zeros(samples.count, int) if sample_classes is None else sample_classes
        values = np.array([standardized(samples.values, each) for each in histograms])
        self._values = values[self._classes, np.arange(samples.count)]
        self._kriging = SequentialKriging(
            samples.replace(values=self._values[:, None]),
            Target.of(target),
            [variogram.with_sill(1.0)],
            sequencing,
            resources,
        )
        self._samples, self._local_width = samples, min(variogram.sill, 1.0) ** 0.5
        self._draws = _Draws(*map(np.array, zip(*map(_tabulate, histograms))))

    def draw(
        self,
        realization: int,
        seed: int,
        purpose: str = "",
        classes: Integers | None = None,
        trends: Sequence[Trend] = (),
    ) -> Floats:
        """Return a value for each location, from the histogram of its class; NaN where masked.

        With a trend of each class's scores, a place has the histogram of the scores about it, whose
        variance is the variogram's sill.
        """
        kriging = self._kriging
        path, stencils = kriging.walk(realization)
        scores = stream(seed, "dss", purpose, realization).standard_normal(len(path.numbers))
        along = np.zeros(len(scores), np.int32)
        if classes is not None:
            along[:] = classes[path.numbers]
        residuals = np.concatenate([self._values, np.zeros(len(scores))])
        trend, width = np.zeros(len(scores) if trends else 0), self._local_width if trends else 1.0
        for number, each in enumerate(trends):
            rows, everywhere = (
                np.flatnonzero(self._classes == number),
                np.zeros(kriging.target.size),
            )
            mean, variance = self._moments(number, width, each.at(self._samples.points[rows]))
            residuals[rows] = (residuals[rows] - mean) / np.sqrt(variance + _LEAST_VARIANCE)
            each.add_to(everywhere, kriging.target)
            trend[along == number] = everywhere[path.numbers[along == number]]
        state = _State(along, trend, scores, residuals, np.zeros(2))
        for first, stencil in stencils:
            _draw_nodes(stencil, first, self._draws, width, 0.0 if trends else self._due, state)
        result = np.full(kriging.target.size, np.nan)
        for number, histogram in enumerate(self._histograms):
            result[path.numbers[along == number]] = histogram.back(scores[along == number])
        result[kriging.pinned] = self._samples.values[kriging.pinning]
        return result

    def _moments(self, histogram: int, width: float, centers: Floats) -> list[Floats]:
        tables = (each[histogram, round(width * _LEVELS)] for each in self._draws[1:])
        return [np.interp(centers, _SCORES, each) for each in tables]

    @cached_property
    def _due(self) -> float:
        """The mean variance of draws over kriging's: less where samples show low grades."""
        _, estimates, variances = self._kriging.sample_of_estimates()
        levels, total = np.rint(np.sqrt(variances.clip(0, 1)) * _LEVELS).astype(int), 0.0
        for widths, means, spreads in zip(*self._draws):
            for level in np.unique(levels):
                at = round(widths[level] * _LEVELS)
                total += np.interp(estimates[levels == level, 0], means[at], spreads[at]).sum()
        return total / len(self._histograms) / (variances.sum() or 1.0)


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


def _tabulate(histogram: ScoreTable) -> tuple[Floats, Floats, Floats]:
    values = standardized(histogram.back(_SCORES), histogram)
    levels = np.linspace(0.0, 1.0, _LEVELS + 1)
    means, squares = np.swapaxes(
        [
            gaussian_filter1d([values, values**2], max(each / _STEP, 1e-3), mode="nearest")
            for each in levels
        ],
        0,
        1,
    )
    # The centres of Gaussians of width w have variance 1 - w^2; what their means leave
    # unexplained is the variance of the draws.
    explained = [_expectation(each**2, 1 - width**2) for each, width in zip(means, levels)]
    unexplained = np.maximum.accumulate(np.maximum(1 - np.array(explained), 0))
    widths = np.interp(levels, np.sqrt(unexplained), levels)
    widths[[0, -1]] = 0.0, 1.0
    return widths, means, np.maximum(squares - means**2, 0.0)


@kernel
def _draw_nodes(
    stencil: Stencil, first: int, draws: _Draws, local_width: float, due: float, state: _State
) -> None:
    """Draw each node's score, and enter its residual. The widths are steered if any is `due`."""
    (widths, means, variances), (classes, trend, scores, residuals, sums) = draws, state
    sampled, local = len(residuals) - len(scores), int(local_width * _LEVELS + 0.5)
    for row in range(len(stencil.deviations)):
        node, kriging_deviation = first + row, min(stencil.deviations[row], 1.0)
        histogram, mean, deviation = classes[node], 0.0, 1.0
        if len(trend):
            mean = _at_score(means[histogram, local], trend[node])
            deviation = math.sqrt(
                _at_score(variances[histogram, local], trend[node]) + _LEAST_VARIANCE
            )
        width = local_width * _between(widths[histogram], kriging_deviation * _LEVELS)
        if due:
            shortfall = (sums[0] - sums[1]) / (_STEERED_OVER * sums[0] + 1)
            width = min(width * (1 + min(max(shortfall, -_MOST_STEER), _MOST_STEER)), 1.0)
        level = int(width * _LEVELS + 0.5)
        estimate = mean + deviation * kriged(stencil, 0, row, residuals)
        center = _score_of(means[histogram, level], estimate)
        lost = estimate**2 - _at_score(means[histogram, level], center) ** 2  # beyond the extremes
        sums[0] += due * kriging_deviation**2 + lost
        scores[node] = center + width * scores[node]
        value = _at_score(means[histogram, 0], scores[node])
        sums[1] += (value - _at_score(means[histogram, level], center)) ** 2
        residuals[sampled + node] = (value - mean) / deviation


@inline
def _at_score(table: Floats, score: float) -> float:
    return _between(table, (score + _REACH) / _STEP)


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
