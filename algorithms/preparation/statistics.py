"""Weighted statistics, histograms and correlations of samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.weights import (
    midpoint_probabilities,
    usable_weights,
    weighted_quantiles,
)

_STRENGTHS = ("none", "weak", "moderate", "strong", "very strong")
_STRENGTH_BOUNDS = (0.3, 0.5, 0.7, 0.9)


@dataclass(frozen=True)
class Description:
    """Statistics of the values that have weight. Moments divide by the total weight."""

    count: int
    mean: float
    std: float
    variance: float
    cv: float
    skewness: float
    min: float
    lower_quartile: float
    median: float
    upper_quartile: float
    max: float


def describe(values: Floats, weights: ArrayLike | None = None) -> Description:
    """Return weighted statistics, with NaN for any that the values do not define.

    >>> describe(np.array([1.0, 3.0, np.nan])).cv
    0.5
    """
    weights = usable_weights(values, weights)
    values, shares = values[weights > 0], weights[weights > 0] / weights.sum()
    mean = float(shares @ values if np.ptp(values) else values[0])
    variance, third = (float(shares @ (values - mean) ** power) for power in (2, 3))
    return Description(
        len(values),
        mean,
        variance**0.5,
        variance,
        variance**0.5 / mean if mean > 0 else np.nan,
        third / variance**1.5 if variance else np.nan,
        *weighted_quantiles(values, shares, (0, 0.25, 0.5, 0.75, 1)).tolist(),
    )


def histogram_edges(values: Floats, bins: int, logarithmic: bool = False) -> Floats:
    """Return the edges of equal bins that span the values.

    Logarithmic bins span the positive values; any others get one more bin below those.
    """
    low, high = np.nanmin(values), np.nanmax(values)
    if low == high:
        return np.array([low, high])
    if not logarithmic:
        return np.linspace(low, high, bins + 1)
    if high <= 0:
        raise InputError("A logarithmic scale needs positive values. Choose the linear scale.")
    edges = np.unique(np.geomspace(values[values > 0].min(), high, bins + 1).clip(max=high))
    edges = edges if len(edges) > 1 else np.repeat(edges, 2)
    return edges if low > 0 else np.r_[low, edges]


def histogram(values: Floats, weights: ArrayLike | None, edges: Floats) -> Floats:
    """Return the share of the weight in each bin."""
    weights = usable_weights(values, weights)
    bins = np.searchsorted(edges[1:-1], values, side="right")
    return np.bincount(bins, weights, len(edges) - 1) / weights.sum()


def cumulative(values: Floats, weights: ArrayLike | None, levels: Floats) -> Floats:
    """Return the share of the weight at or below each level."""
    weights, order = usable_weights(values, weights), np.argsort(values)
    shares = np.r_[0.0, np.cumsum(weights[order])] / weights.sum()
    return shares[np.searchsorted(values[order], levels, side="right")]


@dataclass(frozen=True)
class Correlation:
    """Correlations over the samples that have both values; NaN if either is constant there."""

    count: int
    pearson: float
    spearman: float

    @property
    def strength(self) -> str:
        """The rank correlation in words (Costa 2017)."""
        rank = np.searchsorted(_STRENGTH_BOUNDS, abs(self.spearman))
        return "" if np.isnan(self.spearman) else _STRENGTHS[rank]


def correlate(first: Floats, second: Floats, weights: Floats | None = None) -> Correlation:
    """Return the weighted linear and rank correlations. Equal values share their rank."""
    both = np.isfinite(first + second) & (True if weights is None else weights != 0)
    if not (both.any() and np.ptp(first[both]) and np.ptp(second[both])):
        return Correlation(int(both.sum()), np.nan, np.nan)
    shares = usable_weights(np.where(both, first, np.nan), weights)[both]
    columns = [first[both], second[both]]
    runs = (np.unique(column, return_inverse=True)[1] for column in columns)
    ranks = [midpoint_probabilities(np.bincount(run, shares))[run] for run in runs]
    matrices = (np.cov(each, aweights=shares, ddof=0) for each in (columns, ranks))
    pearson, spearman = (float(each[0, 1] / np.sqrt(each[0, 0] * each[1, 1])) for each in matrices)
    return Correlation(len(shares), pearson, spearman)
