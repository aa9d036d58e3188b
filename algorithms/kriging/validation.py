"""Cross-validation: estimating each sample without itself, its hole or what lies close to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Array, Floats, require_one_each
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.by_domain import Domains, estimate_by_domain
from gossan.algorithms.kriging.estimate import estimate
from gossan.algorithms.kriging.estimators import Estimator
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Withheld

_TWINS_ONLY = 1e-100  # a buffer that withholds the samples at the very same place


@dataclass(frozen=True)
class Scores:
    """How estimates compare with true values; an error is the estimate minus the truth.

    `slope` is that of the truth on the estimate, 1 without conditional bias. `variance_ratio` is
    the mean of squared error over kriging variance, 1 if that variance is honest.
    """

    count: int
    mean_error: float = np.nan
    rmse: float = np.nan
    mae: float = np.nan
    median_absolute_error: float = np.nan
    correlation: float = np.nan
    slope: float = np.nan
    variance_ratio: float = np.nan


@dataclass(frozen=True, eq=False)
class Validation:
    """True values beside their estimates and kriging variances, NaN where there is none."""

    actual: Floats
    estimates: Floats
    variance: Floats

    @property
    def errors(self) -> Floats:
        """The estimates minus the true values."""
        return self.estimates - self.actual

    @property
    def standardized_errors(self) -> Floats:
        """The errors in kriging standard deviations."""
        return self.errors / np.sqrt(np.where(self.variance > 0, self.variance, np.nan))

    def scores(self, rows: Array | slice = slice(None)) -> Scores:
        """Return the scores of all samples that have an estimate, or of those among `rows`."""
        chosen = np.arange(len(self.actual))[rows]
        chosen = chosen[np.isfinite(self.errors[chosen])]
        if not len(chosen):
            return Scores(0)
        errors, actual, estimates = self.errors[chosen], self.actual[chosen], self.estimates[chosen]
        correlation = slope = np.nan
        if np.ptp(actual) and np.ptp(estimates):
            correlation = np.corrcoef(actual, estimates)[0, 1]
            slope = correlation * actual.std() / estimates.std()
        return Scores(
            len(chosen),
            errors.mean(),
            np.sqrt(np.mean(errors**2)),
            np.abs(errors).mean(),
            np.median(np.abs(errors)),
            correlation,
            slope,
            np.mean(self.standardized_errors[chosen] ** 2),
        )


def cross_validate(
    estimator: Estimator | Mapping[int, Estimator],
    samples: Samples,
    *,
    groups: ArrayLike | None = None,
    buffer: float = 0.0,
    domains: Domains | None = None,
) -> Validation:
    """Estimate each sample from the others, without refitting the variogram or the field.

    Withheld with a sample are the rest of its group (its hole, or its fold), and all that are
    closer than `buffer` or at the same place. With `domains`, give an estimator for each.
    """
    count = len(samples.points)
    labels = np.arange(count) if groups is None else np.unique(groups, return_inverse=True)[1]
    require_one_each(len(labels), "groups", count)
    withheld = Withheld(labels, labels, max(buffer, _TWINS_ONLY))
    target, secondary = Target(samples.points, samples.complete), samples.secondary
    if isinstance(estimator, Estimator):
        found = estimate(estimator, samples, target, secondary=secondary, withheld=withheld)
    elif domains:
        found = estimate_by_domain(
            estimator, samples, target, domains, secondary=secondary, withheld=withheld
        )
    else:
        raise TypeError("An estimator for each domain needs the domains.")
    return Validation(samples.values, found.values, found.variance)
