"""Turning kriged indicators, which can be any numbers, into probabilities (Journel 1983)."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats

_ROUNDING = 1e-9


def category_probabilities(kriged: Floats) -> Floats:
    """Raise negative values to zero, and scale each row to sum to one; NaN if nothing is left.

    >>> category_probabilities(np.array([[0.9, 0.3, -0.2]])).round(9).tolist()
    [[0.75, 0.25, 0.0]]
    """
    clipped = np.maximum(kriged, 0.0)
    totals = clipped.sum(axis=1, keepdims=True)
    return clipped / np.where(totals > 0, totals, np.nan)


def exceedance_probabilities(kriged: Floats) -> Floats:
    """Make each row fall from 1 to 0 as the thresholds rise (Deutsch and Journel 1998).

    The result is the mean of a correction upward through the thresholds and one downward.

    >>> exceedance_probabilities(np.array([[1.1, 0.4, 0.6, -0.1]])).tolist()
    [[1.0, 0.5, 0.5, 0.0]]
    """
    clipped = np.clip(kriged, 0.0, 1.0)
    upward = np.minimum.accumulate(clipped, axis=1)
    downward = np.maximum.accumulate(clipped[:, ::-1], axis=1)[:, ::-1]
    return (upward + downward) / 2


def corrections(kriged: Floats, probabilities: Floats) -> Floats:
    """Return the largest change at each location that needed one."""
    changes = np.abs(probabilities - kriged).max(axis=1)
    return changes[changes > _ROUNDING]


def class_means(values: Floats, weights: Floats, thresholds: Floats) -> Floats:
    """Return the mean value up to each ascending threshold, and above the last.

    A class without samples takes its middle.
    """
    known = weights > 0
    classes, count = np.searchsorted(thresholds, values[known]), len(thresholds) + 1
    totals = np.bincount(classes, weights[known], count)
    sums = np.bincount(classes, (weights * values)[known], count)
    edges = np.r_[thresholds[0], thresholds, thresholds[-1]]
    means = np.divide(sums, totals, out=(edges[:-1] + edges[1:]) / 2, where=totals > 0)
    feedback.note(f"The classes' means are {', '.join(f'{mean:.6g}' for mean in means)}.")
    return means


def expected_values(exceedance: Floats, means: Floats) -> Floats:
    """Return the E-type estimate: each class's mean, weighted by its probability."""
    return means[0] + (exceedance * np.diff(means)).sum(axis=1)
