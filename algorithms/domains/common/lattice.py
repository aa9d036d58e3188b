"""Evaluating a costly function on a large grid: coarsely everywhere, and finely where it matters.

Lattices are anchored to the whole grid, so each piece of it gets the one-process answer.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback, limits
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.domains.common.interpolation import Function
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import BATCH, Target, TargetLike
from gossan.algorithms.threads import chunks, run_tasks

VALUES = limits.Limit(
    "stored values (cells times rocks)", 2_000_000_000, "Use larger cells, or more MPI ranks."
)
_SMALL_GRID = 100_000  # cells, all of which are worth evaluating
_WIDEST_STRIDE = 4
_MISS = 0.012  # in a probability, by interpolation from a lattice of twice the stride
_JUMP = 0.6  # in a probability, from a node to the next or to a sample beside it


@dataclass(frozen=True, eq=False)
class Region:
    """A target and, if it is a grid, the whole grid that it is a piece of."""

    target: Target
    whole: Grid | None = None

    @classmethod
    def of(cls, locations: Region | TargetLike) -> Region:
        """Accept a region, or anything that makes a target."""
        if isinstance(locations, Region):
            return locations
        target = Target.of(locations)
        return cls(target, target.grid)

    @property
    def window(self) -> tuple[Integers, Integers]:
        """The piece's first cell in the whole grid, and its counts, along x, y and z."""
        piece = self.target.grid
        assert piece and self.whole, "only a grid has a window"
        start = np.rint(self.whole.to_cells([piece.origin])[0]).astype(np.int64)
        return start, np.array(piece.counts)

    def nodes(self, strides: Integers, first: Integers, counts: Integers) -> Grid:
        """Return the grid centred on every so many cells of the whole, from cell `first`."""
        assert self.whole, "only a grid has nodes"
        origin = self.whole.to_world(first + 0.5 - strides / 2)
        return Grid(origin, self.whole.cell_size * strides, counts, self.whole.axes)


@dataclass(frozen=True, eq=False)
class Refinement:
    """Where a function may be interpolated in place of being evaluated.

    Attributes
    ----------
    reach
        The spacing of the holes in each direction. No lattice has steps over half as long.
    chances
        Turns (variables, ...) values into the probabilities, (any, ...), that they decide.
    samples
        Points at which the function may hide a feature smaller than the lattice.
    """

    reach: Ellipsoid
    chances: Callable[[Array], Array]
    samples: Floats


def evaluate(
    function: Function, variables: int, region: Region, refinement: Refinement | None = None
) -> Floats:
    """Return float32 values, (variables, locations), with NaN where the target is masked."""
    target, whole = region.target, region.whole
    VALUES.check(variables * target.size)
    if refinement and target.grid and whole and whole.size > _SMALL_GRID:
        longest = np.clip(0.5 / refinement.reach.distance(whole.steps), 1, _WIDEST_STRIDE)
        strides = np.where(np.array(whole.counts) > 8, 2 ** np.log2(longest).astype(np.int64), 1)
        if strides.max() > 1:
            return _refined(function, variables, region, refinement, strides)
    values = np.full((variables, target.size), np.nan, np.float32)
    _fill(values, function, target, target.active)
    return values


