"""The range of values that colours should span."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Array

BULK = (2, 98)  # percentiles
_LOOKED_AT = 100_000
_SKEWED = 0.6  # the share of the whole range under which the bulk would be all one colour


def bulk_of(values: Array) -> tuple[float, float] | None:
    """Return the range of all but the outer few values, if those would take most of the colours.

    >>> bulk_of(np.append(np.arange(100.0), 900)), bulk_of(np.arange(100.0))
    ((2.0, 98.0), None)
    """
    some = values[:: 1 + len(values) // _LOOKED_AT]
    if some.ndim > 1 or not len(some := some[np.isfinite(some)].astype(float)):
        return None
    low, high = np.percentile(some, BULK).tolist()
    return (low, high) if 0 < high - low < _SKEWED * np.ptp(some) else None


def color_span(values: Array) -> tuple[float, float]:
    """Return the bulk of skewed values, and else their whole range."""
    known = values[np.isfinite(values)]
    return bulk_of(known) or ((float(known.min()), float(known.max())) if len(known) else (0, 1))
