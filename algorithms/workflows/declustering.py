"""Giving samples their declustering weights, and the means that follow."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, complete_rows
from gossan.algorithms.preparation.declustering import automatic_cell_size, declustering_weights
from gossan.algorithms.preparation.weights import usable_weights
from gossan.algorithms.samples import Samples


def declustered_weights(samples: Samples, domain: str = "") -> Floats:
    """Return the samples' own weights, or else those of automatic cells; 0 without a value."""
    known, weights = complete_rows(samples.values), samples.weights
    if weights is None and known.any():
        weights, size = np.zeros(samples.count), automatic_cell_size(samples.points[known])
        holes = None if samples.holes is None else samples.holes[known]
        weights[known] = declustering_weights(samples.points[known], holes=holes)
        feedback.chose(domain, declustering_cell_size=size)
    return usable_weights(np.where(known, 0.0, np.nan), weights)


def declustered(samples: Samples) -> Samples:
    """Return the samples with their `declustered_weights`."""
    return samples.replace(weights=declustered_weights(samples))


def declustered_mean(samples: Samples, domain: str = "") -> Floats:
    """Return the mean of each variable, so weighted."""
    weights = declustered_weights(samples, domain)
    mean: Floats = np.average(samples.values[weights > 0], axis=0, weights=weights[weights > 0])
    feedback.chose(domain, mean=mean)
    return mean
