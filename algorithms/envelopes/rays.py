"""Where vertical lines pass through a triangulated surface."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats, Integers, counting

_ENTRIES_PER_TRIANGLE = 24  # the most that the index holds, on average


class Crossings(NamedTuple):
    """Crossings by line and then upward. `facing` is 1 where the triangle faces down, else -1."""

    lines: Integers
    heights: Floats
    facing: Integers


class VerticalRays:
    """Triangles, (n, 3, 3), indexed by the squares of a map that they cover."""

    def __init__(self, corners: Floats) -> None:
        self._corners = corners
        lows, highs = corners[..., :2].min(axis=1), corners[..., :2].max(axis=1)
        self._low, self._span = lows.min(axis=0), highs.max(axis=0) - lows.min(axis=0)
        self._side = 2 * int(np.sqrt(len(corners)))
        while True:  # long triangles each cover many squares, and call for larger ones
            first = self._squares(lows)
            sizes = self._squares(highs) - first + 1
            if sizes.prod(axis=1).sum() <= _ENTRIES_PER_TRIANGLE * max(len(corners), 10_000):
                break
            self._side //= 2
        triangles, steps = counting(sizes.prod(axis=1))
        covered = first[triangles] + np.column_stack(np.divmod(steps, sizes[triangles, 1]))
        keys = covered @ (self._side, 1)
        self._members = triangles[np.argsort(keys, kind="stable")]
        self._counts = np.bincount(keys, minlength=self._side**2)
        self._starts = np.cumsum(self._counts) - self._counts

    @property
    def crowding(self) -> float:
        """The number of triangles that a line is tried against, on average."""
        return float(self._counts[self._counts > 0].mean())

    def crossings(self, positions: Floats) -> Crossings:
        """Return the crossings of the lines through (n, 2) positions.

        Both triangles at an edge decide by the same arithmetic on which side of it a line passes,
        so a line through an edge or a vertex neither leaks through nor crosses twice.
        """
        keys = self._squares(positions) @ (self._side, 1)
        lines, steps = counting(self._counts[keys])
        corners = self._corners[self._members[self._starts[keys][lines] + steps]]
        x, y = corners[..., 0] - positions[lines, :1], corners[..., 1] - positions[lines, 1:]
        next_x, next_y = np.roll(x, -1, axis=1), np.roll(y, -1, axis=1)
        areas = x * next_y - y * next_x  # of the line with each edge, doubled
        rises, falls = (y <= 0) & (next_y > 0), (y > 0) & (next_y <= 0)
        winding = (rises & (areas > 0)).sum(axis=1) - (falls & (areas < 0)).sum(axis=1)
        hit = np.flatnonzero(winding)
        shares = np.abs(np.roll(areas[hit], -1, axis=1)) + 1e-300
        z = corners[hit, :, 2]
        heights = z[:, 0] + (shares * (z - z[:, :1])).sum(axis=1) / shares.sum(axis=1)
        order = np.lexsort((heights, lines[hit]))
        return Crossings(lines[hit][order], heights[order], -winding[hit][order])

    def _squares(self, positions: Floats) -> Integers:
        shares = (positions - self._low) / np.where(self._span > 0, self._span, 1.0)
        return np.clip(shares * self._side, 0, self._side - 1).astype(np.int64)
