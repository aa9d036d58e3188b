"""From grades to normal scores, through a Gaussian simulation, and back."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable, Optional, Protocol

import numpy as np
from scipy.ndimage import gaussian_filter1d

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.preparation.normal_scores import ScoreTable, normal_scores
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.regional import Trend

_STRONGEST_CORRELATION = 0.999
_MOST_ESTIMATES = 100_000

Limits = tuple[Optional[float], Optional[float]]  # of the lower and the upper tail


class GaussianSimulation(Protocol):
    """`SequentialGaussian` or `TurningBands`."""

    def draw(
        self,
        realization: int,
        seed: int,
        purpose: str = "",
        wanted: Booleans | None = None,
        known: Floats | None = None,
    ) -> Floats:
        """Return a value for each location."""


@dataclass(frozen=True, eq=False)
class Scoring:
    """The samples' values and their scores, NaN alike, and the way from one to the other.

    Without a `table` the values are Gaussian already, and a score is a value less the `mean`.
    """

    values: Floats
    scores: Floats
    table: ScoreTable | None = None
    mean: float = 0.0

    @classmethod
    def normal(
        cls,
        points: Floats,
        values: Floats,
        weights: Floats | None = None,
        limits: Limits = (None, None),
    ) -> Scoring:
        """Return normal scores. Equal values are ranked by their surroundings."""
        lowest, highest = limits
        transform = normal_scores(
            values, weights, ties="Local Mean", points=points, lowest=lowest, highest=highest
        )
        return cls(values, transform.scores, transform.table)

    @classmethod
    def about(cls, mean: float, values: Floats) -> Scoring:
        """Return the scoring of values that need no transform."""
        return cls(values, values - mean, mean=mean)

    def of(self, samples: Samples) -> Floats:
        """Return the scores of conditioning samples, some of which may be averages."""
        values, rows = samples.values, samples.rows
        looked_up = self.table.forward(values) if self.table else values - self.mean
        return np.where(values == self.values[rows], self.scores[rows], looked_up)

    def back(self, scores: Floats) -> Floats:
        """Return the values of scores, which may be overwritten."""
        return self.table.back(scores, overwrite=True) if self.table else scores + self.mean


def limits_within(values: Floats, among: Floats, limits: Limits) -> Limits:
    """Return one domain's tail limits, which stand to its extremes as those of all do to theirs.

    >>> limits_within(np.array([0.1, 0.2]), np.array([0.1, 0.2, 10.0]), (0.0, 15.0))
    (0.0, 0.3)
    """

    def scaled(limit: float | None, own: float, extreme: float) -> float | None:
        if limit is None or own == extreme:
            return limit
        moved = own * limit / extreme if own * extreme > 0 else own + limit - extreme
        return float(f"{moved:.12g}") if limit != extreme else None

    lowest, highest = limits
    return (
        scaled(lowest, float(np.nanmin(values)), float(np.nanmin(among))),
        scaled(highest, float(np.nanmax(values)), float(np.nanmax(among))),
    )


@dataclass(frozen=True, eq=False)
class Secondary:
    """A variable known at every location, which the grade's scores are correlated with.

    This is intrinsic collocated cokriging (Babak and Deutsch 2009) in its regression form: a
    score is `correlation` times the secondary score, plus an independent residual that is
    simulated. Unlike plain collocated cokriging, it does not inflate the variance. An estimate
    is `lacking` a share of the secondary's variance, which is simulated too.
    """

    table: ScoreTable
    sample_scores: Floats
    correlation: float
    lacking: float = 0.0

    @classmethod
    def measured(
        cls, table: ScoreTable, at_samples: Floats, scores: Floats, weights: Floats | None = None
    ) -> Secondary:
        """Take the correlation from the samples that have a score."""
        secondary, known = table.forward(at_samples), np.isfinite(scores)
        correlation = 0.0
        if known.sum() > 2 and np.ptp(secondary[known]) and np.ptp(scores[known]):
            matrix = np.cov(
                scores[known],
                secondary[known],
                aweights=None if weights is None else weights[known],
            )
            correlation = matrix[0, 1] / math.sqrt(matrix[0, 0] * matrix[1, 1])
        return cls(table, secondary, correlation)

    @property
    def _rest(self) -> float:
        return math.sqrt(1 - min(abs(self.correlation), _STRONGEST_CORRELATION) ** 2)

    def residuals(self, scores: Floats, rows: Floats | slice = slice(None)) -> Floats:
        """Return what the secondary leaves unexplained in the scores of these samples."""
        return (scores - self.correlation * self.sample_scores[rows]) / self._rest

    def scores(self, residuals: Floats, values: Floats, errors: Floats | None = None) -> Floats:
        """Return the scores that residuals and the secondary's values make.

        `errors` is a field that vanishes at the samples, and is scaled to what the values lack.
        """
        secondary = _of_means(self.table, self.lacking).forward(values)
        if errors is not None:
            secondary += errors * math.sqrt(self.lacking / (np.nanmean(errors**2) or 1.0))
        return self.correlation * secondary + self._rest * residuals


def lacking_variance(table: ScoreTable, estimates: Floats) -> float:
    """Return the share of a variable's variance, in normal scores, that estimates of it lack."""
    lacking, some = 0.0, estimates[:: 1 + len(estimates) // _MOST_ESTIMATES]
    for _ in range(3):
        lacking = float(np.clip(1 - _of_means(table, lacking).forward(some).var(), 0.0, 1.0))
    return round(lacking, 3)


def _of_means(table: ScoreTable, variance: float) -> ScoreTable:
    """Return the table of the mean value about each score, where scores scatter with a variance."""
    if not variance:
        return table
    scores, step = np.linspace(-5.0, 5.0, 501, retstep=True)
    means = gaussian_filter1d(table.back(scores), math.sqrt(variance) / step, mode="nearest")
    return ScoreTable(np.maximum.accumulate(means), scores)


class GaussianGrade:
    """Realizations of one domain's grade, in its own units.

    `simulate` makes the Gaussian simulation on `target` from the samples' scores.
    """

    def __init__(
        self,
        samples: Samples,
        target: Target,
        scoring: Scoring,
        simulate: Callable[[Samples], GaussianSimulation],
        secondary: Secondary | None = None,
    ) -> None:
        scores = scoring.of(samples)
        if secondary:
            scores = secondary.residuals(scores, samples.rows)
        self._scores, self._target = samples.replace(values=scores), target
        self._simulation = simulate(self._scores)
        self._scoring, self._secondary = scoring, secondary
        self._pinned, pinning = samples.pinned(target)
        self._pinned_values = samples.values[pinning]

    def draw(
        self,
        realization: int,
        seed: int,
        purpose: str = "",
        wanted: Booleans | None = None,
        secondary_values: Floats | None = None,
        trend: Trend | None = None,
    ) -> Floats:
        """Return a grade for each location: NaN where masked, or not `wanted`.

        With a `trend` of the scores, the simulation is of what that leaves.
        """
        known = self._scores.values - trend.at(self._scores.points) if trend else None
        scores = self._simulation.draw(realization, seed, purpose, wanted, known)
        if trend:
            trend.add_to(scores, self._target)
        if self._secondary:
            assert secondary_values is not None, "a secondary has values at the target"
            errors, none = None, np.zeros(self._scores.count)
            if self._secondary.lacking:
                errors = self._simulation.draw(realization, seed, f"{purpose}/error", None, none)
            scores = self._secondary.scores(scores, secondary_values, errors)
        grades = self._scoring.back(scores)
        kept = ~np.isnan(grades[self._pinned])
        grades[self._pinned[kept]] = self._pinned_values[kept]
        return grades
