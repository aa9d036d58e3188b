"""Kriging with the kernel-convolution covariance of Paciorek and Schervish (2006).

Every point has its own ellipsoid, the matrix Sigma. Two points correlate by the mean of their
Sigmas, and less the more those differ. Averaging the inverses instead gives indefinite systems.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.shapes import CUBIC, SPHERICAL, PackedVariogram, correlation
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.assembly import (
    Support,
    add_constraints,
    add_nugget,
    gather,
    read_lag,
)
from gossan.algorithms.kriging.elimination import SPARE_ROWS, Solutions, eliminate, read_solutions
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.lanes import WIDTH, Lanes, decay, load, sqrt, store, workspace

# The covariance is valid only for shapes that are valid in any dimension. Spherical and cubic are
# not, and give way to their closest blends of exp(-a h) and exp(-b h^2), which are.
_EXPONENTIAL_SHARE, _EXPONENTIAL_RATE, _GAUSSIAN_RATE, _CUBIC_RATE = 0.176, 11.1, 4.07, 5.86
_ENTRIES = 7  # of an ellipsoid: xx, yy, zz, xy, xz and yz of half Sigma, then det(Sigma) ** 0.25


class ConvolutionSolver(KrigingSolver):
    """A `KrigingSolver` that also takes the field's metrics at the samples."""

    def __init__(
        self, points: ArrayLike, variogram: Variogram, metrics: Floats, **options: Any
    ) -> None:
        structures = variogram.structures
        if not variogram.bounded or any(np.inf in each.ellipsoid.ranges for each in structures):
            raise InputError(
                "Kernel convolution needs a sill and finite ranges. Remove the power or zonal "
                "structure, or use moving windows."
            )
        if any(each.shape in ("spherical", "cubic") for each in structures):
            feedback.note(
                "Kernel convolution is not valid for spherical or cubic structures, so they were "
                "replaced by the closest blend of exponential and Gaussian."
            )
        super().__init__(points, variogram, **options)
        self._ellipsoids = _ellipsoids(self._variogram.matrices, np.ascontiguousarray(metrics))

    def _solve_systems(
        self, targets: Floats, neighbors: Integers, metrics: Floats, drift: Floats
    ) -> Solutions:
        if len(metrics) != len(targets):
            raise InputError("Kernel convolution needs the field's metrics at the targets.")
        return _solve(
            (self._samples, self._ellipsoids, self._drift),
            (targets, _ellipsoids(self._variogram.matrices, metrics), drift),
            neighbors,
            self._variogram,
            self._support,
            self._constraints,
        )


@kernel
def _ellipsoids(matrices: Floats, metrics: Floats) -> Floats:
    """Return (structures, points, `_ENTRIES`), Sigma being the inverse of T'T for T = A M."""
    result = np.zeros((len(matrices), len(metrics), _ENTRIES))
    transform, inverse = np.empty((3, 3)), np.empty((3, 3))
    for structure in range(len(matrices)):
        for point in range(len(metrics)):
            for row in range(3):
                for column in range(3):
                    entry = 0.0
                    for inner in range(3):
                        entry += matrices[structure, row, inner] * metrics[point, inner, column]
                    transform[row, column] = entry
            determinant = _adjugate(transform, inverse)
            half = 0.5 / determinant**2
            for entry_number in range(6):
                row, column = (0, 1, 2, 0, 0, 1)[entry_number], (0, 1, 2, 1, 2, 2)[entry_number]
                for inner in range(3):
                    product = inverse[row, inner] * inverse[column, inner]
                    result[structure, point, entry_number] += half * product
            result[structure, point, 6] = 1.0 / np.sqrt(abs(determinant))
    return result


@inline
def _adjugate(matrix: Floats, adjugate: Floats) -> float:
    """Fill in the inverse of a 3 x 3 matrix times its determinant, and return the determinant."""
    for row in range(3):
        for column in range(3):
            down, up, right, left = (row + 1) % 3, (row + 2) % 3, (column + 1) % 3, (column + 2) % 3
            adjugate[column, row] = (
                matrix[down, right] * matrix[up, left] - matrix[down, left] * matrix[up, right]
            )
    return (
        matrix[0, 0] * adjugate[0, 0]
        + matrix[0, 1] * adjugate[1, 0]
        + matrix[0, 2] * adjugate[2, 0]
    )


