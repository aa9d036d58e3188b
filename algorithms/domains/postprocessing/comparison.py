"""Volumes of realizations against those of a reference model (Amarante et al. 2019)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.ensembles.moments import ratio

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Comparison:
    """For each rock, as fractions of the reference's volume; NaN where that is zero.

    Attributes
    ----------
    spread
        The largest volume minus the smallest. It grows with the number of realizations.
    bias
        The mean volume minus the reference's.
    covered
        Whether the reference lies between the smallest and the largest.
    """

    spread: Floats
    bias: Floats
    covered: Booleans


def compare_volumes(volumes: ArrayLike, reference: ArrayLike) -> Comparison:
    """Compare (realizations, rocks) volumes with one for each rock.

    >>> result = compare_volumes([[90.0], [120.0]], [100.0])
    >>> result.spread.tolist(), result.bias.tolist(), result.covered.tolist()
    ([0.3], [0.05], [True])
    """
    volumes, reference = np.asarray(volumes, np.float64), np.asarray(reference, np.float64)
    low, high, slack = volumes.min(axis=0), volumes.max(axis=0), _ROUNDING * reference
    return Comparison(
        ratio(high - low, reference),
        ratio(volumes.mean(axis=0) - reference, reference),
        (low - slack <= reference) & (reference <= high + slack),
    )
