"""The path of a hole by minimum curvature: a circular arc from each survey station to the next."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, counting
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.threads import chunks

SHARPEST_TURN = np.radians(170.0)  # an arc between opposite directions lies in no one plane
_SAG = 0.001  # how far a straight piece may stray from the arc
_BATCH = 1 << 13  # intervals placed at a time, which keeps the work in the cache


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
        intervals = np.zeros(len(tops), np.int64), tops, bottoms
        counts = self._alone.counts(*intervals)
        return np.vstack([np.empty((0, 3)), *self._alone.vertices(*intervals, counts)]), counts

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
        self._deepest = np.abs(depths).max()
        self._keys = self._key(holes, depths)

        # From each station runs an arc to the next, and from a hole's last a straight line.
        stations = np.arange(len(depths))
        following = np.minimum(stations + 1, self._last[holes])
        lengths = depths[following] - depths
        turn = angles_between(directions, directions[following])
        per_length = np.divide(1, lengths, out=np.zeros(len(depths)), where=lengths > 0)
        across = directions[following] - np.cos(turn)[:, None] * directions
        self._curvatures = turn * per_length
        bends = across * (per_length / np.sinc(turn / np.pi))[:, None]
        self._aheads, self._bends = directions.T.copy(), bends.T.copy()
        self._turned, self._numbers = np.cumsum(turn) - turn, stations.astype(np.float64)

        chords = self._chords(stations, lengths)
        offsets = np.cumsum(chords, axis=1) - chords
        to_collar = self._locate(np.arange(len(collars)), np.zeros(len(collars)))
        origins = offsets[:, to_collar[0]] + self._chords(*to_collar)
        self._places = np.ascontiguousarray(collars[holes].T + (offsets - origins[:, holes]))

    def __getitem__(self, hole: int) -> HolePath:
        own = slice(self._first[hole], self._last[hole] + 1)
        return HolePath(self.collars[hole], self.depths[own], self.directions[own])

    @property
    def surveyed_lengths(self) -> Floats:
        """The depth of each hole's last station."""
        return self.depths[self._last]

    def at(self, holes: Integers, depths: Floats) -> Floats:
        """Return the coordinates at a depth in each of the holes."""
        stations, distances = self._locate(holes, depths)
        points = np.empty((len(depths), 3))
        np.add(self._places.take(stations, 1), self._chords(stations, distances), out=points.T)
        return points

    def counts(self, holes: Integers, tops: Floats, bottoms: Floats) -> Integers:
        """Return how many vertices `HolePath.lines` gives intervals of any of the holes."""
        counts = np.empty(len(tops), np.int32)
        for part in chunks(len(tops), _BATCH):
            counts[part] = self._pieces(holes[part], tops[part], bottoms[part]) + 1
        return counts

    def vertices(
        self, holes: Integers, tops: Floats, bottoms: Floats, counts: Integers
    ) -> Iterator[Floats]:
        """Yield those vertices, a batch at a time."""
        for part in chunks(len(tops), _BATCH):
            feedback.checkpoint()
            line, vertex = counting(counts[part])
            share = vertex / (counts[part] - 1)[line]
            yield self.at(
                holes[part][line], tops[part][line] * (1 - share) + bottoms[part][line] * share
            )

    def _pieces(self, holes: Integers, tops: Floats, bottoms: Floats) -> Integers:
        upper, lower = (
            np.interp(self._key(holes, at), self._keys, self._turned) for at in (tops, bottoms)
        )
        needed = np.sqrt(np.abs((bottoms - tops) * (lower - upper)) / (8 * _SAG))
        return np.minimum(np.ceil(needed), 1000).astype(np.int64) | 1

    def _key(self, holes: Integers, depths: Floats) -> Floats:
        """Return places on one line, along which the holes' stations lie end to end."""
        return holes * (2 * self._deepest + 1) + np.clip(depths, -self._deepest, self._deepest)

    def _locate(self, holes: Integers, depths: Floats) -> tuple[Integers, Floats]:
        """Return the station above each depth, or else the hole's first, and the way from it."""
        # Unlike searchsorted, interp starts each search where the last one ended.
        above = np.interp(self._key(holes, depths), self._keys, self._numbers)
        stations = np.fmax(above, self._first.take(holes)).astype(np.int64)
        return stations, depths - self.depths[stations]

    def _chords(self, stations: Integers, distances: Floats) -> Floats:
        """Return the (3, n) steps along the hole from stations; backward, it is straight."""
        half_turn = np.maximum(self._curvatures[stations] * distances / 2, 1e-30)  # a divisor
        sine = np.sin(half_turn)
        chord = distances * (sine / half_turn)
        ahead, aside = chord * np.sqrt(1 - sine**2), np.maximum(chord, 0) ** 2 / 2
        return self._aheads.take(stations, 1) * ahead + self._bends.take(stations, 1) * aside