@kernel
def _solve(
    at_samples: tuple[Floats, Floats, Floats],
    at_targets: tuple[Floats, Floats, Floats],
    neighbors: Integers,
    variogram: PackedVariogram,
    support: Support,
    constraints: int,
) -> Solutions:
    samples, of_samples, sample_drift = at_samples
    targets, of_targets, target_drift = at_targets
    count, width = neighbors.shape
    rows = width + constraints + 1
    matrix, scratch = workspace(rows + SPARE_ROWS, rows | 1), workspace(2, rows)
    offsets, ellipsoids = workspace(width, 4), workspace(width + 1, _ENTRIES)
    solutions = np.zeros((count, width)), np.empty(count), np.zeros(count)
    for first in range(0, count, WIDTH):
        size = gather(samples, targets, neighbors, first, offsets)
        last = size + constraints
        add_nugget(matrix, size, last, offsets, variogram.nugget, len(support.offsets) == 1)
        for term in range(len(variogram.sills)):
            _gather_ellipsoids(of_samples[term], of_targets[term], neighbors, first, ellipsoids)
            shape, sill = variogram.shapes[term], variogram.sills[term]
            _add_structure(matrix, size, last, offsets, ellipsoids, shape, sill, support)
        add_constraints(matrix, size, last, offsets, neighbors, first, sample_drift, target_drift)
        eliminate(matrix, last, scratch)
        read_solutions(matrix, size, last, first, solutions)
    return solutions


@inline
def _gather_ellipsoids(
    of_samples: Floats, of_targets: Floats, neighbors: Integers, first: int, ellipsoids: Floats
) -> None:
    """Put the samples' ellipsoids in the rows of `ellipsoids`, and the target's in the last."""
    width = neighbors.shape[1]
    for lane in range(WIDTH):
        target = min(first + lane, len(neighbors) - 1)
        for slot in range(width):
            sample = max(neighbors[target, slot], 0)
            for entry in range(_ENTRIES):
                ellipsoids[slot, entry, lane] = of_samples[sample, entry]
        for entry in range(_ENTRIES):
            ellipsoids[width, entry, lane] = of_targets[target, entry]


@kernel
def _add_structure(
    matrix: Floats,
    size: int,
    last: int,
    offsets: Floats,
    ellipsoids: Floats,
    shape: int,
    sill: float,
    support: Support,
) -> None:
    """Add one structure. All points of a block have the ellipsoid of its centre."""
    points, lags, lag_shares = support
    target = len(ellipsoids) - 1
    for row in range(size):
        x, y, z = read_lag(offsets, row)
        store(matrix, (row, row), load(matrix, (row, row)) + sill)
        for column in range(row):
            dx, dy, dz = read_lag(offsets, column)
            value = _correlation(shape, ellipsoids, row, column, dx - x, dy - y, dz - z)
            store(matrix, (row, column), load(matrix, (row, column)) + sill * value)
        for point in range(len(points)):
            dx, dy, dz = x - points[point, 0], y - points[point, 1], z - points[point, 2]
            value = _correlation(shape, ellipsoids, row, target, dx, dy, dz)
            store(matrix, (last, row), load(matrix, (last, row)) + sill / len(points) * value)
    for lag in range(len(lags)):
        value = _correlation(
            shape, ellipsoids, target, target, lags[lag, 0], lags[lag, 1], lags[lag, 2]
        )
        store(matrix, (last, last), load(matrix, (last, last)) + sill * lag_shares[lag] * value)


@inline
def _correlation(
    shape: int, ellipsoids: Floats, one: int, other: int, x: Lanes, y: Lanes, z: Lanes
) -> Lanes:
    xx = load(ellipsoids, (one, 0)) + load(ellipsoids, (other, 0))
    yy = load(ellipsoids, (one, 1)) + load(ellipsoids, (other, 1))
    zz = load(ellipsoids, (one, 2)) + load(ellipsoids, (other, 2))
    xy = load(ellipsoids, (one, 3)) + load(ellipsoids, (other, 3))
    xz = load(ellipsoids, (one, 4)) + load(ellipsoids, (other, 4))
    yz = load(ellipsoids, (one, 5)) + load(ellipsoids, (other, 5))
    # Eliminating x, then y, gives the determinant and the lag as a sum of squares.
    second, mixed, third = xx * yy - xy * xy, xx * yz - xy * xz, xx * zz - xz * xz
    minor = second * third - mixed * mixed  # xx times the determinant
    v = xx * y - xy * x
    w = second * (xx * z - xz * x) - mixed * v
    reciprocal = 1.0 / (xx * second * minor)
    square = ((x * x * second + v * v) * minor + w * w) * reciprocal
    likeness = load(ellipsoids, (one, 6)) * load(ellipsoids, (other, 6))
    return likeness * xx * sqrt(second * reciprocal) * _valid_shape(shape, square)


@inline
def _valid_shape(shape: int, square: Lanes) -> Lanes:
    if shape == SPHERICAL:
        rough, smooth = decay(_EXPONENTIAL_RATE * sqrt(square)), decay(_GAUSSIAN_RATE * square)
        return smooth + _EXPONENTIAL_SHARE * (rough - smooth)
    if shape == CUBIC:
        return decay(_CUBIC_RATE * square)
    return correlation(shape, 1.0, square)
