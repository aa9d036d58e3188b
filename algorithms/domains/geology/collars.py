"""The ground where only collars show it, so that it is in doubt between them."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.geology.observations import NO_SIDES
from gossan.algorithms.domains.geology.outlines import UP, surface_through
from gossan.algorithms.domains.geology.potential import Potential


class CollarGround:
    """A surface through collars, which levels out beyond them."""

    def __init__(self, collars: Floats) -> None:
        self._collars = collars

    @cached_property
    def potential(self) -> Potential:
        """The field of the height above it."""
        return surface_through(self._collars, UP, tilts=False)

    def elevations(self, points: Floats) -> Floats:
        """Return its likeliest elevation over or under each point."""
        return np.asarray(points[:, 2] - self.potential.best.at(points, NO_SIDES)[:, 0])
