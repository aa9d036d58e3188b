"""Random paths that visit a target from coarse to fine (Tran 1994).

The first nodes lie far apart, so a small neighbourhood still reproduces long ranges. Spacing is
measured in the variogram's anisotropy.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target

_ABOUT_EQUAL = 1.5  # axes whose spacings differ by less are coarsened together
_SWEEP_DIVISOR = 8
_FINEST_HALVING = 20


@dataclass(frozen=True)
class Level:
    """The path up to place `stop` lies on one lattice, with these `strides` in cells."""

    stop: int
    strides: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Path:
    """The `numbers` of a target's active locations, in the order of their visits.

    The path is a series of sweeps, which start at the places in `sweeps`. Each takes a random
    scatter of nodes, an eighth as many as are done, in the target's own order, so that
    consecutive nodes lie close in space and in memory. Only a grid has `levels`.
    """

    numbers: Integers
    sweeps: Integers
    levels: tuple[Level, ...]


def multigrid_path(target: Target, anisotropy: Ellipsoid, random: np.random.Generator) -> Path:
    """Return a random path through a target that has an active location."""
    if grid := target.grid:
        lattices = _lattices(grid, anisotropy)
        groups = list(_cells_by_level(grid, target.active, lattices, random))
    else:
        lattices, points = [], target.points()
        reduced = anisotropy.reduce(LocalOrigin.of(points).shift(points))
        groups = [target.active[rows] for rows in _points_by_level(reduced, random)]
    numbers = np.concatenate([random.permutation(group) for group in groups])
    stops, sweeps = np.cumsum([len(group) for group in groups]).tolist(), [0]
    for stop in stops:
        while (start := sweeps[-1]) < stop:
            sweeps.append(min(stop, start + 1 + start // _SWEEP_DIVISOR))
            numbers[start : sweeps[-1]].sort()
    return Path(numbers, np.array(sweeps), tuple(map(Level, stops, lattices)))


def regular_path(
    target: Target, anisotropy: Ellipsoid, random: np.random.Generator, at_random: int
) -> Path:
    """Return a path through a grid that is random only on its levels of few nodes.

    After about `at_random` nodes, each sweep takes a whole shifted copy of the lattice before, in
    order, so that the same arrangements of earlier nodes recur.
    """
    grid = target.grid
    assert grid, "only a grid has lattices"
    lattices, anchor = _lattices(grid, anisotropy), random.integers(grid.counts)
    cells = np.arange(grid.size, dtype=np.min_scalar_type(-grid.size)).reshape(grid.shape)
    active = np.ones(grid.shape, bool) if target.mask is None else target.mask.reshape(grid.shape)

    def copy_of(strides: tuple[int, ...], shift: tuple[int, ...]) -> Integers:
        window = tuple(map(slice, (anchor + shift) % strides, grid.counts, strides))[::-1]
        return cells[window][active[window]]

    groups, starts = [random.permutation(copy_of(lattices[0], (0, 0, 0)))], [0]
    for coarse, fine in zip(lattices, lattices[1:]):
        _, *shifts = product(*(range(0, whole, half) for whole, half in zip(coarse, fine)))
        shifts.sort(key=np.count_nonzero, reverse=True)  # the farthest from earlier nodes first
        group = np.concatenate([copy_of(coarse, shift) for shift in shifts])
        if (done := sum(map(len, groups))) + len(group) <= at_random:
            group, starts = random.permutation(group), [0, done + len(group)]
        groups.append(group)
    stops = np.cumsum([len(group) for group in groups]).tolist()
    return Path(
        np.concatenate(groups, dtype=np.int64), np.array(starts), tuple(map(Level, stops, lattices))
    )


def _lattices(grid: Grid, anisotropy: Ellipsoid) -> list[tuple[int, ...]]:
    """Return strides from coarse to fine; going up, the axes of the closest spacing double."""
    strides = np.ones(3, np.int64)
    lattices = [tuple(strides.tolist())]
    while (unfinished := 2 * strides < grid.counts).any():
        spacing = np.where(unfinished, anisotropy.distance(grid.steps) * strides, np.inf)
        strides[spacing < _ABOUT_EQUAL * (1 - 1e-9) * spacing.min()] *= 2
        lattices.append(tuple(strides.tolist()))
    return lattices[::-1]


def _cells_by_level(
    grid: Grid, cells: Integers, lattices: list[tuple[int, ...]], random: np.random.Generator
) -> Iterator[Integers]:
    levels, anchor = np.empty(grid.shape, np.int8), random.integers(grid.counts)
    for level, strides in reversed(list(enumerate(lattices))):
        x, y, z = (slice(at % stride, None, stride) for at, stride in zip(anchor, strides))
        levels[z, y, x] = level
    of_cells = levels.ravel()[cells]
    return (cells[of_cells == level] for level in range(len(lattices)))


def _points_by_level(points: Floats, random: np.random.Generator) -> Iterator[Integers]:
    """Halve a mesh of boxes again and again, and take a point from each box that has none yet."""
    order = random.permutation(len(points))
    unit = (points[order] - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1.0)
    taken = np.zeros(len(points), bool)
    for halving in range(1, _FINEST_HALVING):
        boxes = np.floor(unit * (2**halving - 0.01)).astype(np.int64) @ [1, 2**20, 2**40]
        # The first point of a box is the first of its part too, so earlier choices recur.
        firsts = np.unique(boxes, return_index=True)[1]
        if 2 * len(firsts) > len(points):
            break
        yield order[firsts[~taken[firsts]]]
        taken[firsts] = True
    yield order[~taken]
