"""The variogram of normal scores that goes with a variogram of grades."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.preparation.anamorphosis import Anamorphosis

_SHARES_OF_RANGE = np.linspace(0.04, 1.2, 30)
_MOST_STRETCH = np.log(2.0)


def score_twin(model: Variogram, values: Floats, weights: Floats | None = None) -> Variogram:
    """Return the model whose Gaussian fields, taken back to the values' histogram, follow `model`.

    It has a sill of 1, and the same shapes, angles and ratios of ranges. Skewed grades are less
    continuous than their scores, so its nugget is smaller. The model must have a sill.
    """
    from scipy.optimize import least_squares  # which is slow to import

    if not model.structures:
        return model.with_sill(1.0)
    histogram, unit = Anamorphosis.of(values, weights), model.with_sill(1.0)
    reaches = np.vstack([_radii(each.ellipsoid) for each in unit.structures])
    lags = (_SHARES_OF_RANGE[:, None, None] * reaches).reshape(-1, 3)
    wanted = histogram.score_correlation(unit.covariance(lags))
    structured = float(histogram.score_correlation(1 - unit.nugget))

    def twin(logarithms: Floats) -> Variogram:
        sills, stretches = np.exp(logarithms.reshape(2, -1))
        sills *= [each.sill for each in unit.structures]
        structures = (
            replace(each, sill=sill, ellipsoid=each.ellipsoid.scaled(stretch))
            for each, sill, stretch in zip(
                unit.structures, structured * sills / sills.sum(), stretches
            )
        )
        return Variogram(max(1 - structured, 0.0), tuple(structures))

    def misfit(logarithms: Floats) -> Floats:
        return np.append(twin(logarithms).covariance(lags) - wanted, 1e-3 * logarithms)

    start = np.zeros(2 * len(unit.structures))
    return twin(least_squares(misfit, start, bounds=(-_MOST_STRETCH, _MOST_STRETCH)).x)


def _radii(ellipsoid: Ellipsoid) -> Floats:
    """Return the vector to the end of each axis that has one."""
    ranges = np.array(ellipsoid.ranges)
    return ellipsoid.axes[ranges < np.inf] * ranges[ranges < np.inf, None]
