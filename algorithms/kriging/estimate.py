"""Simple and ordinary kriging in a moving neighbourhood (Journel and Huijbregts 1978)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.search import NeighborSearch, Search
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.samples import stabilized, usable_samples
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.threads import run_tasks
from gossan.algorithms.variography.model import Variogram


@dataclass(frozen=True, eq=False)
class Estimate:
    """Kriged values and their kriging variance; NaN where masked or short of samples."""

    values: Floats
    variance: Floats


def krige(
    points: ArrayLike,
    values: ArrayLike,
    target: Target | Grid | ArrayLike,
    variogram: Variogram,
    search: Search | None = None,
    *,
    mean: float | None = None,
    holes: ArrayLike | None = None,
) -> Estimate:
    """Krige values, (n,) or (n, variables), from sample points onto a target.

    With a `mean` this is simple kriging, and without one ordinary. The default search takes the
    32 nearest samples by the variogram's anisotropy.

    >>> from gossan.algorithms.variography.text import parse_variogram
    >>> estimate = krige([[0, 0], [10, 0]], [1, 3], [[5, 0]], parse_variogram("spherical(30)"))
    >>> estimate.values.round(9).tolist()
    [2.0]
    """
    samples, target = usable_samples(points, values), Target.of(target)
    finder = NeighborSearch(
        samples.points,
        search or Search(variogram.anisotropy),
        None if holes is None else np.asarray(holes)[samples.rows],
    )
    variogram = stabilized(variogram, samples.points)
    solver = KrigingSolver(samples.points, variogram, ordinary=mean is None)
    level = mean or 0.0
    residuals = samples.values - level
    estimate = Estimate(
        np.full((target.size, *residuals.shape[1:]), np.nan), np.full(target.size, np.nan)
    )

    def krige_batch(numbers: Integers) -> None:
        locations = target.points(numbers)
        weights = solver.solve(locations, finder.find(locations))
        informed = weights.informed
        estimate.values[numbers[informed]] = level + weights.apply(residuals)[informed]
        estimate.variance[numbers[informed]] = weights.variance[informed]

    run_tasks(krige_batch, target.batches())
    return estimate
