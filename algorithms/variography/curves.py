"""Experimental curves, a direction each, and the table that charts them together."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.variography.measures import Experimental


@dataclass(frozen=True, eq=False)
class Curve:
    """A value at each of some lags of one direction."""

    lags: Integers
    distances: Floats
    values: Floats
    pairs: Integers


def curves_of(found: Experimental, first_lag: int = 0, least_pairs: int = 1) -> list[Curve]:
    """Return each direction's classes that have enough pairs."""
    lags = first_lag + np.arange(found.pairs.shape[1])
    return [
        Curve(
            lags[kept], found.distances[row, kept], found.values[row, kept], found.pairs[row, kept]
        )
        for row, kept in enumerate(found.pairs >= least_pairs)
    ]


def curve_columns(curves: Mapping[str, Curve]) -> dict[str, Any]:
    """Return a row per class. For charts, each curve also has a column that is NaN off its rows."""
    curves = {name: curve for name, curve in curves.items() if len(curve.lags)}
    if not curves:
        raise InputError(
            "No lag has enough pairs. Use a longer Lag, wider tolerances or fewer Min Pairs."
        )

    each = list(curves.values())
    names = np.concatenate([[name] * len(curve.lags) for name, curve in curves.items()])
    values = np.concatenate([curve.values for curve in each])
    return {
        "direction": names,
        "lag": np.concatenate([curve.lags for curve in each]),
        "distance": np.concatenate([curve.distances for curve in each]),
        "pairs": np.concatenate([curve.pairs for curve in each]),
        "value": values,
        **{name: np.where(names == name, values, np.nan) for name in curves},
    }
