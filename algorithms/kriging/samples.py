"""Making samples safe to krige: no gaps, no twins, and no model that would amplify noise."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, as_points, as_values
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.variography.model import Variogram

_SMOOTH_SHAPES = ("gaussian", "cubic")
_CLOSE_PAIR = 0.01  # of the sill: the variogram between two samples that are nearly one
_ADDED_NUGGET = 0.01  # of the sill


@dataclass(frozen=True, eq=False)
class Samples:
    """Distinct locations that have values; `rows` says which of the given samples each is."""

    points: Floats
    values: Floats
    rows: Integers


def usable_samples(points: ArrayLike, values: ArrayLike) -> Samples:
    """Drop samples that lack a value, and average those that coincide.

    `values` is (n,) or (n, variables); a sample needs every variable.
    """
    points = as_points(points, "samples")
    values = as_values(values, len(points))
    rows = np.flatnonzero(np.isfinite(values).all(axis=tuple(range(1, values.ndim))))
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


def stabilized(variogram: Variogram, points: Floats) -> Variogram:
    """Add a 1% nugget to a smooth model that has none, if any samples are close.

    Such a model takes the difference between close samples for a slope, and extends it to values
    far outside the data. Any nugget that the user states, however small, is left as it is.
    """
    smooth = all(structure.shape in _SMOOTH_SHAPES for structure in variogram.structures)
    if variogram.nugget or not smooth or len(points) < 2:
        return variogram
    reduced = variogram.anisotropy.reduce(points - points[0])
    nearest = cKDTree(reduced).query(reduced, k=[2])[1][:, 0]
    if variogram.gamma(points[nearest] - points).min() > _CLOSE_PAIR * variogram.sill:
        return variogram
    nugget = _ADDED_NUGGET * variogram.sill
    feedback.warn(
        f"A smooth variogram without a nugget is unstable on samples this close, so a nugget of "
        f"{nugget:.3g} was added. State a nugget to choose your own."
    )
    return replace(variogram, nugget=nugget)
