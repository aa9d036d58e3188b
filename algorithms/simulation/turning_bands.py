"""Conditional turning bands: a free field plus the kriging of its errors (Journel 1974)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.kriging.stability import stabilized
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.simulation.gaussian_field import DEFAULT_LINES, GaussianField, require_sill
from gossan.algorithms.simulation.stencils import (
    Resources,
    Stencil,
    StencilStore,
    batch_size,
    kriged,
)


class TurningBands:
    """Realizations of a Gaussian field of mean zero that honour samples, such as normal scores.

    Every realization of every seed uses the same simple kriging weights. A location's value
    does not depend on the rest of the target, which may therefore be split.

    `lines` and `origin` are those of `GaussianField`; with samples, the origin is their corner.
    The samples, the target and `draw` are as in `SequentialGaussian`.
    """

    def __init__(
        self,
        samples: Samples,
        target: TargetLike,
        variogram: Variogram,
        search: Search | None = None,
        resources: Resources | None = None,
        *,
        lines: int | Sequence[int] = DEFAULT_LINES,
        origin: ArrayLike = 0.0,
    ) -> None:
        self._samples, self._target = samples, Target.of(target)
        self._variogram, self._lines, self._origin = require_sill(variogram), lines, origin
        if not samples.count:
            return
        self._variogram = stabilized(variogram, samples.points).with_sill(variogram.sill)
        self._origin = samples.points.min(axis=0)
        self._pinned, self._pinning = samples.pinned(self._target)
        finder = NeighborSearch(
            samples.points, search or Search(variogram.anisotropy), samples.holes
        )
        solver = KrigingSolver(samples.points, self._variogram, ordinary=False)
        self._batches = batches = self._target.batches(batch_size(finder.width))
        points = self._target.points

        def solve(batch: int) -> Stencil:
            locations = points(batches[batch])
            return Stencil.of(solver.solve(locations, finder.find(locations)))

        self._store = StencilStore(solve, resources or Resources())

    def draw(
        self,
        realization: int,
        seed: int,
        purpose: str = "",
        wanted: Booleans | None = None,
        known: Floats | None = None,
    ) -> Floats:
        """Return a value for each location: NaN where masked, or not `wanted`.

        Realizations that differ in number, seed or `purpose` are independent. `known` takes the
        place of the samples' values.
        """
        samples = self._samples if known is None else self._samples.replace(values=known)
        key = ("turning bands", purpose, realization)
        field = GaussianField(self._variogram, seed, *key, lines=self._lines, origin=self._origin)
        with feedback.stage(0.0, 0.5 if samples.count else 1.0):
            result = field.on(self._target if wanted is None else self._target.within(wanted))
        if not samples.count:
            return result
        with feedback.stage(0.5, 0.55):
            errors = samples.values - field.at(samples.points)
        needed = [
            batch
            for batch, numbers in enumerate(self._batches)
            if wanted is None or wanted[numbers].any()
        ]
        with feedback.stage(0.55, 1.0):
            for batch, stencil in self._store.fetch(needed):
                _add_kriged(stencil, errors, self._batches[batch], result)
        kept = ~np.isnan(result[self._pinned])
        result[self._pinned[kept]] = samples.values[self._pinning[kept]]
        return result


@kernel
def _add_kriged(stencil: Stencil, errors: Floats, numbers: Integers, field: Floats) -> None:
    for row in range(len(numbers)):
        if not np.isnan(field[numbers[row]]):
            field[numbers[row]] += kriged(stencil, 0, row, errors)
