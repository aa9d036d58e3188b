"""Distances along a graph of neighbouring points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from gossan.algorithms import feedback, limits
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.search.neighbors import NeighborSearch, Search

_DISTANCES = limits.Limit("landmark distances", 500_000_000, "Use fewer landmarks or nodes.")


@dataclass(frozen=True, eq=False)
class Graph:
    """Nodes joined by links that run both ways; `lengths` is the symmetric sparse matrix."""

    lengths: sparse.csr_matrix

    @classmethod
    def of_links(cls, count: int, links: Integers, lengths: Floats) -> Graph:
        """Join `count` nodes by the (n, 2) links that `distinct_links` gives."""
        # A sparse matrix takes a length of zero for no link.
        positive = np.maximum(lengths, np.finfo(np.float64).tiny)
        one_way = sparse.csr_matrix((positive, tuple(links.T)), shape=(count, count))
        return cls(one_way + one_way.T)

    @classmethod
    def of_nearest(cls, points: ArrayLike, neighbors: int) -> Graph:
        """Join each point to its nearest, by straight lines."""
        points = as_points(points)
        finder = NeighborSearch(points, Search(max_neighbors=neighbors + 1))
        links = distinct_links(finder.find(points))
        lengths = np.linalg.norm(points[links[:, 0]] - points[links[:, 1]], axis=1)
        return cls.of_links(len(points), links, lengths)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return int(self.lengths.shape[0])

    def components(self) -> Integers:
        """Return, from 0, the connected part that each node belongs to."""
        return csgraph.connected_components(self.lengths, directed=False)[1]

    def distances_from(self, node: int) -> Floats:
        """Return the length of the shortest path to every node (Dijkstra 1959)."""
        return csgraph.dijkstra(self.lengths, indices=node)

    def landmarks(self, count: int) -> tuple[Integers, Floats]:
        """Return well-spread nodes, and the (landmarks, nodes) distances from them.

        Each is the node farthest from those before it, so there is no seed.
        """
        if parts := self.components().max():
            raise InputError(f"The points form {parts + 1:,} groups with no path between them.")
        count = min(count, self.size)
        _DISTANCES.check(count * self.size)
        nodes, distances = np.empty(count, np.int64), np.empty((count, self.size))
        nearest = self.distances_from(0)
        for index in feedback.stages(range(count)):
            # Rounding settles ties alike wherever the points are.
            nodes[index] = np.argmax((nearest / (nearest.max() or 1.0)).round(7))
            distances[index] = self.distances_from(nodes[index])
            nearest = np.minimum(nearest, distances[index]) if index else distances[0]
        return nodes, distances


def distinct_links(neighbors: Integers) -> Integers:
    """Turn a row of neighbours per node, negative for none, into pairs that each occur once."""
    count = len(neighbors)
    tails, heads = np.repeat(np.arange(count), neighbors.shape[1]), neighbors.ravel()
    keys = np.minimum(tails, heads) * count + np.maximum(tails, heads)
    return np.column_stack(np.divmod(np.unique(keys[(heads >= 0) & (heads != tails)]), count))
