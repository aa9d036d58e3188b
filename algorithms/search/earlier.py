"""The search for nodes that come earlier on the path of a sequential simulation.

Nodes are numbered by their place on the path. A search appends them to rows that may already
hold samples, and adds `base` to each, so that samples and nodes share one numbering.
"""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.search.neighbors import Search, reduced_metrics, squared_reach
from gossan.algorithms.search.tree import DEEPEST, Tree, build_tree, children, offset


class EarlierPoints:
    """Nodes anywhere, in a tree. Several threads may call `append` at once."""

    def __init__(self, points: Floats, search: Search, most: int, base: int) -> None:
        self._search, self._most, self._base = search, most, base
        self._points = search.ellipsoid.reduce(LocalOrigin.of(points).shift(points))
        self._tree = build_tree(self._points, np.zeros(len(points), np.int32))
        levels = [self._tree.samples.min(axis=1)]
        while len(levels[0]) > 1:
            levels.insert(0, levels[0].reshape(-1, 2).min(axis=1))
        self._earliest = np.concatenate(levels)

    def append(
        self, nodes: Integers, neighbors: Integers, metrics: Floats | None = None, most: int = 0
    ) -> None:
        """Fill the empty end of each node's row with its nearest earlier nodes, or the `most`."""
        _append_nearest(
            self._tree,
            self._earliest,
            self._points,
            nodes,
            reduced_metrics(self._search, metrics),
            squared_reach(self._search),
            most or self._most,
            self._base,
            neighbors,
        )


@inline
def free_slots(neighbors: Integers, row: int, most: int) -> tuple[int, int]:
    """Return where the slots of a row that nodes may take start and stop."""
    start = 0
    while start < neighbors.shape[1] and neighbors[row, start] >= 0:
        start += 1
    return start, min(start + most, neighbors.shape[1])


@kernel
def _append_nearest(
    tree: Tree,
    earliest: Integers,
    points: Floats,
    nodes: Integers,
    metrics: Floats | None,
    reach: float,
    most: int,
    base: int,
    neighbors: Integers,
) -> None:
    """Walk the tree, nearer half first, past every branch whose `earliest` node is too late."""
    leaves, members, boxes, _ = tree
    first_leaf = len(boxes) // 2
    distances = np.empty(neighbors.shape[1])  # of the nodes in the row, which are kept sorted
    branches, gaps = np.empty(DEEPEST, np.int64), np.empty(DEEPEST)
    for row in range(len(nodes)):
        node = nodes[row]
        x, y, z = points[node, 0], points[node, 1], points[node, 2]
        start, stop = free_slots(neighbors, row, most)
        filled, bound = start, reach
        branches[0], gaps[0], waiting = 0, 0.0, int(stop > start)
        while waiting:
            waiting -= 1
            branch = branches[waiting]
            if gaps[waiting] > bound or earliest[branch] >= node:
                continue
            if branch < first_leaf:
                near, far, to_near, to_far = children(boxes, branch, metrics, row, x, y, z)
                branches[waiting], branches[waiting + 1] = far, near
                gaps[waiting], gaps[waiting + 1] = to_far, to_near
                waiting += 2
                continue
            leaf = branch - first_leaf
            for member in range(members.shape[1]):
                dx, dy = leaves[leaf, 0, member] - x, leaves[leaf, 1, member] - y
                dx, dy, dz = offset(metrics, row, dx, dy, leaves[leaf, 2, member] - z)
                distance = dx * dx + dy * dy + dz * dz
                if not (distance < bound) & (members[leaf, member] < node):
                    continue
                filled = min(filled + 1, stop)
                slot = filled - 1
                while slot > start and distances[slot - 1] > distance:
                    neighbors[row, slot] = neighbors[row, slot - 1]
                    distances[slot] = distances[slot - 1]
                    slot -= 1
                neighbors[row, slot], distances[slot] = base + members[leaf, member], distance
                if filled == stop:
                    bound = distances[stop - 1]
