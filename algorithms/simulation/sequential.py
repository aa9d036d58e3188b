"""What the sequential methods share: a path, and the simple kriging of each node along it.

Weights depend on locations alone. Realizations that follow one multigrid path therefore share
every search and solve, at little cost to their statistics (Nussbaumer et al. 2018).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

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
_LEADING, _WIDEST = 2048, 96  # how many nodes take a wider search, and its most neighbours
_KEPT_NUGGET = 0.01  # of the sill, which keeps the systems of a smooth model stable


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


@dataclass(frozen=True, eq=False)
class Slots:
    """Room for `width` neighbours: first for the samples, and then for up to `nodes` nodes."""

    width: int
    nodes: int
    finder: NeighborSearch | None

    @classmethod
    def of(cls, samples: Samples, search: Search, sequencing: Sequencing, free: int) -> Slots:
        """Return the room that a search gives, where there are `free` nodes in all."""
        finder = None
        if samples.count:
            finder = NeighborSearch(samples.points, sequencing.for_samples(search), samples.holes)
        nodes = min(sequencing.max_simulated or free, search.max_neighbors, free)
        width = min(search.max_neighbors, (finder.width if finder else 0) + nodes)
        limits.NEIGHBORS.check(width)
        return cls(width, nodes, finder)

    def with_samples(self, locations: Floats, metrics: Floats | None = None) -> Integers:
        """Return rows of neighbours that as yet lack their nodes."""
        neighbors = np.full((len(locations), self.width), NO_NEIGHBOR, np.int32)
        if self.finder:
            neighbors[:, : self.finder.width] = self.finder.find(locations, metrics)
        return neighbors


class SequentialKriging:
    """Paths through a target, with the stencil of each node. The latest path is kept.

    A stencil numbers the samples first, and then the nodes by their place on the path.
    Locations on a sample are `pinned` to it, and left off the path.

    A `gaussian` field keeps its long range, and so the spread of large volumes, in two ways. Its
    first nodes take more neighbours. And all nodes lack the part of the nugget that is in `noise`,
    for the caller to add, so that they screen what lies behind them.
    """

    def __init__(
        self,
        samples: Samples,
        target: Target,
        variograms: Sequence[Variogram],
        sequencing: Sequencing | None = None,
        resources: Resources | None = None,
        *,
        gaussian: bool = False,
    ) -> None:
        self.samples, self.target = samples, target
        self._sequencing = sequencing = sequencing or Sequencing()
        self._resources = resources or Resources()
        NODES.check(target.active_count)
        self.pinned, self.pinning = samples.pinned(target)
        free = np.ones(target.size, bool) if target.mask is None else target.mask.copy()
        free[self.pinned] = False
        self._free = replace(target, mask=free)

        self._search = sequencing.search or Search(variograms[0].anisotropy)
        self._field = field = sequencing.field and sequencing.field.under(variograms[0])
        if field:
            self._search = field.reference_search(self._search)
            variograms = [field.reference(each) for each in variograms]
        near = target.points(np.flatnonzero(free)[:_NODES_CHECKED_FOR_STABILITY])
        self._variograms = [
            stabilized(require_sill(each), np.vstack([samples.points, near])).with_sill(each.sill)
            for each in variograms
        ]
        model = self._variograms[0]
        self.noise = max(model.nugget - _KEPT_NUGGET * model.sill, 0.0) if gaussian else 0.0
        self._variograms[0] = replace(model, nugget=model.nugget - self.noise)
        feedback.checkpoint()
        self._slots = self._leading = Slots.of(
            samples, self._search, sequencing, self._free.active_count
        )
        if gaussian and (usual := self._search.max_neighbors) < _WIDEST:
            width = min(5 * usual // 2, _WIDEST)
            search = replace(self._search, max_neighbors=width)
            sampled = sequencing.for_samples(self._search).max_neighbors if samples.count else 0
            wider = Sequencing(
                None,
                max(sampled, 4 * sampled * width // (5 * usual)),
                sequencing.max_simulated * width // usual,
            )
            self._leading = Slots.of(samples, search, wider, self._free.active_count)
        self._latest: tuple[int, Any, StencilStore] | None = None

    def walk(self, realization: int) -> tuple[Path, Iterator[tuple[int, Stencil]]]:
        """Return a realization's path, and its stencils, each with the place of its first node."""
        if not self._free.active_count:
            return Path(self._free.active, np.zeros(1, np.int64), ()), iter(())
        path, store = self._planned(realization)
        batches, stencils = self._batches(len(path.numbers)), store.fetch(range(store.count))
        return path, ((batches[batch][0].start, stencil) for batch, stencil in stencils)

    def sample_of_estimates(self) -> tuple[Integers, Floats, Floats]:
        """Return a random few thousand active locations, and the samples' values kriged there.

        The values are (n, variables), with a variogram for all or one for each. Last comes a
        kriging variance.
        """
        active, values, field = self.target.active, self.samples.values, self._field
        count = min(len(active), _SURVEYED)
        numbers = np.sort(stream(0, "survey").choice(active, count, replace=False))
        estimates, locations = np.zeros((count, values.shape[1])), self.target.points(numbers)
        variances = np.full(count, self._variograms[-1].sill)
        if not (finder := self._slots.finder):
            return numbers, estimates, variances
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
                variances[part] = weights.variance

        run_tasks(estimate, chunks(count, batch_size(finder.width)))
        return numbers, estimates, variances

    def _planned(self, realization: int) -> tuple[Any, StencilStore]:
        number = realization // self._sequencing.realizations_per_path
        if not self._latest or self._latest[0] != number:
            if self._latest:
                self._latest[2].release()
            self._latest = None
            self._latest = (number, *self._plan(stream(0, "path", number)))
        return self._latest[1:]

    def _plan(self, random: np.random.Generator) -> tuple[Any, StencilStore]:
        """Return a path, and the means to its stencils."""
        target, field = self.target, self._field
        path = multigrid_path(self._free, self._search.ellipsoid, random)
        feedback.checkpoint()
        batches, nodes = self._batches(len(path.numbers)), target.points(path.numbers)
        limit = (self._search, self._leading.nodes, self.samples.count)
        earlier = (
            EarlierCells(target.grid, path, *limit)
            if target.grid and not field
            else EarlierPoints(nodes, *limit)
        )
        solvers = self._solvers(self.samples.points, nodes)

        def solve(batch: int) -> Stencil:
            part, slots = batches[batch]
            places = np.arange(part.start, part.stop)
            locations = nodes[places]
            metrics = field.metrics(locations) if field else None
            neighbors = slots.with_samples(locations, metrics)
            earlier.append(places, neighbors, metrics, slots.nodes)
            return Stencil.of(
                *(solver.solve(locations, neighbors, metrics=metrics) for solver in solvers)
            )

        return path, StencilStore(solve, len(batches), self._resources)

    def _batches(self, count: int) -> list[tuple[slice, Slots]]:
        """Cut the nodes that have stencils of their own into batches, each with its search."""
        first = 0 if self._leading is self._slots else min(_LEADING, count)
        return [
            (slice(at, min(at + size, stop)), slots)
            for start, stop, slots in ((0, first, self._leading), (first, count, self._slots))
            for size in [batch_size(slots.width)]
            for at in range(start, stop, size)
        ]

    def _solvers(self, samples: Floats, nodes: Floats) -> list[KrigingSolver]:
        errors = np.repeat([self.noise, 0.0], [len(samples), len(nodes)]) if self.noise else None
        points = np.vstack([samples, nodes])
        return [
            KrigingSolver(points, each, ordinary=False, errors=errors) for each in self._variograms
        ]
