"""Samples in small compact blocks, so that a search for pairs can pass over whole blocks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Callable, NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.lanes import WIDTH
from gossan.algorithms.threads import chunks, run_tasks

MOST_IN_BLOCK = 64
_NOWHERE = 1e100
_PAIRS_PER_TASK = 50_000_000
_LEAST_TASKS = 8
_TASKS_HELD = 32  # whose sums are in memory at once


class Blocks(NamedTuple):
    """Each block fills whole packs of `WIDTH` places; a spare place is out of every reach.

    A fourth coordinate sets the samples of different groups out of each other's reach too.
    """

    packs: Floats  # (packs, 4, WIDTH) coordinates
    rows: Integers  # the sample in each place
    starts: Integers  # each block's first place
    stops: Integers
    centers: Floats
    radii: Floats

    @classmethod
    def of(cls, points: Floats, reach: float, groups: Integers | None = None) -> Blocks:
        """Arrange points between which pairs up to `reach` long are wanted."""
        apart = np.zeros(len(points)) if groups is None else 2.0 * reach * groups
        points = np.column_stack([LocalOrigin.of(points).shift(points), apart])
        tree = cKDTree(points, MOST_IN_BLOCK, balanced_tree=False)
        sizes = np.array(list(_leaf_sizes(tree.tree)))
        padded = -(-sizes // WIDTH) * WIDTH
        firsts, starts = np.cumsum(sizes) - sizes, np.cumsum(padded) - padded
        places = np.arange(len(points)) + np.repeat(starts - firsts, sizes)
        points = points[tree.indices]
        centers = (np.minimum.reduceat(points, firsts) + np.maximum.reduceat(points, firsts)) / 2
        distances = np.linalg.norm(points - np.repeat(centers, sizes, axis=0), axis=1)
        placed, rows = np.zeros((padded.sum(), 4)), np.zeros(padded.sum(), np.int64)
        placed[:, 3] = _NOWHERE
        placed[places], rows[places] = points, tree.indices
        packs = np.ascontiguousarray(placed.reshape(-1, WIDTH, 4).transpose(0, 2, 1))
        radii = np.maximum.reduceat(distances, firsts) + 1e-6 * reach
        return cls(packs, rows, starts, starts + sizes, centers, radii)

    def total(self, sums_from: Callable[[Integers], Floats]) -> Floats:
        """Return the total of `sums_from(block numbers)` over all blocks, on every core."""
        blocks = np.arange(len(self.starts))
        count = min(max(len(self.rows) ** 2 // _PAIRS_PER_TASK, _LEAST_TASKS), len(blocks))
        tasks = [blocks[first::count].copy() for first in range(count)]
        waves = feedback.stages(chunks(count, _TASKS_HELD))
        return np.asarray(sum(np.sum(run_tasks(sums_from, tasks[wave]), axis=0) for wave in waves))


def _leaf_sizes(root: Any) -> Iterator[int]:
    nodes = [root]
    while nodes:
        node = nodes.pop()
        if node.lesser is None:  # a leaf of coincident points may be of any size
            yield from (part.stop - part.start for part in chunks(node.children, MOST_IN_BLOCK))
        else:
            nodes += [node.greater, node.lesser]


@inline
def within_reach(centers: Floats, radii: Floats, one: int, other: int, reach: float) -> bool:
    """Whether two blocks may hold a pair that is no longer than `reach`."""
    square = 0.0
    for axis in range(4):
        square += (centers[one, axis] - centers[other, axis]) ** 2
    return bool(square <= (reach + radii[one] + radii[other]) ** 2)
