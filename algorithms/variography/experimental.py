"""Experimental variograms of scattered samples and of grids (Deutsch and Journel 1998)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers, as_points, complete_rows
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.limits import Limit
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import run_tasks
from gossan.algorithms.variography.blocks import Blocks
from gossan.algorithms.variography.directions import Direction, Lags
from gossan.algorithms.variography.measures import SUMS, Experimental, Variables, reversed_pairs
from gossan.algorithms.variography.pair_sums import class_sums

MOST_IN_FULL = 75_000  # samples whose every pair is affordable
_LEAST_IN_SUBSET = 5_000
_CLASSES = Limit("classes of lag", 20_000, "Use fewer lags or directions, or less lag tolerance.")


def experimental_variogram(
    points: ArrayLike,
    values: ArrayLike,
    lags: Lags,
    directions: Sequence[Direction] = (Direction(),),
    *,
    measure: str = "Variogram",
    groups: ArrayLike | None = None,
    field: AnisotropyField | None = None,
    subsets: int = 1,
) -> Experimental:
    """Return a measure in each direction and class of lag, from every pair of distinct points.

    Parameters
    ----------
    values
        (n,), with NaN for a sample to leave out. A variogram of (n, columns) is the sum of the
        columns' variograms, which for indicators is the multiphase variogram. A cross variogram
        takes two columns.
    groups
        If given, only pairs within a group count: holes for a down-hole variogram, or domains.
    field
        If given, directions follow it: north stands for its major axis at each sample, and up
        for its minor axis (Caixeta 2020).
    subsets
        The samples are dealt at random into this many subsets, and paired within each, which
        takes that many times less work. Every sample still counts alike, so the error is far
        below that of dropping samples. See `subsets_for`.

    Examples
    --------
    >>> line = experimental_variogram([[0, 0], [1, 0], [2, 0]], [1, 3, 2], Lags(1, 2))
    >>> line.values.tolist(), line.pairs.tolist()
    ([[nan, 1.25, 0.5]], [[0, 2, 1]])
    """
    points = as_points(points, "samples")
    _CLASSES.check((lags.count + 2 * lags.half_width / lags.size) * len(directions))
    variables = Variables.of(values, len(points), measure)
    points, labels = points[variables.known], None
    if groups is not None:
        labels = np.unique(np.asarray(groups)[variables.known], return_inverse=True)[1]
    columns, turns = variables.columns[variables.known], field.turns(points) if field else None

    def sums_within(rows: Integers) -> Floats:
        blocks = Blocks.of(points[rows], lags.reach, None if labels is None else labels[rows])
        frames = None if turns is None else turns[rows]
        return class_sums(blocks, columns[rows], variables.measure, lags, directions, frames)

    sums = np.sum([sums_within(rows) for rows in feedback.stages(_dealt(len(points), subsets))], 0)
    senseless = [each.azimuth_tolerance >= 90 for each in directions]
    sums[senseless] = (sums + reversed_pairs(sums))[senseless] / 2
    return variables.experimental(sums)


def gridded_variogram(
    grid: Grid, values: ArrayLike, steps: ArrayLike, count: int, *, measure: str = "Variogram"
) -> Experimental:
    """Return a measure between cells 1 to `count` times each (i, j, k) step apart, as gam does."""
    steps = np.asarray(steps, dtype=np.int64).reshape(-1, 3)
    _CLASSES.check(count * len(steps))
    if not steps.any(axis=1).all():
        raise InputError("A step of 0, 0, 0 cells has no direction. Remove it.")
    variables = Variables.of(values, grid.size, measure)
    cells, known = variables.columns.reshape(*grid.shape, -1), variables.known.reshape(grid.shape)

    def sums_at(offset: Integers) -> Floats:
        if (np.abs(offset) >= grid.counts).any():
            return np.zeros(SUMS)
        tails, heads = (
            tuple(slice(max(shift, 0), shift if shift < 0 else None) for shift in way[::-1])
            for way in (-offset, offset)
        )
        both, length = known[tails] & known[heads], float(np.linalg.norm(offset @ grid.steps))
        return variables.sums_of(cells[tails][both], cells[heads][both], length)

    sums = run_tasks(sums_at, [step * lag for step in steps for lag in range(1, count + 1)])
    return variables.experimental(np.reshape(sums, (len(steps), count, SUMS)))


def subsets_for(count: int) -> int:
    """Return into how many subsets to deal this many samples, to bound the work of pairing them.

    The square of the count would keep the pairs constant, but not the time: in a thinner subset
    the blocks are wider, and fewer pairs can be passed over.

    >>> subsets_for(75_000), subsets_for(250_000), subsets_for(10_000_000)
    (1, 18, 2000)
    """
    return max(min(math.ceil((count / MOST_IN_FULL) ** 2.4), count // _LEAST_IN_SUBSET), 1)


def _dealt(count: int, subsets: int) -> list[Integers]:
    """Return the rows of each subset, the same at every call."""
    if not 1 <= subsets <= count:
        raise InputError(f"{count:,} samples cannot be dealt into {subsets:,} subsets.")
    return list(map(np.sort, np.array_split(stream(0, "subsets").permutation(count), subsets)))


def thinned(values: Floats, most: int) -> Floats:
    """Return the values with NaN in place of all but `most` of them, drawn at random."""
    known = np.flatnonzero(complete_rows(values))
    if len(known) <= most:
        return values
    kept, result = stream(0, "thinning").choice(known, most, False), np.full(values.shape, np.nan)
    result[kept] = values[kept]
    return result
