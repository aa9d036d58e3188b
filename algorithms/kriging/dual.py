"""Kriging from all samples at once, in its dual form (Dubrule 1983).

One factorization gives a coefficient per sample, and an estimate is a sum of covariances. That is
radial basis function interpolation: `power(1)` is the linear, or biharmonic, basis. The surface
has none of the steps that a moving neighbourhood leaves, which suits implicit models.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.shapes import POWER, PackedVariogram, correlation
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import BATCH, Target, TargetLike
from gossan.algorithms.kriging.cholesky import Cholesky
from gossan.algorithms.kriging.estimate import Estimate
from gossan.algorithms.kriging.stability import stabilized
from gossan.algorithms.lanes import WIDTH, if_less, load, spread, sqrt, store, workspace
from gossan.algorithms.limits import Limit
from gossan.algorithms.samples import Samples
from gossan.algorithms.threads import run_tasks

_REMEDY = "Use fewer samples or locations, or krige with a search."
SAMPLES = Limit("samples in one system", 15_000, "Use longer composites, or krige with a search.")
_PAIRS = Limit("pairs of a sample and a location", 500_000_000_000, _REMEDY)
_PRODUCTS = Limit("products for the variance", 20_000_000_000_000, _REMEDY)
_PAIRS_PER_TASK = 4_000_000
_FLAT = 1e-6  # of the samples' extent: too thin to show a trend


class GlobalKriging:
    """An interpolator of values, (n,) or (n, variables), through all samples.

    With a `mean` this is simple kriging, and without one ordinary; `trend` adds a linear drift.

    >>> from gossan.algorithms.covariance.text import parse_variogram
    >>> line = GlobalKriging([[0, 0], [10, 0], [20, 0]], [1, 3, 0], parse_variogram("power(1)"))
    >>> line.at([[5, 0], [15, 0]]).round(9).tolist()
    [2.0, 1.5]
    """

    def __init__(
        self,
        points: ArrayLike,
        values: ArrayLike,
        variogram: Variogram,
        *,
        mean: float | None = None,
        trend: bool = False,
    ) -> None:
        if mean is not None and (trend or not variogram.bounded):
            raise InputError("Simple kriging takes neither a trend nor a power structure.")
        samples = Samples.of(points, values).distinct()
        self._count, self._shape = len(samples.points), samples.values.shape[1:]
        SAMPLES.check(self._count)
        variogram = stabilized(variogram, samples.points, samples.values)
        self._origin, self._sill, self._mean = LocalOrigin.of(samples.points), variogram.sill, mean
        local = self._origin.shift(samples.points)
        self._samples, self._center = np.ascontiguousarray(local), local.mean(axis=0)
        self._variogram = variogram.with_sill(1.0).packed()
        self._trend_axes = _spanning_axes(local - self._center) if trend else np.empty((3, 0))
        # Adding the variogram to one point along rows and columns makes a power structure
        # positive definite, and changes no weights that sum to one.
        self._lift = np.zeros(self._count)
        if not variogram.bounded:
            to_center = self._covariances(self._center[None], workspace(1, self._count))
            self._lift = 1.0 - to_center[0, :, 0]
        self._factor = self._factorize(local)

        residuals = (samples.values - (mean or 0.0)).reshape(self._count, -1)
        terms = self._terms(local)
        both = self._factor.solve(np.c_[terms, residuals])
        self._solved_terms, solved = np.hsplit(both, [terms.shape[1]])
        self._gram = terms.T @ self._solved_terms
        self._drift = np.linalg.solve(self._gram, terms.T @ solved)
        self._coefficients = np.ascontiguousarray((solved - self._solved_terms @ self._drift).T)
        self._level = (mean or 0.0) + self._coefficients @ self._lift

    def at(self, points: ArrayLike) -> Floats:
        """Return the estimates at points. Several threads may call this at once."""
        local = self._origin.shift(as_points(points))
        sums = _dual_sums(self._samples, self._variogram, _in_lanes(local), self._coefficients)
        sums = sums[: len(local)]
        for term, drift in zip(self._terms(local).T, self._drift):
            sums += term[:, None] * drift
        return (sums + self._level).reshape(len(local), *self._shape)

    def variance_at(self, points: ArrayLike) -> Floats:
        """Return the kriging variance, which costs as much as an estimate for every sample."""
        local = self._origin.shift(as_points(points))
        count, sides = len(local), self._factor.right_sides(len(local))
        right = self._covariances(local, sides)
        right += self._lift[:, None]
        fitted = np.einsum("st,gsl->tgl", self._solved_terms, right)
        excess = fitted.reshape(len(fitted), len(sides) * WIDTH)[:, :count] - self._terms(local).T
        unknown_drift = (excess * np.linalg.solve(self._gram, excess)).sum(axis=0)
        self._factor.reduce(sides)
        explained = np.einsum("gsl,gsl->gl", right, right).ravel()[:count]
        return self._sill * np.maximum(1.0 - explained + unknown_drift, 0.0)

    def onto(self, target: TargetLike, variance: bool = False) -> Estimate:
        """Estimate a whole target on all cores. The variance is NaN unless asked for."""
        where = Target.of(target)
        check_size(self._count, where.active_count, variance)
        values = np.full((where.size, *self._shape), np.nan)
        variances = np.full(where.size, np.nan)

        def estimate_batch(numbers: Integers) -> None:
            values[numbers] = self.at(where.points(numbers))
            if variance:
                variances[numbers] = self.variance_at(where.points(numbers))

        run_tasks(estimate_batch, where.batches(min(BATCH, _PAIRS_PER_TASK // self._count)))
        return Estimate(values, variances)

    def _covariances(self, local: Floats, strips: Floats) -> Floats:
        """Fill the first rows of strips with the samples' covariances, and return those rows."""
        _fill_rows(self._samples, self._variogram, _in_lanes(local), strips)
        return strips[:, : self._count]

    def _terms(self, local: Floats) -> Floats:
        constant = np.ones((len(local), int(self._mean is None)))
        return np.hstack([constant, (local - self._center) @ self._trend_axes])

    def _factorize(self, local: Floats) -> Cholesky:
        targets, lift = _in_lanes(local), self._lift

        def fill(rows: slice, strip: Floats) -> None:
            earlier = self._samples[: rows.stop]
            _fill_row(earlier, self._variogram, targets[rows.start // WIDTH], strip)
            if lift.any():
                strip[:, : rows.stop - rows.start] += lift[: rows.stop, None] + lift[rows]

        try:
            return Cholesky(self._count, fill)
        except np.linalg.LinAlgError:
            raise InputError(
                "This variogram cannot tell some samples apart. Add a nugget to it."
            ) from None


def covariance_matrix(local: Floats, variogram: Variogram, others: Floats | None = None) -> Floats:
    """Return a row for each of some points near the origin: its covariances with them or others."""
    points, lanes = np.ascontiguousarray(local if others is None else others), _in_lanes(local)
    strips = workspace(len(lanes), len(points))
    _fill_rows(points, variogram.packed(), lanes, strips)
    return strips.transpose(0, 2, 1).reshape(-1, len(points))[: len(local)]


def covariance_sums(
    local: Floats, variogram: Variogram, weights: Floats, targets: Floats
) -> Floats:
    """Return, at each target, the sum of its covariances with some points by (n, ...) weights."""
    points, rows = np.ascontiguousarray(local), np.ascontiguousarray(np.atleast_2d(weights.T))
    sums = _dual_sums(points, variogram.packed(), _in_lanes(targets), rows)[: len(targets)]
    return sums.reshape(len(targets), *weights.shape[1:])


def check_size(samples: int, locations: int, variance: bool = False) -> None:
    """Refuse a job that is too large for global kriging, before any of it is done."""
    SAMPLES.check(samples)
    _PAIRS.check(samples * locations)
    _PRODUCTS.check(samples**2 * locations * variance)


def _spanning_axes(offsets: Floats) -> Floats:
    """Return, as columns, the directions in which the samples spread, scaled by that spread."""
    _, spreads, axes = np.linalg.svd(offsets, full_matrices=False)
    kept = spreads > _FLAT * spreads[0]
    return axes[kept].T / spreads[kept]


def _in_lanes(points: Floats) -> Floats:
    padded = np.vstack([points, np.zeros((-len(points) % WIDTH, 3))])
    return np.ascontiguousarray(padded.reshape(-1, WIDTH, 3).transpose(0, 2, 1))


@kernel
def _fill_row(samples: Floats, variogram: PackedVariogram, targets: Floats, row: Floats) -> None:
    """Put in `row` the covariance of each sample with eight targets."""
    x, y, z = load(targets, (0,)), load(targets, (1,)), load(targets, (2,))
    nugget, shapes, sills, exponents, matrices = variogram
    for sample in range(len(samples)):
        dx, dy, dz = x - samples[sample, 0], y - samples[sample, 1], z - samples[sample, 2]
        store(row, (sample,), if_less(0.0, dx * dx + dy * dy + dz * dz, 0.0, nugget))
    for structure in range(len(sills)):
        shape, sill, exponent = shapes[structure], sills[structure], exponents[structure]
        matrix = matrices[structure]
        first, second, third = _triple(matrix, 0), _triple(matrix, 1), _triple(matrix, 2)
        for sample in range(len(samples)):
            dx, dy, dz = x - samples[sample, 0], y - samples[sample, 1], z - samples[sample, 2]
            u = first[0] * dx + first[1] * dy + first[2] * dz
            v = second[0] * dx + second[1] * dy + second[2] * dz
            w = third[0] * dx + third[1] * dy + third[2] * dz
            square = u * u + v * v + w * w
            if shape == POWER and exponent == 1.0:  # the linear basis needs no call of pow
                value = 1.0 - sqrt(square)
            else:
                value = correlation(shape, exponent, square)
            store(row, (sample,), load(row, (sample,)) + sill * value)


@inline
def _triple(matrix: Floats, row: int) -> tuple[float, float, float]:
    return matrix[row, 0], matrix[row, 1], matrix[row, 2]


@kernel
def _fill_rows(samples: Floats, variogram: PackedVariogram, targets: Floats, rows: Floats) -> None:
    for group in range(len(targets)):
        _fill_row(samples, variogram, targets[group], rows[group])


@kernel
def _dual_sums(
    samples: Floats, variogram: PackedVariogram, targets: Floats, coefficients: Floats
) -> Floats:
    variables, count = coefficients.shape
    result = np.empty((len(targets) * WIDTH, variables))
    row, sums = workspace(1, count)[0], np.empty((1, WIDTH))
    for group in range(len(targets)):
        _fill_row(samples, variogram, targets[group], row)
        for variable in range(variables):
            total = spread(0.0)
            for sample in range(count):
                total += coefficients[variable, sample] * load(row, (sample,))
            store(sums, (0,), total)
            for lane in range(WIDTH):
                result[group * WIDTH + lane, variable] = sums[0, lane]
    return result
