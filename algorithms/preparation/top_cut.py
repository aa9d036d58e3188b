"""What capping high grades costs in metal, and gains in steadiness."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.preparation.weights import usable_weights


@dataclass(frozen=True, eq=False)
class CutEffects:
    """For each cut: the samples above it, the mean and CV after it, and the metal lost in %."""

    samples_cut: Integers
    mean: Floats
    cv: Floats
    metal_lost: Floats


def cut_effects(values: Floats, weights: ArrayLike | None, cuts: ArrayLike) -> CutEffects:
    """Return the effects of lowering all values above a cut to it. Metal is weight times grade.

    >>> cut_effects(np.array([1.0, 1.0, 8.0]), None, [3.0]).metal_lost.round(9).tolist()
    [50.0]
    """
    weights, cuts = usable_weights(values, weights), np.asarray(cuts, dtype=np.float64)
    order = np.argsort(values)[: np.isfinite(values).sum()]
    ranked, shares = values[order], weights[order] / weights.sum()
    kept, levels = np.searchsorted(ranked, cuts, side="right"), np.minimum(cuts, ranked[-1])
    below = [np.r_[0.0, np.cumsum(shares * ranked**power)] for power in (0, 1, 2)]
    above = below[0][-1] - below[0][kept]
    mean, square = (below[power][kept] + above * levels**power for power in (1, 2))
    positive = np.where(mean > 0, mean, np.nan)
    metal = below[1][-1] if below[1][-1] > 0 else np.nan
    cv = np.sqrt(np.maximum(square - mean**2, 0.0)) / positive
    return CutEffects(len(ranked) - kept, mean, cv, 100 * (1 - mean / metal))
