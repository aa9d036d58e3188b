"""From sonic slowness to velocity, and from seismic time to depth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.units import METRES_PER_FOOT

USUAL_SLOWNESS = (50.0, 200.0)  # microseconds per foot


def velocity_of(
    slowness: ArrayLike, factor: float = 1.0, limits: tuple[float, ...] = USUAL_SLOWNESS
) -> Floats:
    """Return metres per second from microseconds per foot; NaN for slowness outside the limits.

    `factor` is the seismic velocity over the sonic one.

    >>> velocity_of([125, -999.25], 0.925).round(2).tolist()
    [2255.52, nan]
    """
    slowness = np.asarray(slowness, dtype=np.float64)
    usable = (slowness >= limits[0]) & (slowness <= limits[1]) & (slowness > 0)
    return factor * 1e6 * METRES_PER_FOOT / np.where(usable, slowness, np.nan)


@dataclass(frozen=True, eq=False)
class Conversion:
    """Mean velocities from the datum down to a horizon, and its one-way times in seconds.

    `fill_share` is the part of each mean's travel time that is spent above the ground.
    """

    velocities: Floats
    times: Floats
    fill_share: Floats

    def scaled(self, factor: float) -> Floats:
        """Return the mean velocities with the rock's multiplied by a factor, and not the fill's."""
        return self.velocities / (self.fill_share + (1 - self.fill_share) / factor)

    def depths(self, factor: float = 1.0) -> Floats:
        """Return the depths below the datum."""
        return self.scaled(factor) * self.times

    def best_factor(self, nodes: Integers, drilled: Floats) -> float:
        """Return the factor whose depths at some nodes fit drilled ones by least squares."""
        from scipy.optimize import least_squares

        tied = Conversion(self.velocities[nodes], self.times[nodes], self.fill_share[nodes])
        fit = least_squares(
            lambda log: tied.depths(np.exp(log[0])) - drilled, [0.0], bounds=(-5, 5)
        )
        return float(np.exp(fit.x[0]))
