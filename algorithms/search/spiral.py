"""The search for earlier nodes on a grid: a walk outward through a sorted list of offsets."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.search.earlier import EarlierPoints, free_slots
from gossan.algorithms.search.neighbors import Search, squared_reach
from gossan.algorithms.simulation.multigrid import Level, Path

_NEVER = np.iinfo(np.int32).max
_OFFSETS_PER_NEIGHBOR = 128  # a corner sees an eighth of them, and an eighth of those are done
_LARGEST_BOX = 200_000


class _Spiral(NamedTuple):
    offsets: Integers  # (n, 4): along x, y and z, and in cell numbers; nearest first
    complete: bool  # whether it holds every offset that the search and the grid allow


class EarlierCells:
    """The cells of a multigrid path; see `EarlierPoints`, which this equals but for ties.

    A node too lonely for the list of offsets, in a sparse mask, is handed to a tree.
    """

    def __init__(self, grid: Grid, path: Path, search: Search, most: int, base: int) -> None:
        self._grid, self._path, self._search = grid, path, search
        self._most, self._base = most, base
        self._places = np.full(grid.size, _NEVER, np.int32)
        self._places[path.numbers] = np.arange(len(path.numbers))
        self._spirals = [
            _spiral(grid, level, search, _OFFSETS_PER_NEIGHBOR * most) for level in path.levels
        ]
        self._tree: EarlierPoints | None = None
        self._building = threading.Lock()

    def append(self, nodes: Integers, neighbors: Integers, metrics: Floats | None = None) -> None:
        """Fill the empty end of each node's row with its nearest earlier nodes, which ascend."""
        assert metrics is None, "offsets are sorted once for the whole grid"
        cells = self._path.numbers[nodes]
        lonely, start = np.zeros(len(nodes), bool), 0
        for level, spiral in zip(self._path.levels, self._spirals):
            rows = slice(start, start := int(np.searchsorted(nodes, level.stop)))
            if rows.stop > rows.start:
                job = (self._places, self._grid.counts, spiral.offsets, cells[rows])
                short = _append_outward(*job, self._most, self._base, neighbors[rows])
                lonely[rows] = short & (not spiral.complete)
        if lonely.any():
            again = np.where(neighbors[lonely] < self._base, neighbors[lonely], np.int32(-1))
            self._as_points().append(nodes[lonely], again)
            neighbors[lonely] = again

    def _as_points(self) -> EarlierPoints:
        with self._building:
            if not self._tree:
                points = self._grid.centers(self._path.numbers)
                self._tree = EarlierPoints(points, self._search, self._most, self._base)
            return self._tree


def _spiral(grid: Grid, level: Level, search: Search, wanted: int) -> _Spiral:
    """Grow an ellipsoid on the level's lattice until it holds enough offsets."""
    strides = np.array(level.strides)
    steps = search.ellipsoid.reduce(grid.steps * strides[:, None])
    farthest = (np.array(grid.counts) - 1) // strides
    spanned = farthest > 0
    per_radius = np.zeros(3)
    per_radius[spanned] = np.sqrt(np.diag(np.linalg.inv(steps[spanned] @ steps[spanned].T)))
    radius, reach = 1 / (per_radius.max() or 1.0), np.sqrt(squared_reach(search))
    while True:
        half = np.minimum(radius * per_radius, farthest).astype(np.int64)
        offsets = np.indices(2 * half + 1).reshape(3, -1).T - half
        distances = np.linalg.norm(offsets @ steps, axis=1)
        whole = (half == farthest).all()
        inside = np.flatnonzero(distances <= (reach if whole else min(radius, reach)))
        complete = bool(whole or radius >= reach)
        if complete or len(inside) > wanted or len(offsets) > _LARGEST_BOX:
            break
        radius *= 1.3
    order = inside[np.argsort(distances[inside].round(9), kind="stable")]
    offsets, (nx, ny, _) = offsets[order] * strides, grid.counts
    return _Spiral(np.ascontiguousarray(np.c_[offsets, offsets @ [1, nx, nx * ny]]), complete)


@kernel
def _append_outward(
    places: Integers,
    counts: tuple[int, int, int],
    offsets: Integers,
    cells: Integers,
    most: int,
    base: int,
    neighbors: Integers,
) -> Booleans:
    """Return whether each row ran out of offsets before it was full."""
    nx, ny, nz = counts
    short = np.empty(len(cells), np.bool_)
    for row in range(len(cells)):
        cell = cells[row]
        i, j, k, own = cell % nx, cell // nx % ny, cell // (nx * ny), places[cell]
        slot, stop = free_slots(neighbors, row, most)
        for entry in range(len(offsets)):
            if slot == stop:
                break
            x, y, z = i + offsets[entry, 0], j + offsets[entry, 1], k + offsets[entry, 2]
            if (x >= 0) & (x < nx) & (y >= 0) & (y < ny) & (z >= 0) & (z < nz):
                # Writing first and counting after spares a branch that cannot be predicted.
                place = places[cell + offsets[entry, 3]]
                neighbors[row, slot] = base + place
                slot += place < own
        short[row] = slot < stop
        if short[row]:
            neighbors[row, slot] = -1
    return short