def _refined(
    function: Function, variables: int, region: Region, refinement: Refinement, strides: Integers
) -> Floats:
    """Halve the strides in turn, evaluating only beside the nodes that gave trouble."""
    assert region.whole
    start, counts = region.window
    # Trouble reaches less than three strides, so that margin hides the edges of a piece.
    period, margin = np.where(strides > 1, 2 * strides, 1), 3 * strides.max()
    first = np.maximum(start - margin, 0) // period * period
    last = -(-(np.minimum(start + counts + margin, region.whole.counts) - 1) // period) * period
    piece: tuple = (..., *map(slice, (start - first)[::-1], (start - first + counts)[::-1]))
    at_samples = np.empty((variables, len(refinement.samples)), np.float32)
    with feedback.stage(0.0, 0.05):
        _fill(at_samples, function, Target(refinement.samples), np.arange(at_samples.shape[1]))
    sample_chances = refinement.chances(at_samples)

    nodes = region.nodes(strides, first, (last - first) // strides + 1)
    values: Floats = np.empty((variables, *nodes.shape), np.float32)
    with feedback.stage(0.05, 0.2):
        _fill(values, function, Target(nodes), np.arange(nodes.size))
    known = np.ones(nodes.shape, bool)
    guess = _doubled(values[_every_other(strides)], strides)
    for _ in range(int(np.log2(strides.max()))):
        chances = refinement.chances(values)
        troubled = _troubled(chances, refinement.chances(guess))
        feedback.checkpoint()
        cells = nodes.locate(refinement.samples)
        beside = chances.reshape(len(chances), -1)[:, cells]
        missed = (np.abs(sample_chances - beside) > _JUMP).any(axis=0) & (cells >= 0)
        troubled.flat[cells[missed]] = True

        guess, known = _doubled(values, strides), _thinned(known, strides)
        feedback.checkpoint()
        around = np.where(strides > 1, 3, 1)[::-1]
        wanted = ndimage.maximum_filter(_thinned(troubled, strides), around) & ~known
        strides = np.maximum(strides // 2, 1)
        nodes = region.nodes(strides, first, wanted.shape[::-1])
        finest = strides.max() == 1
        if finest:
            active = np.zeros_like(wanted)
            mask = region.target.mask
            active[piece] = True if mask is None else mask.reshape(counts[::-1])
            wanted &= active
        values, known = guess if finest else guess.copy(), known | wanted
        with feedback.stage(*((0.5, 1.0) if finest else (0.2, 0.5))):
            _fill(values, function, Target(nodes), np.flatnonzero(wanted))
    values = np.ascontiguousarray(values[piece]).reshape(variables, -1)
    if region.target.mask is not None:
        values[:, ~region.target.mask] = np.nan
    return values


def _fill(values: Floats, function: Function, target: Target, numbers: Integers) -> None:
    rows = values.reshape(len(values), -1)

    def fill_batch(batch: slice) -> None:
        rows[:, numbers[batch]] = function(target.points(numbers[batch])).T

    run_tasks(fill_batch, chunks(len(numbers), BATCH))


def _troubled(chances: Array, guessed: Array) -> Booleans:
    """Return the nodes that were guessed badly, or that differ sharply from a neighbour."""
    chances, guessed = np.nan_to_num(chances, nan=-1.0), np.nan_to_num(guessed, nan=-1.0)
    troubled: Booleans = np.asarray((np.abs(chances - guessed) > _MISS).any(axis=0))
    for axis in range(3):
        jumps = (np.abs(np.diff(chances, axis=axis + 1)) > _JUMP).any(axis=0)
        for side in (slice(None, -1), slice(1, None)):
            troubled[(slice(None),) * axis + (side,)] |= jumps
    return troubled


def _every_other(strides: Integers) -> tuple:
    return (..., *(slice(None, None, 2 if stride > 1 else 1) for stride in strides[::-1]))


def _thinned(flags: Booleans, strides: Integers) -> Booleans:
    """Return the flags on the next finer lattice, whose new nodes have none."""
    finer = np.zeros(np.where(strides[::-1] > 1, 2 * np.array(flags.shape) - 1, flags.shape), bool)
    finer[_every_other(strides)] = flags
    return finer


def _doubled(values: Floats, strides: Integers) -> Floats:
    """Return the values interpolated linearly onto the next finer lattice."""
    for axis in -1 - np.flatnonzero(strides > 1):
        shape = list(values.shape)
        shape[axis] = 2 * shape[axis] - 1
        coarse, values = np.moveaxis(values, axis, 0), np.empty(shape, np.float32)
        fine = np.moveaxis(values, axis, 0)
        fine[::2] = coarse
        np.add(coarse[:-1], coarse[1:], out=fine[1::2])
        fine[1::2] *= 0.5
    return values
