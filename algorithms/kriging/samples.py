"""Making samples safe to krige: no gaps, no twins, and no model that would amplify noise."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import (
    Array,
    Booleans,
    Floats,
    Integers,
    as_points,
    as_values,
    complete_rows,
)
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin

_SMOOTH_SHAPES = ("gaussian", "cubic")
_CLOSE_PAIR = 0.01  # of the sill: the variogram between two samples that are nearly one
_ADDED_NUGGET = 0.01  # of the sill


@dataclass(frozen=True, eq=False)
class Samples:
    """Distinct locations that have values; `rows` says which of the given samples each is."""

    points: Floats
    values: Floats
    rows: Integers


@dataclass(frozen=True, eq=False)
class Observations:
    """What is known at the samples: values, and perhaps holes (from 0) and a secondary variable."""

    points: Floats
    values: Floats
    holes: Integers | None = None
    secondary: Floats | None = None

    @classmethod
    def of(
        cls,
        points: ArrayLike,
        values: ArrayLike,
        holes: ArrayLike | None = None,
        secondary: ArrayLike | None = None,
    ) -> Observations:
        """Check the arrays. Values are (n,) or (n, variables), and holes may be names."""
        points = as_points(points, "samples")
        return cls(
            points,
            as_values(values, len(points)),
            None if holes is None else np.unique(holes, return_inverse=True)[1],
            None if secondary is None else as_values(secondary, len(points), "secondary values"),
        )

    @property
    def complete(self) -> Booleans:
        """Whether each sample has all its values."""
        return complete_rows(self._table)

    def take(self, rows: Array) -> Observations:
        """Return some of the samples."""
        return Observations(*(None if each is None else each[rows] for each in vars(self).values()))  # type: ignore[arg-type]

    def usable(self) -> tuple[Observations, Integers]:
        """Return the samples as `usable_samples` leaves them, and which of these each is."""
        merged = usable_samples(self.points, self._table)
        kept = self.take(merged.rows)
        values, secondary = np.hsplit(merged.values, [kept.values[0].size])
        kept = replace(kept, values=values.reshape(kept.values.shape))
        if kept.secondary is not None:
            kept = replace(kept, secondary=secondary.reshape(kept.secondary.shape))
        return kept, merged.rows

    @property
    def _table(self) -> Floats:
        return np.column_stack([each for each in (self.values, self.secondary) if each is not None])


def usable_samples(points: ArrayLike, values: ArrayLike) -> Samples:
    """Drop samples that lack a value, and average those that coincide.

    `values` is (n,) or (n, variables); a sample needs every variable.
    """
    points = as_points(points, "samples")
    values = as_values(values, len(points))
    rows = np.flatnonzero(complete_rows(values))
    if not len(rows):
        raise InputError("No sample has a value.")
    points, values = points[rows], values[rows]
    local = LocalOrigin.of(points).shift(points)
    order = np.lexsort(local.T)
    starts = np.flatnonzero(np.r_[True, np.diff(local[order], axis=0).any(axis=1)])
    if len(starts) == len(rows):
        return Samples(points, values, rows)
    counts = np.diff(starts, append=len(rows))
    feedback.warn(
        f"{counts[counts > 1].sum():,} samples coincide at {(counts > 1).sum():,} places; "
        "each place takes their mean."
    )
    means = (np.add.reduceat(values[order], starts).T / counts).T
    in_order = np.argsort(order[starts])
    first = order[starts][in_order]
    return Samples(points[first], np.ascontiguousarray(means[in_order]), rows[first])


def stabilized(variogram: Variogram, points: Floats, values: Floats | None = None) -> Variogram:
    """Add a nugget to a smooth model that has none, if any samples are close.

    Such a model takes the difference between close samples for a slope, and extends it to values
    far outside the data. The nugget is 1% of the sill, or the share of the `values`' variance that
    the close samples show. Any nugget that the user states, however small, is left as it is.
    """
    smooth = all(structure.shape in _SMOOTH_SHAPES for structure in variogram.structures)
    if variogram.nugget or not smooth or len(points) < 2:
        return variogram
    reduced = variogram.anisotropy.reduce(points - points[0])
    nearest = cKDTree(reduced).query(reduced, k=[2])[1][:, 0]
    close = variogram.gamma(points[nearest] - points) <= _CLOSE_PAIR * variogram.sill
    if not close.any():
        return variogram
    share = _ADDED_NUGGET
    if values is not None and np.ptp(values, axis=0).any():
        semivariance = np.mean((values[nearest] - values)[close] ** 2) / 2
        share = float(np.clip(semivariance / values.var(axis=0).mean(), share, 1.0))
    nugget = share * variogram.sill
    feedback.warn(
        f"A smooth variogram without a nugget is unstable on samples this close, so a nugget of "
        f"{nugget:.3g} was added. State a nugget to choose your own."
    )
    return replace(variogram, nugget=nugget)
