"""The path of a hole by minimum curvature: a circular arc from each survey station to the next."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, counting
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles

SHARPEST_TURN = np.radians(170.0)  # an arc between opposite directions lies in no one plane
_SAG = 0.001  # how far a straight piece may stray from the arc


def directions_of(azimuths: ArrayLike, dips: ArrayLike) -> Floats:
    """Return unit vectors along the hole, for dips that are negative downward."""
    return axes_from_angles(np.column_stack([azimuths, dips, np.zeros_like(dips)]))[:, 0]


def turns(directions: Floats) -> Floats:
    """Return the angles, in radians, between successive directions."""
    return 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(directions, axis=0), axis=1) / 2, 1))


@dataclass(frozen=True, eq=False)
class HolePath:
    """A collar, and directions at ascending depths. Beyond the stations the hole runs straight.

    >>> quarter = HolePath(np.zeros(3), np.array([0, np.pi / 2]), directions_of([90, 90], [-90, 0]))
    >>> quarter.at([np.pi / 2]).round(9).tolist()
    [[1.0, 0.0, -1.0]]
    """

    collar: Floats
    depths: Floats
    directions: Floats

    def __post_init__(self) -> None:
        if not len(self.depths) or (np.diff(self.depths) <= 0).any():
            raise InputError("A hole needs one survey station or more, at ascending depths.")
        if (self._turns > SHARPEST_TURN).any():
            raise InputError("A hole cannot reverse between two survey stations.")

    @classmethod
    def vertical(cls, collar: Floats) -> HolePath:
        """Return the path straight down from a collar."""
        return cls(collar, np.zeros(1), np.array([[0.0, 0.0, -1.0]]))

    def at(self, depths: ArrayLike) -> Floats:
        """Return the coordinates at depths along the hole."""
        offsets = self._from_first_station(np.append(depths, 0.0))
        return self.collar + (offsets[:-1] - offsets[-1])

    def lines(self, tops: Floats, bottoms: Floats) -> tuple[Floats, Integers]:
        """Return the vertices of a line along each interval, and how many each has.

        The pieces of a line are equal and odd in number, so its middle one holds the midpoint.
        """
        turned = np.concatenate([[0.0], np.cumsum(self._turns)])
        turn = np.interp(bottoms, self.depths, turned) - np.interp(tops, self.depths, turned)
        needed = np.sqrt((bottoms - tops) * turn / (8 * _SAG))
        pieces = np.minimum(np.ceil(needed), 1000).astype(np.int64) | 1
        line, vertex = counting(pieces + 1)
        share = vertex / pieces[line]
        return self.at(tops[line] * (1 - share) + bottoms[line] * share), pieces + 1

    @cached_property
    def _turns(self) -> Floats:
        return turns(self.directions)

    def _from_first_station(self, depths: Floats) -> Floats:
        beyond = depths - np.clip(depths, self.depths[0], self.depths[-1])
        straight = beyond[:, None] * self.directions[np.where(beyond < 0, 0, -1)]
        if len(self.depths) == 1:
            return straight
        lengths = np.diff(self.depths)
        arcs = self._along(np.arange(len(lengths)), lengths)
        stations = np.cumsum(arcs, axis=0) - arcs
        arc = np.clip(np.searchsorted(self.depths, depths, "right") - 1, 0, len(lengths) - 1)
        return stations[arc] + self._along(arc, depths - beyond - self.depths[arc]) + straight

    def _along(self, arc: Integers, distances: Floats) -> Floats:
        """Return chords from the arcs' starts. Each is parallel to the hole halfway along it."""
        turn, half = self._turns[arc] / np.pi, distances / np.diff(self.depths)[arc] / 2
        upper = (1 - half) * np.sinc((1 - half) * turn)
        lower = half * np.sinc(half * turn)
        halfway = upper[:, None] * self.directions[arc] + lower[:, None] * self.directions[arc + 1]
        return halfway * (distances * np.sinc(half * turn) / np.sinc(turn))[:, None]
