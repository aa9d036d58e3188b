"""The place in a chart where its legend hides nothing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gossan.algorithms.arrays import Floats

_WIDTH, _ROW_HEIGHT = 0.3, 0.06  # of a legend, as shares of the plot
_POINTS_PER_CURVE = 100


def emptiest_place(x: Floats, axes: Sequence[Sequence[Floats]], bars: bool = False) -> str:
    """Return a corner that is free of data, or else "Right", which is beside the plot.

    `axes` holds the series of each vertical axis.

    >>> x = np.arange(10.0)
    >>> emptiest_place(x, [[1 - np.exp(-x)]]), emptiest_place(x, [[np.exp(-x)]])
    ('BottomRight', 'TopRight')
    """
    height = min(_ROW_HEIGHT * (sum(map(len, axes)) + 1), 0.6)
    across, order = np.linspace(0, 1, _POINTS_PER_CURVE), np.argsort(x)
    x, curves = _scaled(x[order]), [np.empty((2, 0))]
    for series in filter(len, axes):
        for y in _scaled(np.array(series, dtype=float)[:, order], from_zero=bars):
            if (known := np.isfinite(x + y)).any():
                curves.append(
                    np.array([across, np.interp(across, x[known], y[known], np.nan, np.nan)])
                )
    right, top = np.hstack(curves)
    distances = {  # sideways and upward, from the legend's outer edges
        "TopRight": (1 - right, 1 - top),
        "BottomRight": (1 - right, top),
        "TopLeft": (right, 1 - top),
        "BottomLeft": (right, top),
    }

    def hidden(place: str) -> float:
        sideways, upward = distances[place]
        reach = np.maximum(sideways / _WIDTH, upward / height)
        return float(np.nansum(np.maximum(1 - reach, 0)))

    best = min((each for each in distances if "Top" in each or not bars), key=hidden)
    return best if hidden(best) < 1 else "Right"


def _scaled(values: Floats, from_zero: bool = False) -> Floats:
    """Return the values as shares of their axis, with NaN for those that are not drawn."""
    finite = np.isfinite(values)
    drawn = np.append(values[finite], [0.0] if from_zero or not finite.any() else [])
    return np.where(finite, (values - drawn.min()) / (np.ptp(drawn) or 1.0), np.nan)
