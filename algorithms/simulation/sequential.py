"""What the sequential methods share: a path, and the simple kriging of each node along it.

Weights depend on locations alone. Realizations that follow one multigrid path therefore share
every search and solve, at little cost to their statistics (Nussbaumer et al. 2018).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gossan.algorithms import feedback, limits
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.kriging.stability import stabilized
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.earlier import EarlierPoints
from gossan.algorithms.search.neighbors import NO_NEIGHBOR, NeighborSearch, Search
from gossan.algorithms.search.spiral import EarlierCells
from gossan.algorithms.simulation.gaussian_field import require_sill
from gossan.algorithms.simulation.multigrid import Path, multigrid_path
from gossan.algorithms.simulation.stencils import Resources, Stencil, StencilStore, batch_size
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import chunks, run_tasks

REALIZATIONS_PER_PATH = 50
NODES = limits.Limit(
    "locations on one path", 200_000_000, "Use larger cells, a mask, or Turning Bands."
)
_NODES_CHECKED_FOR_STABILITY = 20_000
_SURVEYED = 20_000


@dataclass(frozen=True)
class Sequencing:
    """How a sequential method finds its neighbours and its paths.

    Attributes
    ----------
    search
        Its `max_neighbors` counts samples and simulated nodes together; its least number and
        its quotas are for samples. None takes 32 by the variogram's anisotropy.
    max_samples
        The most samples; 0 for half of the neighbours.
    max_simulated
        The most simulated nodes; 0 for as many as the samples leave room for.
    realizations_per_path
        How many consecutive realizations follow one path. Paths do not depend on the seed.
    field
        Local anisotropy, followed by moving windows.
    """

    search: Search | None = None
    max_samples: int = 0
    max_simulated: int = 0
    realizations_per_path: int = REALIZATIONS_PER_PATH
    field: AnisotropyField | None = None

    def __post_init__(self) -> None:
        if min(self.max_samples, self.max_simulated, self.realizations_per_path - 1) < 0:
            raise InputError("Neighbour limits cannot be negative, and a path needs a realization.")

    def for_samples(self, search: Search) -> Search:
        """Return the samples' part of the search."""
        total = search.max_neighbors
        most = self.max_samples or max((total + 1) // 2, search.min_neighbors)
        if most >= total > 1:
            raise InputError(
                f"{most} samples leave none of the {total} neighbours to simulated nodes. "
                "Raise Max Neighbors, or lower Max Samples and Min Neighbors."
            )
        return replace(search, max_neighbors=min(most, total))


class SequentialKriging:
    """Paths through a target, with the stencil of each node. The latest path is kept.

    A stencil numbers the samples first, and then the nodes by their place on the path.
    Locations on a sample are `pinned` to it, and left off the path.
    """

    def __init__(
        self,
        samples: Samples,
        target: Target,
        variograms: Sequence[Variogram],
        sequencing: Sequencing | None = None,
        resources: Resources | None = None,
    ) -> None:
        self.samples, self.target = samples, target
        self._sequencing = sequencing = sequencing or Sequencing()
        self._resources = resources or Resources()
        NODES.check(target.active_count)
        self.pinned, self.pinning = samples.pinned(target)
        free = np.ones(target.size, bool)
        free[self.pinned] = False
        self._free = target.within(free)

        self._search = sequencing.search or Search(variograms[0].anisotropy)
        if field := sequencing.field:
            self._search = field.reference_search(self._search)
            variograms = [field.reference(each) for each in variograms]
        near = self._free.points(self._free.active[:_NODES_CHECKED_FOR_STABILITY])
        self._variograms = [
            stabilized(require_sill(each), np.vstack([samples.points, near])).with_sill(each.sill)
            for each in variograms
        ]
        feedback.checkpoint()
        self._finder = None
        if samples.count:
            search = sequencing.for_samples(self._search)
            self._finder = NeighborSearch(samples.points, search, samples.holes)
        sampled = self._finder.width if self._finder else 0
        self._most_nodes = min(
            sequencing.max_simulated or np.inf, self._search.max_neighbors, len(self._free.active)
        )
        self._slots = int(min(self._search.max_neighbors, sampled + self._most_nodes))
        limits.NEIGHBORS.check(self._slots)
        self._latest: tuple[int, Path, StencilStore] | None = None

    def walk(self, realization: int) -> tuple[Path, Iterator[tuple[int, Stencil]]]:
        """Return a realization's path, and its stencils, each with the place of its first node."""
        if not len(self._free.active):
            return Path(self._free.active, np.zeros(1, np.int64), ()), iter(())
        number = realization // self._sequencing.realizations_per_path
        if not self._latest or self._latest[0] != number:
            if self._latest:
                self._latest[2].release()
            self._latest = None
            path = multigrid_path(self._free, self._search.ellipsoid, stream(0, "path", number))
            feedback.checkpoint()
            self._latest = number, path, self._store(path)
        _, path, store = self._latest
        batches = self._batches(path)
        stencils = store.fetch(range(len(batches)))
        return path, ((batches[batch].start, stencil) for batch, stencil in stencils)

    def sample_of_estimates(self) -> tuple[Integers, Floats]:
        """Return a random few thousand active locations, and the samples' values kriged there.

        The values are (n, variables), with a variogram for all or one for each.
        """
        active, values, field = self.target.active, self.samples.values, self._sequencing.field
        count = min(len(active), _SURVEYED)
        numbers = np.sort(stream(0, "survey").choice(active, count, replace=False))
        estimates, locations = np.zeros((count, values.shape[1])), self.target.points(numbers)
        if not (finder := self._finder):
            return numbers, estimates
        solvers = [
            KrigingSolver(self.samples.points, each, ordinary=False) for each in self._variograms
        ]

        def estimate(part: slice) -> None:
            metrics = field.metrics(locations[part]) if field else None
            neighbors = finder.find(locations[part], metrics)
            for model, solver in enumerate(solvers):
                columns = slice(None) if len(solvers) == 1 else slice(model, model + 1)
                weights = solver.solve(locations[part], neighbors, metrics=metrics)
                estimates[part, columns] = weights.apply(values[:, columns])

        run_tasks(estimate, chunks(count, batch_size(finder.width)))
        return numbers, estimates

    def _batches(self, path: Path) -> list[slice]:
        return chunks(len(path.numbers), batch_size(self._slots))

    def _store(self, path: Path) -> StencilStore:
        target, field, finder = self.target, self._sequencing.field, self._finder
        batches, slots, nodes = self._batches(path), self._slots, target.points(path.numbers)
        limit = (self._search, int(self._most_nodes), self.samples.count)
        earlier = (
            EarlierCells(target.grid, path, *limit)
            if target.grid and not field
            else EarlierPoints(nodes, *limit)
        )
        points = np.vstack([self.samples.points, nodes])
        solvers = [KrigingSolver(points, each, ordinary=False) for each in self._variograms]

        def solve(batch: int) -> Stencil:
            places = np.arange(batches[batch].start, batches[batch].stop)
            locations = nodes[places]
            metrics = field.metrics(locations) if field else None
            neighbors = np.full((len(places), slots), NO_NEIGHBOR, np.int32)
            if finder:
                neighbors[:, : finder.width] = finder.find(locations, metrics)
            earlier.append(places, neighbors, metrics)
            return Stencil.of(
                *(solver.solve(locations, neighbors, metrics=metrics) for solver in solvers)
            )

        return StencilStore(solve, self._resources)
