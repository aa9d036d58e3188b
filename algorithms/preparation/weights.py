"""Sample weights, and the quantiles that follow from them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, as_values
from gossan.algorithms.errors import InputError


def usable_weights(values: Floats, weights: ArrayLike | None = None) -> Floats:
    """Return a weight for each value: 1 if none are given, and 0 where the value is missing."""
    known = np.isfinite(values)
    if not known.any():
        raise InputError("No sample has a value.")
    if weights is None:
        return known.astype(np.float64)
    weights = np.where(known, as_values(weights, len(values), "weights"), 0.0)
    if len(broken := np.flatnonzero(~np.isfinite(weights) | (weights < 0))):
        raise InputError(
            f"{len(broken):,} samples have a value but a missing or negative weight (the first is "
            f"number {broken[0]}). Decluster this array, or choose other weights."
        )
    if not weights.any():
        raise InputError("Every weight is zero. Choose other weights.")
    return weights


def midpoint_probabilities(weights: Floats) -> Floats:
    """Return the cumulative probability at the middle of each of a row of weights."""
    return (np.cumsum(weights) - weights / 2) / weights.sum()


def weighted_quantiles(
    values: Floats, weights: ArrayLike | None, probabilities: ArrayLike
) -> Floats:
    """Return quantiles, with each value at the middle of its weight and straight lines between.

    >>> weighted_quantiles(np.array([4.0, 1.0, 2.0, 3.0]), None, [0, 0.5, 1]).tolist()
    [1.0, 2.5, 4.0]
    """
    weights = usable_weights(values, weights)
    values, weights = values[weights > 0], weights[weights > 0]
    order = np.lexsort((weights, values))
    levels = midpoint_probabilities(weights[order])
    return np.interp(np.asarray(probabilities, dtype=np.float64), levels, values[order])
