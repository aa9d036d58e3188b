"""The search for earlier nodes on a grid: a walk outward through a sorted list of offsets."""

from __future__ import annotations

import threading
from functools import partial
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.search.earlier import EarlierPoints, free_slots
from gossan.algorithms.search.neighbors import Search, squared_reach
from gossan.algorithms.simulation.multigrid import Level, Path
from gossan.algorithms.streams import mix
from gossan.algorithms.threads import run_tasks

_NEVER = np.iinfo(np.int32).max
_OFFSETS_PER_NEIGHBOR = 128  # a corner sees an eighth of them, and an eighth of those are done
_LARGEST_BOX = 200_000
_NEAR = 8  # times the nodes in a neighbourhood: the offsets within which a sample still counts
_TASK = 1 << 17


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
        self._trees: dict[int, EarlierPoints] = {}  # by the level that they end with
        self._building = threading.Lock()

    def append(
        self, nodes: Integers, neighbors: Integers, metrics: Floats | None = None, most: int = 0
    ) -> None:
        """Do what `EarlierPoints.append` does, for nodes that ascend."""
        assert metrics is None, "offsets are sorted once for the whole grid"
        cells, start = self._path.numbers[nodes], 0
        for level, spiral in zip(self._path.levels, self._spirals):
            rows = slice(start, start := int(np.searchsorted(nodes, level.stop)))
            if rows.stop == rows.start:
                continue
            job, found = (
                (self._places, self._grid.counts, spiral.offsets, cells[rows]),
                neighbors[rows],
            )
            lonely = _append_outward(*job, most or self._most, self._base, found)
            if lonely.any() and not spiral.complete:
                again = np.where(found[lonely] < self._base, found[lonely], np.int32(-1))
                self._as_points(level.stop).append(nodes[rows][lonely], again, most=most)
                found[lonely] = again

    def runs(self, start: int, most: int, samples: Floats) -> Integers:
        """Cut the path into runs of equally spaced cells that have their neighbours arranged alike.

        A row is the first node, the step between cells, their count, and a number for the
        arrangement. That is 0 for a single node that has its own: one before the node `start`, a
        lonely one, or one that is near a sample.
        """
        numbers, runs = self._path.numbers, [np.zeros((start, 4), np.int64)]
        runs[0][:, 0], runs[0][:, 2] = np.arange(start), 1
        for level, spiral in zip(self._path.levels, self._spirals):
            if level.stop > start:
                near = self._near(samples, level, spiral.offsets[: _NEAR * most])
                job = (self._places, self._grid.counts, spiral, near, numbers, most)
                parts = [
                    (at, min(at + _TASK, level.stop)) for at in range(start, level.stop, _TASK)
                ]
                runs += run_tasks(partial(_runs, *job), parts)
                start = level.stop
        return np.concatenate(runs)

    def _near(self, points: Floats, level: Level, offsets: Integers) -> Booleans:
        """Return which cells are at these offsets from the level's nearest node to any point."""
        grid, near = self._grid, np.zeros(self._grid.size, bool)
        anchor = grid.indices(self._path.numbers[:1])
        steps = np.rint(((grid.to_cells(points) - 0.5 - anchor) / level.strides).round(6))
        nodes = anchor + np.unique(steps, axis=0).astype(np.int64) * level.strides
        cells = nodes @ np.cumprod([1, *grid.counts[:2]])
        for offset in offsets:
            moved = nodes + offset[:3]
            near[cells[((moved >= 0) & (moved < grid.counts)).all(axis=1)] + offset[3]] = True
        return near

    def _as_points(self, stop: int) -> EarlierPoints:
        with self._building:
            if stop not in self._trees:
                points = self._grid.centers(self._path.numbers[:stop])
                self._trees[stop] = EarlierPoints(points, self._search, self._most, self._base)
            return self._trees[stop]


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


@kernel
def _runs(
    places: Integers,
    counts: tuple[int, int, int],
    spiral: _Spiral,
    near: Booleans,
    cells: Integers,
    most: int,
    nodes: tuple[int, int],
) -> Integers:
    (nx, ny, nz), offsets = counts, spiral.offsets
    runs, run = np.empty((nodes[1] - nodes[0], 4), np.int64), -1
    for node in range(nodes[0], nodes[1]):
        cell, found, key = cells[node], 0, np.uint64(0)
        i, j, k = cell % nx, cell // nx % ny, cell // (nx * ny)
        for entry in range(len(offsets)):
            x, y, z = i + offsets[entry, 0], j + offsets[entry, 1], k + offsets[entry, 2]
            inside = (x >= 0) & (x < nx) & (y >= 0) & (y < ny) & (z >= 0) & (z < nz)
            if inside and places[cell + offsets[entry, 3]] < node:
                key ^= mix(np.uint64(entry), offsets[entry, 3])
                found += 1
                if found == most:
                    break
        is_own = near[cell] or (found < most and not spiral.complete)
        arrangement = 0 if is_own else np.int64(key)
        step = cell - cells[node - 1]
        if arrangement and run >= 0 and runs[run, 3] == arrangement and runs[run, 1] in (0, step):
            runs[run, 1], runs[run, 2] = step, runs[run, 2] + 1
        else:
            run += 1
            runs[run] = node, 0, 1, arrangement
    return runs[: run + 1].copy()
