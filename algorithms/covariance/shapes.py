"""The shapes of variogram structures, as kernels on a number or on `Lanes`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.lanes import Lanes, decay, minimum, power, sqrt

SHAPES = ("spherical", "exponential", "gaussian", "cubic", "power")
SPHERICAL, EXPONENTIAL, GAUSSIAN, CUBIC, POWER = range(len(SHAPES))


class PackedVariogram(NamedTuple):
    """A variogram as kernels take it, with one entry per structure in each array."""

    nugget: float
    shapes: Integers
    sills: Floats
    exponents: Floats
    matrices: Floats  # each takes a lag to units of the structure's ranges


@inline
def correlation(shape: int, exponent: float, squared_lag: Lanes) -> Lanes:
    """Return one minus the unit structure, at a squared lag in units of its practical range."""
    if shape == GAUSSIAN:
        return decay(3.0 * squared_lag)
    if shape == EXPONENTIAL:
        return decay(3.0 * sqrt(squared_lag))
    if shape == POWER:
        return 1.0 - power(squared_lag, 0.5 * exponent)
    square = minimum(squared_lag, 1.0)
    lag = sqrt(square)
    if shape == SPHERICAL:
        return 1.0 - lag * (1.5 - 0.5 * square)
    return 1.0 - square * (7.0 - lag * (8.75 - square * (3.5 - 0.75 * square)))


@kernel
def correlations(shape: int, exponent: float, lags: Floats) -> Floats:
    """Return `correlation` at each of a row of lags, given in units of the range."""
    result = np.empty(len(lags))
    for index in range(len(lags)):
        result[index] = correlation(shape, exponent, lags[index] * lags[index])
    return result
