"""Making a fitted variogram agree with the errors of cross-validation.

Among scattered samples the close pairs come from infill, which is drilled where grades are high
and erratic. A fit to those pairs overstates the short-scale variability of the whole, and the
simulated intervals come out too wide.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.kriging.estimators import LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.kriging.validation import cross_validate
from gossan.algorithms.preparation.weights import usable_weights
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search

_LARGEST_STRETCH = 1.5
_STEPS = 3


def stretched(variogram: Variogram, factor: float) -> Variogram:
    """Return the model with its sill kept, and its values near the origin divided by `factor`."""
    nugget = min(variogram.nugget / factor, (variogram.nugget + variogram.sill) / 2)
    rest = (variogram.sill - nugget) / (variogram.sill - variogram.nugget)
    structures = tuple(
        replace(each, sill=each.sill * rest, ellipsoid=each.ellipsoid.scaled(factor))
        for each in variogram.structures
    )
    return Variogram(nugget, structures)


def calibrating_stretch(samples: Samples, variogram: Variogram) -> float:
    """Return the stretch at which leave-one-out errors have the variance that kriging claims.

    The samples have weights, which decluster the errors, and values of mean zero. The answer is
    1 unless the model is off by more than two standard errors.
    """
    points, values = samples.points, samples.values
    weights = usable_weights(values, samples.weights)
    _, first = np.unique(points[weights > 0], axis=0, return_index=True)
    rows = np.flatnonzero(weights)[first]
    if not variogram.structures or len(rows) < 2 or not np.ptp(values[rows]):
        return 1.0
    samples = Samples(points[rows], values[rows])
    shares, factor = weights[rows] / weights[rows].sum(), 1.0
    neighborhood = Neighborhood(Search(variogram.anisotropy))
    for step in range(_STEPS):
        kriging = LocalKriging(neighborhood, stretched(variogram, factor), mean=0.0)
        validation = cross_validate(kriging, samples)
        squares = validation.errors**2 / validation.variance
        mean = float(shares @ squares)
        if not np.isfinite(mean):
            return 1.0
        if step == 0 and abs(mean - 1) <= 2 * np.linalg.norm(shares * (squares - mean)):
            return 1.0
        factor = float(np.clip(factor / mean, 1 / _LARGEST_STRETCH, _LARGEST_STRETCH))
    return round(factor, 2)
