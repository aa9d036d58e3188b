"""The kernel that finds neighbours when the only quota is per octant.

It gives what `quotas.find_under_quotas` would, several times faster: each octant's nearest samples
can be found independently, depth first, starting from those of the target before.
"""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.search.tree import (
    DEEPEST,
    Tree,
    children,
    insert_sorted,
    octant_of,
    octants_touched,
    offset,
    precedes,
    squared_length,
)

_EMPTY = 2**31 - 1


@kernel
def find_by_octant(
    tree: Tree,
    samples: Floats,
    targets: Floats,
    metrics: Floats | None,
    reach: float,
    per_octant: int,
    neighbors: Integers,
) -> None:
    """Fill each row of `neighbors` with the nearest among each octant's nearest samples."""
    points, members, boxes, _ = tree
    first_leaf, last = len(boxes) // 2, per_octant - 1
    held = np.full((8, per_octant), _EMPTY, np.int32)  # each octant's, the nearest first
    distances, earlier = np.empty((8, per_octant)), np.empty(8 * per_octant, np.int32)
    stack, gaps, taken = np.empty(DEEPEST, np.int64), np.empty(DEEPEST), np.empty(8, np.int64)
    for target in range(len(targets)):
        x, y, z = targets[target, 0], targets[target, 1], targets[target, 2]
        for octant in range(8):
            for slot in range(per_octant):
                earlier[octant * per_octant + slot] = held[octant, slot]
                held[octant, slot], distances[octant, slot] = _EMPTY, reach
        for slot in range(len(earlier)):
            sample = earlier[slot]
            if sample != _EMPTY:
                dx, dy, dz = samples[sample, 0] - x, samples[sample, 1] - y, samples[sample, 2] - z
                lag = offset(metrics, target, dx, dy, dz)
                _offer(held, distances, octant_of(lag), squared_length(lag), sample)

        stack[0], gaps[0], depth = 0, 0.0, 1
        while depth:
            depth -= 1
            node, wanting = stack[depth], 0
            for octant in range(8):
                wanting |= (gaps[depth] <= distances[octant, last]) << octant
            if not (wanting and wanting & octants_touched(boxes, node, metrics, target, x, y, z)):
                continue
            if node < first_leaf:
                near, far, to_near, to_far = children(boxes, node, metrics, target, x, y, z)
                stack[depth], stack[depth + 1] = far, near
                gaps[depth], gaps[depth + 1] = to_far, to_near
                depth += 2
                continue
            leaf = node - first_leaf
            for slot in range(points.shape[2]):
                dx, dy = points[leaf, 0, slot] - x, points[leaf, 1, slot] - y
                lag = offset(metrics, target, dx, dy, points[leaf, 2, slot] - z)
                octant, distance = octant_of(lag), squared_length(lag)
                if distance <= distances[octant, last]:
                    _offer(held, distances, octant, distance, members[leaf, slot])

        taken[:] = 0
        for count in range(neighbors.shape[1]):
            best, nearest, sample = 0, np.inf, _EMPTY
            for octant in range(8):
                slot = taken[octant]
                if slot < per_octant and precedes(
                    distances[octant, slot], held[octant, slot], nearest, sample
                ):
                    best, nearest, sample = octant, distances[octant, slot], held[octant, slot]
            if sample == _EMPTY:
                neighbors[target, count:] = -1
                break
            taken[best] += 1
            insert_sorted(neighbors, target, count, sample)


@inline
def _offer(held: Integers, distances: Floats, octant: int, distance: float, sample: int) -> None:
    """Put a sample in its place among an octant's nearest, if it belongs there and is not yet."""
    slots = place = held.shape[1]
    while place and precedes(
        distance, sample, distances[octant, place - 1], held[octant, place - 1]
    ):
        place -= 1
    if place < slots and not (place and held[octant, place - 1] == sample):
        for slot in range(slots - 1, place, -1):
            held[octant, slot] = held[octant, slot - 1]
            distances[octant, slot] = distances[octant, slot - 1]
        held[octant, place], distances[octant, place] = sample, distance
