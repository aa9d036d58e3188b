"""The kernel that finds the k nearest samples of each of a run of targets."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.search.tree import DEEPEST, LEAF_SIZE, Tree, children, offset


@kernel
def find_nearest(
    tree: Tree,
    samples: Floats,
    targets: Floats,
    metrics: Floats | None,
    reach: float,
    neighbors: Integers,
) -> None:
    """Fill each row of `neighbors` with the nearest samples within the squared distance `reach`.

    Consecutive targets are usually close, so each starts from the neighbours of the one before
    and swaps the few that it must. Ties go to the lower sample number, which makes the result
    independent of that start.
    """
    points, members, boxes, _ = tree
    wanted = neighbors.shape[1]
    first_leaf = len(boxes) // 2
    chosen = np.empty(wanted, np.int32)  # in ascending order
    distances = np.empty(wanted)
    is_chosen = np.zeros(len(samples), np.bool_)
    in_leaf = np.empty(LEAF_SIZE)
    stack, stack_distances = np.empty(DEEPEST, np.int64), np.empty(DEEPEST)
    count = 0
    for target in range(len(targets)):
        x, y, z = targets[target, 0], targets[target, 1], targets[target, 2]
        kept = 0
        for slot in range(count):
            sample = chosen[slot]
            dx, dy, dz = samples[sample, 0] - x, samples[sample, 1] - y, samples[sample, 2] - z
            dx, dy, dz = offset(metrics, target, dx, dy, dz)
            chosen[kept], distances[kept] = sample, dx * dx + dy * dy + dz * dz
            if distances[kept] <= reach:
                kept += 1
            else:
                is_chosen[sample] = False
        count = kept
        worst, bound = _farthest(distances) if count == wanted else (0, reach)

        stack[0], stack_distances[0], depth = 0, 0.0, 1
        while depth:
            depth -= 1
            node = stack[depth]
            if stack_distances[depth] > bound:
                continue
            if node < first_leaf:
                near, far, to_near, to_far = children(boxes, node, metrics, target, x, y, z)
                stack[depth], stack_distances[depth] = far, to_far
                depth += to_far <= bound
                stack[depth], stack_distances[depth] = near, to_near
                depth += to_near <= bound
                continue
            leaf = node - first_leaf
            for slot in range(points.shape[2]):
                dx, dy = points[leaf, 0, slot] - x, points[leaf, 1, slot] - y
                dx, dy, dz = offset(metrics, target, dx, dy, points[leaf, 2, slot] - z)
                in_leaf[slot] = dx * dx + dy * dy + dz * dz
            for slot in range(points.shape[2]):
                sample, distance = members[leaf, slot], in_leaf[slot]
                if not (distance <= bound) & (not is_chosen[sample]):
                    continue
                if count < wanted:
                    worst = count
                    count += 1
                elif distance == bound and sample > chosen[worst]:
                    continue
                else:
                    is_chosen[chosen[worst]] = False
                is_chosen[sample] = True
                _replace(chosen, distances, count, worst, sample, distance)
                if count == wanted:
                    worst, bound = _farthest(distances)

        for slot in range(wanted):
            neighbors[target, slot] = chosen[slot] if slot < count else -1


@inline
def _farthest(distances: Floats) -> tuple[int, float]:
    worst, bound = 0, distances[0]
    for slot in range(1, len(distances)):
        if distances[slot] >= bound:
            worst, bound = slot, distances[slot]
    return worst, bound


@inline
def _replace(
    chosen: Integers, distances: Floats, count: int, slot: int, sample: int, distance: float
) -> None:
    """Drop what is in `slot`, and put the sample where it keeps `chosen` in order."""
    while slot > 0 and chosen[slot - 1] > sample:
        chosen[slot], distances[slot] = chosen[slot - 1], distances[slot - 1]
        slot -= 1
    while slot + 1 < count and chosen[slot + 1] < sample:
        chosen[slot], distances[slot] = chosen[slot + 1], distances[slot + 1]
        slot += 1
    chosen[slot], distances[slot] = sample, distance
