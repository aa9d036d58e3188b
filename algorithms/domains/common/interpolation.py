"""Turning values at samples into a function of position, by local or global ordinary kriging."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.surroundings import Surroundings
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.dual import GlobalKriging
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.kriging.stability import stabilized
from gossan.algorithms.search.neighbors import NeighborSearch, Search

Function = Callable[[Floats], Floats]  # from (n, 3) points to (n, variables); thread-safe


@dataclass(frozen=True)
class Interpolation:
    """How distances are measured and kriged.

    Without a `search` all samples count at once, unless `two_scales` takes their `Surroundings`.
    """

    metric: Metric
    variogram: Variogram
    search: Search | None = None
    two_scales: bool = False

    def through(self, samples: RockSamples, values: Floats) -> Function:
        """Return the interpolant of (samples, variables) values; NaN where samples are too few."""
        field, search = self.metric.field, self.search
        variogram = stabilized(self.variogram, samples.points)
        if search is None and not self.two_scales:
            if field:
                raise InputError(
                    "Global kriging cannot follow an anisotropy field. Krige locally, or set "
                    "Local Anisotropy to Off."
                )
            return GlobalKriging(samples.points, values, variogram).at
        finder: NeighborSearch | Surroundings
        if search is None:
            finder = Surroundings(samples, self.metric)
        else:
            search = field.reference_search(search) if field else search
            finder = NeighborSearch(samples.points, search, samples.holes)
        solver = KrigingSolver(samples.points, field.reference(variogram) if field else variogram)

        def interpolate(points: Floats) -> Floats:
            metrics = self.metric.local(points)
            weights = solver.solve(points, finder.find(points, metrics), metrics=metrics)
            return np.where(weights.informed[:, None], weights.apply(values), np.nan)

        return interpolate


def distance_variogram(samples: RockSamples, metric: Metric) -> Variogram:
    """Return a model for distances, which have no sill: one that is linear across the samples.

    It passes through every sample without a nugget, and does not overshoot at a jump of 2C.
    """
    reach = 2 * np.linalg.norm(np.ptp(metric.ellipsoid.reduce(samples.local), axis=0))
    ellipsoid = metric.ellipsoid.scaled(float(f"{reach:.2g}"))
    return Variogram(0.0, (Structure("spherical", 1.0, ellipsoid),))
