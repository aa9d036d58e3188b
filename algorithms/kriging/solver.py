"""The kriging solver that every estimator and simulator shares."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, as_points, as_values
from gossan.algorithms.compiled import kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.shapes import PackedVariogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.kriging.assembly import (
    Support,
    add_constraints,
    add_nugget,
    add_structure,
    gather,
)
from gossan.algorithms.kriging.elimination import SPARE_ROWS, Solutions, eliminate, read_solutions
from gossan.algorithms.lanes import WIDTH, workspace


@dataclass(frozen=True, eq=False)
class Weights:
    """Kriging weights, a row per target. They depend on no values, so many variables share them.

    `lagrange` is the multiplier mu of `sum(w C) + mu = C0`; it is 0 in simple kriging, and means
    nothing with a power structure. A target without neighbours has no weights, and the variance
    of its own support.
    """

    neighbors: Integers
    weights: Floats
    variance: Floats
    lagrange: Floats

    @property
    def informed(self) -> np.ndarray:
        """Whether each target has a neighbour."""
        return self.neighbors[:, 0] >= 0

    def apply(self, values: Floats) -> Floats:
        """Return the weighted sums of the samples' values, (n,) or (n, variables)."""
        return weighted_sums(self.neighbors, self.weights, values)


def weighted_sums(neighbors: Integers, weights: Floats, values: Floats) -> Floats:
    """Return what `Weights.apply` does, for weights of any kind."""
    sums = _weighted_sums(neighbors, weights, _own(values).reshape(len(values), -1))
    return sums.reshape(len(sums), *values.shape[1:])


class KrigingSolver:
    """Solves for weights on a set of samples. Several threads may call `solve` at once.

    Parameters
    ----------
    points
        The samples. Coincident ones do no harm, but see `Samples.distinct` for sharing the weight.
    ordinary
        Whether the weights sum to one; if not, this is simple kriging.
    block
        Offsets from a target's centre to the points that discretise it; none for point kriging.
    drift
        External drift at the samples, (n,) or (n, terms), for ordinary kriging.
    errors
        The variance of each sample's own error, which is no part of what is estimated.
    """

    def __init__(
        self,
        points: ArrayLike,
        variogram: Variogram,
        *,
        ordinary: bool = True,
        block: ArrayLike | None = None,
        drift: ArrayLike | None = None,
        errors: Floats | None = None,
    ) -> None:
        points = as_points(points, "samples")
        if not ordinary and not variogram.bounded:
            raise InputError("Simple kriging needs a sill, and a power structure has none.")
        if not ordinary and drift is not None:
            raise InputError("An external drift needs ordinary kriging.")
        self._origin = LocalOrigin.of(points)
        self._samples = self._origin.shift(points)
        self._sill = variogram.sill
        self._variogram = variogram.with_sill(1.0).packed()
        self._errors = np.empty(0) if errors is None else errors / variogram.sill
        self._support = _support(np.zeros((1, 3)) if block is None else as_points(block))
        terms = np.empty((len(points), 0))
        if drift is not None:
            terms = as_values(drift, len(points), "drift values").reshape(len(points), -1)
        self._drift_scale = np.where(terms.std(axis=0) > 0, terms.std(axis=0), 1.0)
        self._drift = terms / self._drift_scale
        self._constraints = int(ordinary) + terms.shape[1]

    def solve(
        self,
        targets: Floats,
        neighbors: Integers,
        *,
        drift: Floats | None = None,
        metrics: Floats | None = None,
    ) -> Weights:
        """Solve one system per target, on its row of `neighbors` (negative entries are empty).

        `drift` is the external drift at the targets. `metrics` holds a (3, 3) matrix per target
        that is applied to each lag before the variogram is: the moving window of local anisotropy.
        """
        count, terms = len(targets), len(self._drift_scale)
        if terms and drift is None:
            raise InputError("The samples have an external drift, so the targets need one too.")
        target_drift = np.empty((count, 0)) if drift is None else drift.reshape(count, terms)
        neighbors = np.require(neighbors, np.int32, ["C", "W"])
        weights, variance, lagrange = self._solve_systems(
            np.ascontiguousarray(self._origin.shift(targets)),
            neighbors,
            np.empty((0, 3, 3)) if metrics is None else _own(as_values(metrics, count, "metrics")),
            _own(target_drift / self._drift_scale),
        )
        return Weights(neighbors, weights, variance * self._sill, lagrange * self._sill)

    def _solve_systems(
        self, targets: Floats, neighbors: Integers, metrics: Floats, drift: Floats
    ) -> Solutions:
        return _solve(
            self._samples,
            self._errors,
            targets,
            neighbors,
            self._variogram,
            metrics,
            self._support,
            self._constraints,
            self._drift,
            drift,
        )


def _own(array: Floats) -> Floats:
    """Return an array of the one type that the kernels are compiled for."""
    return np.require(array, np.float64, ["C", "W"])


def _support(offsets: Floats) -> Support:
    differences = (offsets[:, None] - offsets).reshape(-1, 3)
    _, first, counts = np.unique(
        differences.round(9) + 0.0, axis=0, return_index=True, return_counts=True
    )
    return Support(_own(offsets), differences[first], counts / counts.sum())


@kernel
def _solve(
    samples: Floats,
    errors: Floats,
    targets: Floats,
    neighbors: Integers,
    variogram: PackedVariogram,
    metrics: Floats,
    support: Support,
    constraints: int,
    sample_drift: Floats,
    target_drift: Floats,
) -> Solutions:
    count, width = neighbors.shape
    solutions = np.zeros((count, width)), np.empty(count), np.zeros(count)
    rows = width + constraints + 1
    matrix, scratch = workspace(rows + SPARE_ROWS, rows | 1), workspace(2, rows)
    offsets, reduced, transform = workspace(width, 4), workspace(width, 3), workspace(3, 3)
    for first in range(0, count, WIDTH):
        size = gather(samples, targets, neighbors, first, offsets)
        last = size + constraints
        add_nugget(matrix, size, last, offsets, variogram.nugget, len(support.offsets) == 1)
        for lane in range(min(WIDTH, count - first) if len(errors) else 0):
            for slot in range(size):
                matrix[slot, slot, lane] += errors[max(neighbors[first + lane, slot], 0)]
        for structure in range(len(variogram.sills)):
            _compose(variogram.matrices[structure], metrics, first, transform)
            add_structure(
                matrix, size, last, offsets, variogram, structure, transform, support, reduced
            )
        add_constraints(matrix, size, last, offsets, neighbors, first, sample_drift, target_drift)
        eliminate(matrix, last, scratch)
        read_solutions(matrix, size, last, first, solutions)
    return solutions


@kernel
def _compose(matrix: Floats, metrics: Floats, first: int, transform: Floats) -> None:
    """Put in each lane of `transform` the structure's matrix times that target's metric."""
    for row in range(3):
        for column in range(3):
            for lane in range(WIDTH):
                entry = matrix[row, column]
                if len(metrics):
                    target, entry = min(first + lane, len(metrics) - 1), 0.0
                    for inner in range(3):
                        entry += matrix[row, inner] * metrics[target, inner, column]
                transform[row, column, lane] = entry


@kernel
def _weighted_sums(neighbors: Integers, weights: Floats, values: Floats) -> Floats:
    sums = np.empty((len(neighbors), values.shape[1]))
    for target in range(len(neighbors)):
        for variable in range(values.shape[1]):
            total = 0.0
            for slot in range(neighbors.shape[1]):
                sample = neighbors[target, slot]
                if sample >= 0:
                    total += weights[target, slot] * values[sample, variable]
            sums[target, variable] = total
    return sums
