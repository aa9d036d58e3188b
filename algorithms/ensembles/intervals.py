"""Student's intervals from a few realizations: of the truth, and of their own mean."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from gossan.algorithms.arrays import Floats
from gossan.algorithms.ensembles.moments import Moments, ratio
from gossan.algorithms.errors import InputError


@dataclass(frozen=True, eq=False)
class Intervals:
    """Half-widths about the mean of L realizations whose sample standard deviation is s.

    `prediction`, t s sqrt(1 + 1/L), holds the true value, if that is like one more realization.
    `confidence`, t s / sqrt(L), holds only the mean of endless realizations: it measures Monte
    Carlo error, and vanishes as L grows. Both are NaN where L is under 2.
    """

    sample_std: Floats
    prediction: Floats
    confidence: Floats

    @classmethod
    def of(cls, moments: Moments, percent: float = 95.0) -> Intervals:
        """Return the intervals that hold with this probability."""
        if not 0 < percent < 100:
            raise InputError(f"Level must lie between 0 and 100 percent, not {percent:g}.")
        count = moments.count
        std = np.sqrt(moments.variance * ratio(count, count - 1))
        freedom = np.maximum(np.arange(count.max(initial=0) + 1) - 1, 1)
        spread = stdtrit(freedom, 0.5 + percent / 200)[count] * std
        return cls(std, spread * np.sqrt(1 + ratio(1, count)), spread * np.sqrt(ratio(1, count)))
