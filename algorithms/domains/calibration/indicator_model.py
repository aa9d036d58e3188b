"""A second opinion on one split: its indicator, kriged near the holes and as a trend beyond them.

Signed distances place a contact well between close holes, and carry it on too surely beyond them.
The indicator's variogram is fitted by likelihood, and so knows how soon the holes stop telling. A
mean of the two probabilities is better than either (Bates and Granger 1969).
"""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.kriging.likelihood import VariogramBelief
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.regional import RegionalField


class IndicatorModel:
    """The chance of being inside, at any place. Threads may share this."""

    def __init__(self, samples: RockSamples, inside: Booleans, shape: Ellipsoid | None) -> None:
        self._share, self._deviation = float(inside.mean()), float(inside.std())
        standard = Samples(samples.points, (inside - self._share) / self._deviation)
        belief = VariogramBelief.prior(samples.points, shape).given(standard)
        (self._trend,) = RegionalField([standard], [belief], belief).expected()
        self._solver, self._inside = KrigingSolver(samples.points, belief.variogram), inside * 1.0
        self.long_ranges = belief.regional().ellipsoid

    def chances(
        self, points: Floats, neighbors: Integers, is_far: Booleans | None = None
    ) -> Floats:
        """Return two rows of probabilities: the neighbours', and where it `is_far`, the trend's."""
        sides = self._inside[neighbors]
        differ, near = np.ptp(sides, axis=1) > 0, sides[:, 0].copy()  # others need no weights
        near[differ] = self._solver.solve(points[differ], neighbors[differ]).apply(self._inside)
        chances = np.tile(near, (2, 1))
        if is_far is not None and is_far.any():
            chances[1, is_far] = self._share + self._deviation * self._trend.at(points[is_far])
        return np.clip(chances, 0.0, 1.0)
