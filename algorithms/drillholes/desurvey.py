"""The path of a hole by minimum curvature: a circular arc from each survey station to the next."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, counting
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles

SHARPEST_TURN = np.radians(170.0)  # an arc between opposite directions lies in no one plane
_SAG = 0.001  # how far a straight piece may stray from the arc
_BATCH = 1 << 15  # depths placed at a time, which keeps the work in the cache


def directions_of(azimuths: ArrayLike, dips: ArrayLike) -> Floats:
    """Return unit vectors along the hole, for dips that are negative downward."""
    return axes_from_angles(np.column_stack([azimuths, dips, np.zeros_like(dips)]))[:, 0]


def angles_between(first: Floats, second: Floats) -> Floats:
    """Return the angles, in radians, between rows of unit vectors."""
    return 2 * np.arcsin(np.minimum(np.linalg.norm(second - first, axis=1) / 2, 1))


def turns(directions: Floats) -> Floats:
    """Return the angles, in radians, between successive directions."""
    return angles_between(directions[:-1], directions[1:])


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
        if (turns(self.directions) > SHARPEST_TURN).any():
            raise InputError("A hole cannot reverse between two survey stations.")

    @classmethod
    def vertical(cls, collar: Floats) -> HolePath:
        """Return the path straight down from a collar."""
        return cls(collar, np.zeros(1), np.array([[0.0, 0.0, -1.0]]))

    def at(self, depths: ArrayLike) -> Floats:
        """Return the coordinates at depths along the hole."""
        along = np.ravel(depths).astype(np.float64)
        return self._alone.at(np.zeros(len(along), np.int64), along)

    def lines(self, tops: Floats, bottoms: Floats) -> tuple[Floats, Integers]:
        """Return the vertices of a line along each interval, and how many each has.

        The pieces of a line are equal and odd in number, so its middle one holds the midpoint.
        """
        return self._alone.lines(np.zeros(len(tops), np.int64), tops, bottoms)

    @cached_property
    def _alone(self) -> HolePaths:
        holes = np.zeros(len(self.depths), np.int64)
        return HolePaths(np.atleast_2d(self.collar), holes, self.depths, self.directions)


class HolePaths:
    """The paths of many holes, from stations in order down one hole after another.

    `holes` gives each station's row of `collars`, and every hole has a station.
    """

    def __init__(
        self, collars: Floats, holes: Integers, depths: Floats, directions: Floats
    ) -> None:
        self.collars, self.depths, self.directions = collars, depths, directions
        bounds = np.searchsorted(holes, np.arange(len(collars) + 1))
        self._first, self._last = bounds[:-1], bounds[1:] - 1
        self._span = np.abs(depths).max() * 2 + 1
        self._keys = holes * self._span + depths

        # From each station runs an arc to the next, and from a hole's last a straight line.
        stations = np.arange(len(depths))
        following = np.minimum(stations + 1, self._last[holes])
        lengths = depths[following] - depths
        turn = angles_between(directions, directions[following])
        per_length = np.divide(1, lengths, out=np.zeros(len(depths)), where=lengths > 0)
        across = directions[following] - np.cos(turn)[:, None] * directions
        self._curvatures = turn * per_length
        self._bends = across * (per_length / np.sinc(turn / np.pi))[:, None]
        self._turned = np.cumsum(turn) - turn

        chords = self._chords(stations, lengths)
        offsets = np.cumsum(chords, axis=0) - chords
        to_collar = self._locate(np.arange(len(collars)), np.zeros(len(collars)))
        origins = offsets[to_collar[0]] + self._chords(*to_collar)
        self._offsets = offsets - origins[holes]

    def __getitem__(self, hole: int) -> HolePath:
        own = slice(self._first[hole], self._last[hole] + 1)
        return HolePath(self.collars[hole], self.depths[own], self.directions[own])

    @property
    def surveyed_lengths(self) -> Floats:
        """The depth of each hole's last station."""
        return self.depths[self._last]

    def at(self, holes: Integers, depths: Floats) -> Floats:
        """Return the coordinates at a depth in each of the holes."""
        points = np.empty((len(depths), 3))
        for start in range(0, len(depths), _BATCH):
            feedback.checkpoint()
            part = slice(start, start + _BATCH)
            stations, distances = self._locate(holes[part], depths[part])
            offsets = self._offsets.take(stations, axis=0) + self._chords(stations, distances)
            points[part] = self.collars.take(holes[part], axis=0) + offsets
        return points

    def lines(self, holes: Integers, tops: Floats, bottoms: Floats) -> tuple[Floats, Integers]:
        """Return what `HolePath.lines` does, for intervals of any of the holes."""
        turn = self._turned_at(holes, bottoms) - self._turned_at(holes, tops)
        needed = np.sqrt(np.abs((bottoms - tops) * turn) / (8 * _SAG))
        pieces = np.minimum(np.ceil(needed), 1000).astype(np.int64) | 1
        line, vertex = counting(pieces + 1)
        share = vertex / pieces[line]
        return self.at(holes[line], tops[line] * (1 - share) + bottoms[line] * share), pieces + 1

    def _locate(self, holes: Integers, depths: Floats) -> tuple[Integers, Floats]:
        """Return the station above each depth, or else the hole's first, and the way from it."""
        above = np.searchsorted(self._keys, holes * self._span + depths, "right") - 1
        stations = np.clip(above, self._first[holes], self._last[holes])
        return stations, depths - self.depths[stations]

    def _turned_at(self, holes: Integers, depths: Floats) -> Floats:
        stations, distances = self._locate(holes, depths)
        return self._turned[stations] + self._curvatures[stations] * np.maximum(distances, 0)

    def _chords(self, stations: Integers, distances: Floats) -> Floats:
        """Return the steps along the hole from stations; backward from one, it is straight."""
        half_turn = self._curvatures[stations] * np.maximum(distances, 0) / 2
        chord = distances * np.sinc(half_turn / np.pi)
        ahead, aside = chord * np.cos(half_turn), np.maximum(chord, 0) ** 2 / 2
        return (
            self.directions.take(stations, axis=0) * ahead[:, None]
            + self._bends.take(stations, axis=0) * aside[:, None]
        )
