"""The kernel that finds neighbours under quotas per octant and per hole, or with some withheld."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.search.tree import (
    MIXED,
    Tree,
    box_distance,
    insert_sorted,
    octant_of,
    octants_touched,
    offset,
    precedes,
    squared_length,
)


class Rules(NamedTuple):
    """Which samples a target may take."""

    per_octant: int
    per_hole: int
    holes: Integers  # of each sample, from 0
    groups: Integers  # of each sample; a target takes none from the group withheld from it
    buffer: float  # a target takes none closer than this, in world units
    to_world: Floats  # takes an offset in the tree's space back to world units


@kernel
def find_under_quotas(
    tree: Tree,
    samples: Floats,
    targets: Floats,
    metrics: Floats | None,
    reach: float,
    rules: Rules,
    withheld: Integers,
    neighbors: Integers,
) -> None:
    """Take samples from the nearest outward, passing over those that the rules exclude.

    Nodes and samples wait in one queue by distance. A node that lies wholly in full octants or
    in a full hole is dropped unopened, so a densely sampled hole costs little.
    """
    points, members, boxes, node_holes = tree
    per_octant, per_hole, holes, groups, buffer, to_world = rules
    wanted = neighbors.shape[1]
    nodes, first_leaf = len(boxes), len(boxes) // 2
    keys = np.empty(nodes + members.size)
    entries = np.empty(nodes + members.size, np.int64)  # a node, or `nodes` plus a sample
    in_octant, in_hole = np.zeros(8, np.int64), np.zeros(len(samples), np.int32)
    for target in range(len(targets)):
        x, y, z = targets[target, 0], targets[target, 1], targets[target, 2]
        in_octant[:] = 0
        open_octants, count = 0xFF, 0
        waiting = _push(keys, entries, 0, 0.0, 0)
        while waiting and count < wanted and open_octants:
            entry = entries[0]
            waiting = _pop(keys, entries, waiting)
            if entry >= nodes:
                sample = entry - nodes
                dx, dy, dz = samples[sample, 0] - x, samples[sample, 1] - y, samples[sample, 2] - z
                octant = octant_of(offset(metrics, target, dx, dy, dz))
                if in_octant[octant] == per_octant or in_hole[holes[sample]] == per_hole:
                    continue
                insert_sorted(neighbors, target, count, sample)
                count += 1
                in_hole[holes[sample]] += 1
                in_octant[octant] += 1
                if in_octant[octant] == per_octant:
                    open_octants &= ~(1 << octant)
                continue
            if node_holes[entry] != MIXED and in_hole[node_holes[entry]] == per_hole:
                continue
            if not octants_touched(boxes, entry, metrics, target, x, y, z) & open_octants:
                continue
            if entry < first_leaf:
                for child in range(2 * entry + 1, 2 * entry + 3):
                    distance = box_distance(boxes, child, metrics, target, x, y, z)
                    if distance <= reach:
                        waiting = _push(keys, entries, waiting, distance, child)
                continue
            leaf = entry - first_leaf
            for slot in range(points.shape[2]):
                sample = members[leaf, slot]
                dx, dy = points[leaf, 0, slot] - x, points[leaf, 1, slot] - y
                dz = points[leaf, 2, slot] - z
                if groups[sample] == withheld[target] or in_hole[holes[sample]] == per_hole:
                    continue
                if buffer > 0 and squared_length(offset(to_world, 0, dx, dy, dz)) < buffer * buffer:
                    continue
                seen = offset(metrics, target, dx, dy, dz)
                if squared_length(seen) <= reach and open_octants >> octant_of(seen) & 1:
                    waiting = _push(keys, entries, waiting, squared_length(seen), nodes + sample)

        for slot in range(count):
            in_hole[holes[neighbors[target, slot]]] = 0
        for slot in range(count, wanted):
            neighbors[target, slot] = -1


@inline
def _push(keys: Floats, entries: Integers, size: int, key: float, entry: int) -> int:
    """Add to a binary heap, and return its new size."""
    slot = size
    while slot:
        parent = (slot - 1) >> 1
        if not precedes(key, entry, keys[parent], entries[parent]):
            break
        keys[slot], entries[slot] = keys[parent], entries[parent]
        slot = parent
    keys[slot], entries[slot] = key, entry
    return size + 1


@inline
def _pop(keys: Floats, entries: Integers, size: int) -> int:
    """Remove the first of a binary heap, and return its new size."""
    size -= 1
    key, entry = keys[size], entries[size]
    slot, child = 0, 1
    while child < size:
        child += precedes(keys[child + 1], entries[child + 1], keys[child], entries[child])
        if not precedes(keys[child], entries[child], key, entry):
            break
        keys[slot], entries[slot] = keys[child], entries[child]
        slot, child = child, 2 * child + 1
    keys[slot], entries[slot] = key, entry
    return size
