"""Fitting a variogram of three scales by restricted likelihood, with its uncertainty.

The likelihood is a product of ordinary kriging errors, each sample being estimated from its nearest
among those before it in a random order (Vecchia 1988; Stein, Chi and Welty 2004). Early samples
have distant neighbours, so the long scale is seen as well as the short. The sill is free.
Samples count by their declustering weights, since infill is drilled where grades are erratic.

Two further parameters say how far the model follows an anisotropy field. With both at zero it has
fixed axes, so a field must earn its place.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, angles_from_axes
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.earlier import EarlierPoints
from gossan.algorithms.search.neighbors import NO_NEIGHBOR, Search
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import run_tasks

_SHAPES = ("exponential", "exponential", "gaussian")
_SILLS = (0.15, 0.3, 0.35, 0.25)  # of the nugget and the structures, for values of variance 1
_RANGES = (0.04, 0.2, 0.8)  # of the samples' extent
_FLATTENING = 0.7  # ranges are flat as the drilled volume is, to this power
# The prior deviations of their logarithms, and of each outer structure's share of the strain.
_DEVIATIONS = (1.0, 1.0, 1.0, 0.8, 1.0, 1.0, 0.5, 0.3, 0.3)
_STRAINS = {(2, 2): 1.0, (0, 0): 0.3, (0, 1): 0.3, (0, 2): 0.3, (1, 2): 0.3}  # and their deviations
_STRETCHES = (0.7, 0.3)  # the prior deviations of a field's, across its sheets and along its lines
_KINSHIP = 0.6  # of the prior deviations: how far a domain's model may lie from that of all
_NEIGHBORS, _MOST_TERMS, _FEWEST_SAMPLES = 24, 1_500, 4
_MOST_STEPS, _SEARCHES, _SETTLED = 12, (0, 2, 5), 0.3  # the last is a gain in log-likelihood


@dataclass(frozen=True, eq=False)
class VariogramBelief:
    """A normal distribution of the logarithms of a model's sills and ranges, and of its anisotropy.

    The model is a nugget and two exponential structures, which are `local`, and a smooth `regional`
    structure. All three have the same axes.

    Attributes
    ----------
    strains
        The (k, 3, 3) matrices of which the logarithm of the anisotropy is a weighted sum.
    """

    mean: Floats
    precision: Floats
    strains: Floats
    field: AnisotropyField | None = None

    @classmethod
    def prior(cls, points: Floats, shape: Ellipsoid | None = None) -> VariogramBelief:
        """Return what to expect of samples that lie so; a `shape` fixes the anisotropy."""
        spreads = np.sqrt(12 * LocalOrigin.of(points).shift(points).var(axis=0))
        extent, height = float(np.hypot(*spreads[:2]) or spreads[2] or 1.0), spreads[2]
        scales = np.log([*_SILLS, *np.multiply(_RANGES, extent)])
        if shape:
            ratios = np.log(np.divide(shape.ranges, max(shape.ranges)))
            deviations = np.array([*_DEVIATIONS[:-2], 1e-3, 1e-3, 1e-3])
            strain = shape.axes.T @ np.diag(ratios) @ shape.axes
            return cls(np.r_[scales, 0, 0, 1], np.diag(deviations**-2.0), strain[None])
        free = [pair for pair in _STRAINS if height or 2 not in pair]
        flatness = _FLATTENING * max(math.log(extent / math.sqrt(2) / (height or extent)), 0.0)
        mean = np.r_[scales, 0, 0, [flatness * (pair == (2, 2)) for pair in free]]
        deviations = np.array([*_DEVIATIONS, *(_STRAINS[pair] for pair in free)])
        return cls(mean, np.diag(deviations**-2.0), np.array([_strain(*pair) for pair in free]))

    def beside(self, field: AnisotropyField | None, held: bool = False) -> VariogramBelief:
        """Return the belief with a stretch of zero by a field: as a guess, or `held` there."""
        if not field:
            return self
        precision = block_diag(
            self.precision, np.diag(np.power([1e-4] * 2 if held else _STRETCHES, -2.0))
        )
        return VariogramBelief(np.r_[self.mean, 0, 0], precision, self.strains, field)

    def akin(self, prior: VariogramBelief) -> VariogramBelief:
        """Return the prior of one domain, this being the belief about all of them together."""
        return replace(prior, mean=self.mean, precision=prior.precision / _KINSHIP**2)

    def given(self, samples: Samples) -> VariogramBelief:
        """Return Laplace's approximation to the belief after distinct samples of variance 1."""
        if samples.count < _FEWEST_SAMPLES or not np.ptp(samples.values):
            return self
        terms, best = _Terms(samples, self.field), self.mean
        for number in feedback.stages(range(_MOST_STEPS)):
            if number in _SEARCHES:
                terms.search(self._model(best))
            cost, slope, information = self._expanded(terms, best)
            step = -np.linalg.solve(information, slope)  # Fisher's scoring
            trials = (best + step / max(1, np.abs(step).max()) / 2**k for k in range(4))
            costs = (
                (each, self._cost(each, terms.under(self._model(each)), terms.weights))
                for each in trials
            )
            best = next((each for each, own in costs if own < cost), best)
            if -slope @ step / 2 < _SETTLED and number >= _SEARCHES[1]:
                break
        return replace(self, mean=best.round(2), precision=information.round(1))

    @cached_property
    def variogram(self) -> Variogram:
        """The most probable model."""
        return self._model(self.mean)

    @property
    def local(self) -> Variogram:
        """Its nugget and its two shorter structures."""
        return replace(self.variogram, structures=self.variogram.structures[:-1])

    @property
    def field_evidence(self) -> float:
        """By how many deviations the field stretches the model."""
        deviations = np.sqrt(np.diag(np.linalg.inv(self.precision)))
        return float((self.mean / deviations)[-2:].max()) if self.field else 0.0

    def regional(self, random: np.random.Generator | None = None) -> Structure:
        """Return its longest structure, or one drawn from the belief."""
        if random is None:
            return self.variogram.structures[-1]
        root = np.linalg.cholesky(self.precision).T
        drawn = self.mean + np.linalg.solve(root, random.standard_normal(len(root)))
        return self._model(drawn).structures[-1]

    def _model(self, numbers: Floats) -> Variogram:
        sills, ranges, (short, long), weights, stretch = np.split(
            numbers, [4, 7, 9, 9 + len(self.strains)]
        )
        apart = np.diag([1e-9, 0.0, -1e-9])  # so that equal ranges keep the axes of the map
        logarithms, axes = np.linalg.eigh(np.tensordot(weights, self.strains, 1) + apart)
        major, _, minor = axes.T[::-1]
        angles = angles_from_axes([major, np.cross(minor, major), minor])
        structures = (
            Structure(
                shape, math.exp(sill), Ellipsoid(np.exp(size + power * logarithms[::-1]), angles)
            )
            for shape, sill, size, power in zip(
                _SHAPES, sills[1:], ranges, (1 + short, 1, 1 + long)
            )
        )
        return Variogram(math.exp(sills[0]), tuple(structures), tuple(stretch.tolist()) or None)

    def _cost(self, numbers: Floats, solved: Floats, counts: Floats) -> float:
        """Return minus the logarithm of the posterior density, but for a constant."""
        (errors, logarithms), unusual = solved, numbers - self.mean
        misfit = counts @ (errors**2 / np.exp(logarithms) + logarithms)
        return float(misfit + unusual @ self.precision @ unusual) / 2

    def _expanded(self, terms: _Terms, numbers: Floats) -> tuple[float, Floats, Floats]:
        """Return the cost, its gradient, and its expected curvature."""
        nudged = [numbers, *(numbers + 1e-3 * np.eye(len(numbers)))]
        here, *beside = run_tasks(terms.under, [self._model(each) for each in nudged])
        of_errors, of_logarithms = np.moveaxis((np.array(beside) - here) / 1e-3, 1, 0)
        errors, counts, weights = here[0], terms.weights, terms.weights * np.exp(-here[1])
        slope = of_errors @ (errors * weights) + of_logarithms @ (counts - errors**2 * weights) / 2
        information = (of_errors * weights) @ of_errors.T
        information += (of_logarithms * counts) @ of_logarithms.T / 2
        slope += self.precision @ (numbers - self.mean)
        return self._cost(numbers, here, counts), slope, information + self.precision


