"""The estimators that work in a moving neighbourhood: kriging and inverse distance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np

from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.collocated import Calibration
from gossan.algorithms.kriging.convolution import ConvolutionSolver
from gossan.algorithms.kriging.neighborhood import Batch, NeighborFinder, Neighborhood
from gossan.algorithms.kriging.solver import KrigingSolver, Weights, weighted_sums
from gossan.algorithms.kriging.stability import stabilized
from gossan.algorithms.samples import Samples

Columns = dict[str, Array]  # `values`, and whatever else is known of them, a row per location
Rule = Callable[[Batch, Optional[Floats]], Columns]  # from a batch and its secondary variable


@dataclass(frozen=True, eq=False)
class Estimator:
    """A way to weight the samples in a neighbourhood."""

    neighborhood: Neighborhood

    def rule(self, samples: Samples, finder: NeighborFinder, diagnostics: bool) -> Rule:
        """Return the function that estimates a batch from these distinct, complete samples."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class InverseDistance(Estimator):
    """Weights that fall as a power of the distance, which the search ellipsoid measures.

    With a search for one sample this is the nearest neighbour.
    """

    power: float = 2.0

    def rule(self, samples: Samples, finder: NeighborFinder, diagnostics: bool) -> Rule:
        """Return the function that estimates a batch."""

        def weigh(batch: Batch, _: Floats | None) -> Columns:
            distances = finder.search_distances(batch)
            nearest = distances.min(axis=1, keepdims=True)
            # Relative to the nearest, so that no power overflows and a sample is honoured.
            with np.errstate(invalid="ignore"):
                weights = np.where(distances == nearest, 1.0, nearest / distances) ** self.power
            weights = weights * ((batch.neighbors >= 0) & ((nearest > 0) | (distances == 0)))
            weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1.0)
            return {"values": weighted_sums(batch.neighbors, weights, samples.values)}

        return weigh


@dataclass(frozen=True, eq=False)
class LocalKriging(Estimator):
    """Kriging in a moving neighbourhood (Journel and Huijbregts 1978).

    A secondary variable, if the samples have one, is an external drift unless `collocated`.

    Attributes
    ----------
    variogram
        The model as the user states it, with a field or without.
    mean
        With one, or one per variable, this is simple kriging, and without one ordinary.
    block
        Offsets from a location to the points that discretise its block.
    collocated, correlation
        Whether to cokrige with the secondary variable at the location, and the correlation of
        the two if not that of the samples.
    convolution
        Whether to follow the field by kernel convolution rather than by moving windows.
    """

    variogram: Variogram
    mean: float | Floats | None = None
    block: Floats | None = None
    collocated: bool = False
    correlation: float | None = None
    convolution: bool = False

    def rule(self, samples: Samples, finder: NeighborFinder, diagnostics: bool) -> Rule:
        """Return the function that estimates a batch."""
        variogram = stabilized(self.variogram, samples.points, samples.values)
        calibration = self._calibration(samples) if self.collocated else None
        solver = self._solver(samples, variogram)
        level = 0.0 if self.mean is None else self.mean
        residuals = samples.values - level

        def weigh(batch: Batch, secondary: Floats | None) -> Columns:
            known = {"drift": None if calibration else secondary, "metrics": batch.metrics}
            weights = solver.solve(batch.points, batch.neighbors, **known)
            values, variance = level + weights.apply(residuals), weights.variance
            if calibration and secondary is not None:
                values, variance = calibration.update(values, variance, variogram.sill, secondary)
            columns = {"values": values, "variance": variance}
            if diagnostics:
                unaided = solver.solve(batch.points, np.full((len(values), 1), -1), **known)
                support = unaided.variance if variogram.bounded else np.full(len(values), np.nan)
                columns.update(_quality(weights, variance, support))
            return columns

        return weigh

    def weights(self, samples: Samples, batch: Batch) -> Weights:
        """Return the weights behind `rule`'s estimates, where there is no secondary variable."""
        variogram = stabilized(self.variogram, samples.points, samples.values)
        solver = self._solver(samples, variogram)
        return solver.solve(batch.points, batch.neighbors, metrics=batch.metrics)

    def _calibration(self, samples: Samples) -> Calibration:
        if samples.secondary is None or self.mean is None or samples.values.ndim > 1:
            raise InputError("Collocated cokriging needs one variable, its mean and a secondary.")
        return Calibration.of(samples.values, samples.secondary, self.correlation)

    def _solver(self, samples: Samples, variogram: Variogram) -> KrigingSolver:
        field, points, ordinary = self.neighborhood.field, samples.points, self.mean is None
        model = field.reference(variogram) if field else variogram
        drift = None if self.collocated else samples.secondary
        if field and self.convolution:
            metrics = field.metrics(points)
            return ConvolutionSolver(
                points, model, metrics, ordinary=ordinary, block=self.block, drift=drift
            )
        return KrigingSolver(points, model, ordinary=ordinary, block=self.block, drift=drift)


def _quality(weights: Weights, variance: Floats, support: Floats) -> Columns:
    """Return Krige's (1996) slope of the truth on the estimate and efficiency, and more."""
    with_truth = support - variance - weights.lagrange
    of_estimate = with_truth - weights.lagrange
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "slope": np.where(of_estimate > 0, with_truth / of_estimate, np.nan),
            "efficiency": np.where(support > 0, 1.0 - variance / support, np.nan),
            "negative_weights": np.minimum(weights.weights, 0.0).sum(axis=1),
        }
