"""Running an estimator over a target."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Array, Floats, Integers, as_values, complete_rows
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import BATCH, Target, TargetLike
from gossan.algorithms.kriging.estimators import Columns, Estimator, LocalKriging
from gossan.algorithms.kriging.neighborhood import NeighborFinder, Neighborhood
from gossan.algorithms.lanes import WIDTH
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search, Withheld, withheld_from
from gossan.algorithms.threads import run_tasks

_WORK_PER_TASK = 4e9  # a system costs the cube of its size; this much takes under a second


@dataclass(frozen=True, eq=False)
class Estimate:
    """Estimated values; NaN where masked or short of samples, and there counts are 0.

    `variance` is the kriging variance, and NaN for other estimators. `diagnostics` holds the
    `pass` if there are several and, on request, the `samples` and `holes` used, their mean
    `distance`, and for kriging the `slope`, `efficiency` and sum of `negative_weights`.
    """

    values: Floats
    variance: Floats
    diagnostics: dict[str, Array] = field(default_factory=dict)


def estimate(
    estimator: Estimator,
    samples: Samples,
    target: TargetLike,
    *,
    secondary: Floats | None = None,
    withheld: Withheld | None = None,
    diagnostics: bool = False,
) -> Estimate:
    """Estimate the samples' values on a target.

    `secondary` is the samples' secondary variable at every location of the target.
    """
    where = Target.of(target)
    if (secondary is None) != (samples.secondary is None):
        raise InputError("A secondary variable is needed at both the samples and the target.")
    if secondary is not None:
        secondary = as_values(secondary, where.size, "secondary values")
        where = where.within(complete_rows(secondary))
    usable, rows = samples.usable()
    withheld = withheld_from(withheld, samples=rows)
    finder = NeighborFinder(estimator.neighborhood, usable.points, usable.holes)
    rule = estimator.rule(usable, finder, diagnostics)

    def estimate_batch(numbers: Integers) -> tuple[Columns, Integers]:
        batch = finder.find(where.points(numbers), withheld_from(withheld, targets=numbers))
        found = rule(batch, None if secondary is None else secondary[numbers])
        if diagnostics:
            found.update(finder.describe(batch))
        if estimator.neighborhood.later_passes:
            found["pass"] = batch.passes
        return found, np.flatnonzero(batch.passes)

    def fill(numbers: Integers) -> None:
        found, informed = estimate_batch(numbers)
        for name, column in found.items():
            columns[name][numbers[informed]] = column[informed]

    templates, _ = estimate_batch(np.empty(0, np.int64))
    columns = {name: blank(where.size, like) for name, like in templates.items()}
    run_tasks(fill, where.batches(int(np.clip(_WORK_PER_TASK / finder.width**3, WIDTH, BATCH))))
    variance = columns.pop("variance") if "variance" in columns else np.full(where.size, np.nan)
    return Estimate(columns.pop("values"), variance, columns)


def blank(size: int, like: Array) -> Array:
    """Return a column for locations that have no estimate: NaN, or 0 if it counts something."""
    return np.full((size, *like.shape[1:]), np.nan if like.dtype.kind == "f" else 0, like.dtype)


def krige(
    points: ArrayLike,
    values: ArrayLike,
    target: TargetLike,
    variogram: Variogram,
    search: Search | None = None,
    *,
    mean: float | None = None,
    holes: ArrayLike | None = None,
) -> Estimate:
    """Krige values, (n,) or (n, variables), from sample points onto a target.

    With a `mean` this is simple kriging, and without one ordinary. The default search takes the
    32 nearest samples by the variogram's anisotropy. For more, give `estimate` a `LocalKriging`.

    >>> from gossan.algorithms.covariance.text import parse_variogram
    >>> estimate = krige([[0, 0], [10, 0]], [1, 3], [[5, 0]], parse_variogram("spherical(30)"))
    >>> estimate.values.round(9).tolist()
    [2.0]
    """
    kriging = LocalKriging(Neighborhood(search or Search(variogram.anisotropy)), variogram, mean)
    return estimate(kriging, Samples.of(points, values, holes), target)
