"""Sequential Gaussian draws on a large grid, where most cells share a few sets of weights.

On the fine levels the path is regular. Away from the samples, which the nodes around have long
screened, a cell's weights then depend only on how those nodes are arranged. Each arrangement is
solved once, so time and memory go with the length of the holes, and hardly with the cells.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.search.spiral import EarlierCells
from gossan.algorithms.simulation.multigrid import Path, regular_path
from gossan.algorithms.simulation.sequential import SequentialKriging, Slots
from gossan.algorithms.simulation.stencils import Stencil, StencilStore, batch_size, kriged
from gossan.algorithms.threads import chunks, run_tasks

AT_RANDOM = 50_000  # nodes on the coarse levels, all of which see the samples


class _Program(NamedTuple):
    """A path as runs of cells, and the stencils that those share."""

    runs: Integers  # a row is the first cell, the step, the count, and a shared stencil or -1
    bounds: Integers  # the first run of each batch of stencils that are not shared, and the end
    shared: Stencil  # whose neighbours count from the cell


class GridKriging(SequentialKriging):
    """`SequentialKriging` of a grid without an anisotropy field."""

    def draw(self, realization: int, values: Floats) -> None:
        """Replace the standard normal numbers of the cells, which follow the samples' values."""
        program, store = self._planned(realization)
        for batch, own in store.fetch(range(store.count)):
            runs = program.runs[program.bounds[batch] : program.bounds[batch + 1]]
            _draw_runs(runs, program.shared, own, self.samples.count, values)

    def _plan(self, random: np.random.Generator) -> tuple[_Program, StencilStore]:
        grid, slots = self.target.grid, self._slots
        assert grid, "only a grid has arrangements that recur"
        path = regular_path(self._free, self._search.ellipsoid, random, AT_RANDOM)
        earlier = EarlierCells(grid, path, self._search, self._leading.nodes, self.samples.count)
        width = min(slots.nodes, slots.width - (slots.finder.width if slots.finder else 0))
        with feedback.stage(0.0, 0.2):
            runs = earlier.runs(int(path.sweeps[-1]), width, self.samples.points)
        examples, kinds = _recurring(runs)
        own = np.flatnonzero(kinds < 0)
        singles, batches = runs[own, 0], self._batches(len(own))

        def stencil(places: Integers, slots: Slots) -> Stencil:
            cells = path.numbers[places]
            neighbors = slots.with_samples(grid.centers(cells))
            earlier.append(places, neighbors, most=slots.nodes)
            return self._solved(cells, neighbors, path)

        def shared(part: slice) -> Stencil:
            found = stencil(examples[part], Slots(width, width, None))
            origins = self.samples.count + path.numbers[examples[part], None]
            return found._replace(neighbors=found.neighbors - origins)

        def solve(batch: int) -> Stencil:
            return stencil(singles[batches[batch][0]], batches[batch][1])

        table = _joined(run_tasks(shared, chunks(len(examples), batch_size(width))), width)
        runs[:, 0], runs[:, 3] = path.numbers[runs[:, 0]], kinds
        bounds = np.array([0, *(own[part.start] for part, _ in batches[1:]), len(runs)])
        return _Program(runs, bounds, table), StencilStore(solve, len(batches), self._resources)

    def _solved(self, cells: Integers, neighbors: Integers, path: Path) -> Stencil:
        """Return a stencil that numbers nodes by their cells. An empty slot has the cell itself."""
        base, is_filled = self.samples.count, neighbors >= 0
        used, neighbors[is_filled] = np.unique(neighbors[is_filled], return_inverse=True)
        samples, nodes = used[used < base], np.r_[path.numbers[used[used >= base] - base], cells[0]]
        (solver,) = self._solvers(self.samples.points[samples], self.target.points(nodes))
        solved = solver.solve(self.target.points(cells), neighbors)
        numbers = np.where(
            is_filled, np.r_[samples, base + nodes][neighbors], base + cells[:, None]
        )
        return Stencil.of(replace(solved, neighbors=numbers.astype(np.int32)))


def _recurring(runs: Integers) -> tuple[Integers, Integers]:
    """Return the first node with each arrangement that recurs, and which each run has, or -1."""
    keys, firsts, which = np.unique(runs[:, 3], return_index=True, return_inverse=True)
    recurring = np.flatnonzero((keys != 0) & (np.bincount(which, runs[:, 2]) > 1))
    recurring, kinds = recurring[np.argsort(firsts[recurring])], np.full(len(keys), -1)
    kinds[recurring] = np.arange(len(recurring))
    return runs[firsts[recurring], 0], kinds[which]


def _joined(stencils: list[Stencil], width: int) -> Stencil:
    none = Stencil(
        np.empty((0, width), np.int64), np.empty((1, 0, width), np.float32), np.empty(0, np.float32)
    )
    return Stencil(
        *(np.concatenate(parts, axis) for axis, parts in zip((0, 1, 0), zip(none, *stencils)))
    )


@kernel
def _draw_runs(runs: Integers, shared: Stencil, own: Stencil, base: int, values: Floats) -> None:
    (offsets, weights, deviations), row = shared, 0
    for run in range(len(runs)):
        cell, step, count, kind = base + runs[run, 0], runs[run, 1], runs[run, 2], runs[run, 3]
        if kind < 0:
            values[cell] = kriged(own, 0, row, values) + own.deviations[row] * values[cell]
            row += 1
            continue
        for _ in range(count):
            total = deviations[kind] * values[np.uint64(cell)]
            # The nearest neighbour may have just been drawn, and so is waited for last.
            for slot in range(offsets.shape[1] - 1, -1, -1):
                total += weights[0, kind, slot] * values[np.uint64(cell + offsets[kind, slot])]
            values[np.uint64(cell)] = total
            cell += step
