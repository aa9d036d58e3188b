"""Thinning points evenly in space, so that a lone hole counts as much as a cluster."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers

_GROWTH = 1.3
_FINEST = 1e-6  # of the extent, so that a cell's number fits in 64 bits


def one_per_cell(points: Floats, size: float, most: int) -> tuple[Integers, float]:
    """Return the first point in each cell, and the cells' size, grown until `most` points remain.

    >>> one_per_cell(np.array([[0.0], [0.1], [5.0]]), 1.0, 10)[0].tolist()
    [0, 2]
    """
    offsets, rows = points - points.min(axis=0), np.arange(len(points))
    size = max(size, _FINEST * offsets.max()) or 1.0
    while True:
        cells = (offsets[rows] / size).astype(np.int64)
        numbers = np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)
        rows = rows[np.sort(np.unique(numbers, return_index=True)[1])]
        if len(rows) <= most:
            return rows, size
        size *= max(_GROWTH, (len(rows) / most) ** (1 / 3))
