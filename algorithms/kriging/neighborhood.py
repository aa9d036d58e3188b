"""Which samples an estimator sees: search passes, turned by a local anisotropy field."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.search.neighbors import (
    NO_NEIGHBOR,
    NeighborSearch,
    Search,
    Withheld,
    withheld_from,
)


@dataclass(frozen=True, eq=False)
class Neighborhood:
    """A search, the passes that follow where it finds too few samples, and a field for all."""

    search: Search = Search()  # noqa: RUF009
    later_passes: tuple[Search, ...] = ()
    field: AnisotropyField | None = None


@dataclass(frozen=True, eq=False)
class Batch:
    """Some locations with their neighbours, and the pass (from 1; 0 for none) that found them."""

    points: Floats
    neighbors: Integers
    passes: Integers
    metrics: Floats | None


class NeighborFinder:
    """Samples indexed for a `Neighborhood`. Several threads may use it at once."""

    def __init__(self, neighborhood: Neighborhood, points: Floats, holes: Integers | None) -> None:
        self._field, self._holes = neighborhood.field, holes
        searches = [neighborhood.search, *neighborhood.later_passes]
        if self._field:
            searches = [self._field.reference_search(search) for search in searches]
        self._passes = [NeighborSearch(points, search, holes) for search in searches]
        self.width = max(each.width for each in self._passes)
        self._origin = LocalOrigin.of(points)
        self._samples = np.ascontiguousarray(self._origin.shift(points))

    def find(self, points: Floats, withheld: Withheld | None = None) -> Batch:
        """Give each point the neighbours of the first pass that has enough."""
        metrics = self._field.metrics(points) if self._field else None
        neighbors = self._passes[0].find(points, metrics, withheld)
        passes = (neighbors[:, 0] != NO_NEIGHBOR).astype(np.int16)
        if lacking := self.width - neighbors.shape[1]:
            neighbors = np.pad(neighbors, ((0, 0), (0, lacking)), constant_values=NO_NEIGHBOR)
        for number, search in enumerate(self._passes[1:], start=2):
            left = np.flatnonzero(passes == 0)
            found = search.find(
                points[left],
                None if metrics is None else metrics[left],
                withheld_from(withheld, targets=left),
            )
            neighbors[left, : search.width] = found
            passes[left] = number * (found[:, 0] != NO_NEIGHBOR)
        return Batch(points, neighbors, passes, metrics)

    def search_distances(self, batch: Batch) -> Floats:
        """Return the distance to each neighbour as the search measures it; inf for none."""
        matrix = self._passes[0].search.ellipsoid.matrix
        matrices = matrix[None] if batch.metrics is None else matrix @ batch.metrics
        return self._distances(batch, matrices)

    def describe(self, batch: Batch) -> dict[str, np.ndarray]:
        """Return how many samples and holes inform each location, and from how far on average."""
        used = batch.neighbors != NO_NEIGHBOR
        counts = used.sum(axis=1, dtype=np.int16)
        total = np.where(used, self._distances(batch, np.eye(3)[None]), 0.0).sum(axis=1)
        columns = {"samples": counts, "distance": total / np.maximum(counts, 1)}
        if self._holes is not None:
            holes = np.sort(np.where(used, self._holes[batch.neighbors], -1), axis=1)
            columns["holes"] = (np.diff(holes, axis=1, prepend=-1) > 0).sum(axis=1, dtype=np.int16)
        return columns

    def _distances(self, batch: Batch, matrices: Floats) -> Floats:
        targets = np.ascontiguousarray(self._origin.shift(batch.points))
        return _distances(self._samples, targets, batch.neighbors, np.ascontiguousarray(matrices))


@kernel
def _distances(samples: Floats, targets: Floats, neighbors: Integers, matrices: Floats) -> Floats:
    result = np.full(neighbors.shape, np.inf)
    for target in range(len(targets)):
        matrix = matrices[min(target, len(matrices) - 1)]
        for slot in range(neighbors.shape[1]):
            sample = neighbors[target, slot]
            if sample < 0:
                continue
            dx = samples[sample, 0] - targets[target, 0]
            dy = samples[sample, 1] - targets[target, 1]
            dz = samples[sample, 2] - targets[target, 2]
            square = 0.0
            for axis in range(3):
                square += (matrix[axis, 0] * dx + matrix[axis, 1] * dy + matrix[axis, 2] * dz) ** 2
            result[target, slot] = np.sqrt(square)
    return result
