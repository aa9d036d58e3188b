"""Filling kriging systems with covariances, eight side by side (see `elimination`)."""

from __future__ import annotations

from typing import NamedTuple

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.shapes import POWER, PackedVariogram, correlation
from gossan.algorithms.lanes import WIDTH, Lanes, if_less, load, spread, store

PRESENT = 3  # the column of `offsets` that holds 1 for a sample and 0 for an empty slot


class Support(NamedTuple):
    """The points that stand for a target, as offsets from its centre, and the lags among them."""

    offsets: Floats
    lags: Floats
    lag_shares: Floats


@kernel
def gather(
    samples: Floats, targets: Floats, neighbors: Integers, first: int, offsets: Floats
) -> int:
    """Put in `offsets` the lags from eight targets to their samples; return the most samples."""
    size = 0
    for lane in range(WIDTH):
        target = min(first + lane, len(targets) - 1)
        x, y, z = targets[target, 0], targets[target, 1], targets[target, 2]
        for slot in range(neighbors.shape[1]):
            sample = neighbors[target, slot]
            present = 1.0 if sample >= 0 else 0.0
            offsets[slot, 0, lane] = (samples[max(sample, 0), 0] - x) * present
            offsets[slot, 1, lane] = (samples[max(sample, 0), 1] - y) * present
            offsets[slot, 2, lane] = (samples[max(sample, 0), 2] - z) * present
            offsets[slot, PRESENT, lane] = present
            if sample >= 0:
                size = max(size, slot + 1)
    return size


@kernel
def add_nugget(
    matrix: Floats, size: int, last: int, offsets: Floats, nugget: float, is_point: bool
) -> None:
    """Start a system whose right-hand side is row `last` with the nugget, which blocks lack.

    Several samples on the target share its nugget, so that it takes their mean.
    """
    for row in range(last + 1):
        for column in range(row + 1):
            store(matrix, (row, column), spread(0.0))
    for row in range(size):
        store(matrix, (row, row), spread(nugget))
    if is_point:
        on_target = spread(0.0)
        for row in range(size):
            x, y, z = read_lag(offsets, row)
            is_on = if_less(0.0, x * x + y * y + z * z, 0.0, load(offsets, (row, PRESENT)))
            store(matrix, (last, row), is_on)
            on_target += is_on
        share = if_less(1.0, on_target, nugget / (on_target + 1e-300), nugget)
        store(matrix, (last, last), share)
        for row in range(size):
            store(matrix, (last, row), load(matrix, (last, row)) * share)


@kernel
def add_structure(
    matrix: Floats,
    size: int,
    last: int,
    offsets: Floats,
    variogram: PackedVariogram,
    structure: int,
    transform: Floats,
    support: Support,
    reduced: Floats,
) -> None:
    """Add one structure, given each lane's `transform` from lags to units of its ranges."""
    shape, sill = variogram.shapes[structure], variogram.sills[structure]
    exponent = variogram.exponents[structure]
    points, lags, lag_shares = support
    for row in range(size):
        x, y, z = read_lag(offsets, row)
        x, y, z = _apply(transform, x, y, z)
        store(reduced, (row, 0), x)
        store(reduced, (row, 1), y)
        store(reduced, (row, 2), z)
        for column in range(row + 1):
            value = correlation(shape, exponent, _squared_distance(reduced, column, x, y, z))
            store(matrix, (row, column), load(matrix, (row, column)) + sill * value)

    share = sill / len(points)
    for point in range(len(points)):
        x, y, z = _apply(transform, points[point, 0], points[point, 1], points[point, 2])
        for row in range(size):
            value = correlation(shape, exponent, _squared_distance(reduced, row, x, y, z))
            store(matrix, (last, row), load(matrix, (last, row)) + share * value)
    for lag in range(len(lags)):
        x, y, z = _apply(transform, lags[lag, 0], lags[lag, 1], lags[lag, 2])
        value = sill * lag_shares[lag] * correlation(shape, exponent, x * x + y * y + z * z)
        store(matrix, (last, last), load(matrix, (last, last)) + value)

    if shape == POWER:
        _make_definite(matrix, size, last, reduced, sill, exponent)


@inline
def _make_definite(
    matrix: Floats, size: int, last: int, reduced: Floats, sill: float, exponent: float
) -> None:
    """Add each sample's variogram to the target to its row and its column.

    That turns a power structure into the covariance of increments from the target, which is
    positive definite, and changes no weights that sum to one.
    """
    for row in range(size):
        squared_lag = _squared_distance(reduced, row, 0.0, 0.0, 0.0)
        gamma = sill * (1.0 - correlation(POWER, exponent, squared_lag))
        store(matrix, (last, row), load(matrix, (last, row)) + gamma)
        for column in range(row + 1):
            store(matrix, (row, column), load(matrix, (row, column)) + gamma)
        for below in range(row, size):
            store(matrix, (below, row), load(matrix, (below, row)) + gamma)


@kernel
def add_constraints(
    matrix: Floats,
    size: int,
    last: int,
    offsets: Floats,
    neighbors: Integers,
    first: int,
    sample_drift: Floats,
    target_drift: Floats,
) -> None:
    """Blank the equations of empty slots, and fill the rows between `size` and `last`.

    The first of those makes the weights sum to one; each further one is a column of the drift.
    """
    for row in range(size):
        present = load(offsets, (row, PRESENT))
        store(matrix, (last, row), load(matrix, (last, row)) * present)
        if last > size:
            store(matrix, (size, row), present)
        absent = 0.0
        for lane in range(WIDTH):
            absent += 1.0 - offsets[row, PRESENT, lane]
        if absent:
            for column in range(row + 1):
                store(matrix, (row, column), load(matrix, (row, column)) * present)
            for below in range(row, size):
                store(matrix, (below, row), load(matrix, (below, row)) * present)
    if last > size:
        store(matrix, (last, size), spread(1.0))
    for term in range(last - size - 1):
        for lane in range(WIDTH):
            target = min(first + lane, len(neighbors) - 1)
            for slot in range(size):
                sample = neighbors[target, slot]
                if sample >= 0:
                    difference = sample_drift[sample, term] - target_drift[target, term]
                    matrix[size + 1 + term, slot, lane] = difference


@inline
def read_lag(offsets: Floats, row: int) -> tuple[Lanes, Lanes, Lanes]:
    """Return the x, y and z of one row of eight systems."""
    return load(offsets, (row, 0)), load(offsets, (row, 1)), load(offsets, (row, 2))


@inline
def _apply(transform: Floats, x: Lanes, y: Lanes, z: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    first, second, third = read_lag(transform, 0), read_lag(transform, 1), read_lag(transform, 2)
    return (
        first[0] * x + first[1] * y + first[2] * z,
        second[0] * x + second[1] * y + second[2] * z,
        third[0] * x + third[1] * y + third[2] * z,
    )


@inline
def _squared_distance(points: Floats, row: int, x: Lanes, y: Lanes, z: Lanes) -> Lanes:
    dx, dy, dz = read_lag(points, row)
    dx, dy, dz = dx - x, dy - y, dz - z
    return dx * dx + dy * dy + dz * dz
