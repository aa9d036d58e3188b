"""Conditional turning bands: a free field plus the kriging of its errors (Journel 1974)."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.compiled import kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.lattice import Lattice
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

_LONGEST_STEP, _WIDEST_STRIDE = 0.15, 6  # of a lattice: in ranges, and in cells
_TELLING = 0.7  # of its range, beyond which a structure adds little to an estimate


class TurningBands:
    """Realizations of a Gaussian field of mean zero that honour samples, such as normal scores.

    Every realization of every seed uses the same simple kriging weights. A location's value
    does not depend on the rest of the target, which may therefore be split.

    `lines` and `origin` are those of `GaussianField`; with samples, the origin is their corner.
    The samples, the target and `draw` are as in `SequentialGaussian`. With `coarsen`, the errors
    are kriged on a fine grid only near the samples, and interpolated from a lattice elsewhere.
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
        coarsen: bool = False,
    ) -> None:
        self._samples, self._target = samples, Target.of(target)
        self._variogram, self._lines, self._origin = require_sill(variogram), lines, origin
        self._coarse: tuple[Lattice, _Kriging] | None = None
        if not samples.count:
            return
        self._variogram = stabilized(variogram, samples.points).with_sill(variogram.sill)
        self._origin = samples.points.min(axis=0)
        self._pinned, self._pinning = samples.pinned(self._target)
        finder = NeighborSearch(
            samples.points, search or Search(variogram.anisotropy), samples.holes
        )
        solver = KrigingSolver(samples.points, self._variogram, ordinary=False)
        resources, grid = resources or Resources(), self._target.grid
        self._exact = self._target
        if coarsen and grid and (spacing := _spacing(grid, variogram)):
            lattice = Lattice.through(samples.points.min(axis=0), grid, spacing[0])
            self._exact = self._target.within(lattice.near(samples.points, spacing[1]))
            self._coarse = lattice, _Kriging(Target(lattice.nodes), finder, solver, resources)
        self._kriging = _Kriging(self._exact, finder, solver, resources)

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
        with feedback.stage(0.55, 1.0):
            if self._coarse:
                lattice, kriging = self._coarse
                free, at_nodes = result[self._exact.active], np.zeros(lattice.nodes.size)
                kriging.add_to(at_nodes, errors)
                lattice.add_to(result, at_nodes)
                result[self._exact.active] = free
            self._kriging.add_to(result, errors, wanted)
        kept = ~np.isnan(result[self._pinned])
        result[self._pinned[kept]] = samples.values[self._pinning[kept]]
        return result


class _Kriging:
    """The weights of a target's locations, solved when they are first wanted."""

    def __init__(
        self, target: Target, finder: NeighborSearch, solver: KrigingSolver, resources: Resources
    ) -> None:
        self._batches = batches = target.batches(batch_size(finder.width))

        def solve(batch: int) -> Stencil:
            locations = target.points(batches[batch])
            return Stencil.of(solver.solve(locations, finder.find(locations)))

        self._store = StencilStore(solve, len(batches), resources)

    def add_to(self, field: Floats, errors: Floats, wanted: Booleans | None = None) -> None:
        needed = [
            batch
            for batch, numbers in enumerate(self._batches)
            if wanted is None or wanted[numbers].any()
        ]
        for batch, stencil in self._store.fetch(needed):
            _add_kriged(stencil, errors, self._batches[batch], field)


def _spacing(grid: Grid, variogram: Variogram) -> tuple[Integers, Floats] | None:
    """Return strides that suit the longest structure, if they pay, and where shorter ones tell.

    That is within so many cells of a sample, along each axis.
    """
    shapes = [each.ellipsoid for each in variogram.structures]
    if not shapes or not np.isfinite([each.ranges for each in shapes]).all():
        return None
    cells = max(shapes, key=lambda each: math.prod(each.ranges)).distance(grid.steps)
    step = min(_LONGEST_STEP, _WIDEST_STRIDE * cells.min())
    strides, reach = np.maximum((step / cells).round(6), 1).astype(np.int64), np.zeros(3)
    for shape in shapes:
        if (shape.distance(grid.steps) * strides)[strides > 1].max(initial=0) > 2 * _LONGEST_STEP:
            semiaxes = shape.axes * np.array(shape.ranges)[:, None] @ np.linalg.inv(grid.steps)
            reach = np.maximum(reach, _TELLING * np.linalg.norm(semiaxes, axis=0))
    return (strides, reach) if strides.prod() >= 4 else None


@kernel
def _add_kriged(stencil: Stencil, errors: Floats, numbers: Integers, field: Floats) -> None:
    for row in range(len(numbers)):
        if not np.isnan(field[numbers[row]]):
            field[numbers[row]] += kriged(stencil, 0, row, errors)