class _Terms:
    """The samples whose errors make up the likelihood: all early ones, and ever fewer later."""

    def __init__(self, samples: Samples, field: AnisotropyField | None) -> None:
        local = LocalOrigin.of(samples.points).shift(samples.points)
        order = shuffled(local)
        self._points, self._values, half = local[order], samples.values[order], _MOST_TERMS // 2
        self._rows = np.arange(1, samples.count)
        if samples.count > _MOST_TERMS:
            later = np.geomspace(half, samples.count - 1, half).astype(np.int64)
            self._rows = np.unique(np.r_[1:half, later])
        weights = np.ones(samples.count) if samples.weights is None else samples.weights + 1e-9
        weights = weights[order[self._rows]]
        self.weights = weights * weights.sum() / (weights @ weights)  # Kish's effective number
        self._stretched = field and field.stretches(samples.points[order[self._rows]])

    def search(self, model: Variogram) -> None:
        """Find the neighbours, and keep only the samples that are one."""
        found = np.full((len(self._rows), _NEIGHBORS), NO_NEIGHBOR, np.int32)
        earlier = EarlierPoints(self._points, Search(model.anisotropy), _NEIGHBORS, 0)
        earlier.append(self._rows, found, self._metrics(model))
        self._used = np.unique(found[found >= 0])
        self._neighbors = np.where(found < 0, found, np.searchsorted(self._used, found))

    def under(self, model: Variogram) -> Floats:
        """Return a row of the errors, and one of the logarithms of their variances."""
        solver = KrigingSolver(self._points[self._used], model)
        weights = solver.solve(
            self._points[self._rows], self._neighbors, metrics=self._metrics(model)
        )
        errors = self._values[self._rows] - weights.apply(self._values[self._used])
        return np.array([errors, np.log(np.maximum(weights.variance, 1e-9))])

    def _metrics(self, model: Variogram) -> Floats | None:
        return self._stretched(model.field_stretch or ()) if self._stretched else None


def shuffled(local: Floats) -> Integers:
    """Return a random order of points, which does not depend on the order that they came in."""
    return np.lexsort(local.T)[stream(0, "shuffle").permutation(len(local))]


def _strain(row: int, column: int) -> Floats:
    """Return a flattening, a stretch from north to east, or a shear."""
    if row == column:
        return np.diag([0.0, 0.0, -1.0] if row else [1.0, -1.0, 0.0])
    matrix = np.zeros((3, 3))
    matrix[row, column] = matrix[column, row] = 1.0
    return matrix
