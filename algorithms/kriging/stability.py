"""Keeping a smooth variogram from amplifying the noise between close samples."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram

_SMOOTH_SHAPES = ("gaussian", "cubic")
_CLOSE_PAIR = 0.01  # of the sill: the variogram between two samples that are nearly one
_ADDED_NUGGET = 0.01  # of the sill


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
