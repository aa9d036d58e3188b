"""The spread of a few figures over realizations, by one percentile convention."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats

BANDS = (10, 50, 90)
CONVENTION = (
    "P10 is the low case: 10% of the realizations fall below it, and 90% below P90. Percentiles "
    "are linear between the ordered realizations."
)


def bands(figures: ArrayLike, prefix: str = "") -> dict[str, Floats]:
    """Return P10, P50 and P90 along the first axis. NaN counts for nothing.

    >>> {name: float(value) for name, value in bands(range(11)).items()}
    {'P10': 1.0, 'P50': 5.0, 'P90': 9.0}
    """
    figures = np.asarray(figures, dtype=np.float64)
    absent = np.isnan(figures).all(axis=0)
    values = np.nanpercentile(np.where(absent, 0.0, figures), BANDS, axis=0)
    return {f"{prefix}P{band}": np.where(absent, np.nan, each) for band, each in zip(BANDS, values)}
