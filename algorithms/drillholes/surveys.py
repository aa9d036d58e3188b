"""From survey stations as they were written to the paths that rods and rock allow.

Rods bend little, so a jump between stations is a blunder. If a mirror image of the readings removes
it (the dip's sign, or the azimuth's back bearing), they are mirrored; a lone wild station is left
out; any other dogleg is kept. Then a hole that stands in the air is turned over. All are listed.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.drillholes.desurvey import (
    SHARPEST_TURN,
    HolePaths,
    angles_between,
    directions_of,
    turns,
)
from gossan.algorithms.drillholes.problems import Problem
from gossan.algorithms.drillholes.upholes import HEADROOM, is_from_surface, is_in_the_air

# Two stations may differ by an angle for their errors, and by more for each metre between them.
_ERROR, _DOGLEG, _BEND_PER_METRE, _MOST_DRIFT = np.radians([10.0, 20.0, 0.1, 30.0])
_MIRRORED_SHARE = 0.4  # of a jump, the most that may remain if a mirror is to explain it
_COST_OF_RUN = 1.5  # the drifts that mirroring a run of stations has to save
_COST_OF_STATION = 1e-6  # which only breaks ties
_UPSIDE_DOWN, _BACKWARD = np.array([1.0, 1.0, -1.0]), np.array([-1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class Stations:
    """Readings in degrees, with dips negative down, and where each is written.

    One that `is_planned` comes from the collar table, and gives way to the survey.
    """

    holes: Integers
    depths: Floats
    azimuths: Floats
    dips: Floats
    is_planned: Booleans
    tables: Array
    rows: Integers

    @classmethod
    def joined(cls, parts: list[Stations]) -> Stations:
        """Return the stations of several tables."""
        return cls(*(np.concatenate([vars(p)[each.name] for p in parts]) for each in fields(cls)))

    def select(self, which: Array) -> Stations:
        """Return some of the stations."""
        return replace(self, **{name: values[which] for name, values in vars(self).items()})

    def problem(
        self, names: tuple[str, ...], index: int, kind: str, action: str, minor: bool = False
    ) -> Problem:
        """Return a problem at one station."""
        place = names[self.holes[index]], self.tables[index], int(self.rows[index])
        depth = float(self.depths[index])
        return Problem(kind, *place, action, depth, depth, minor)


def desurveyed(
    stations: Stations,
    names: tuple[str, ...],
    collars: Floats,
    lengths: Floats,
    may_turn_over: bool = True,
    metres_per_unit: float = 1.0,
) -> tuple[HolePaths, list[Problem]]:
    """Return the holes' paths, and all that was changed or is doubtful.

    Every hole needs a station. `lengths` say how far the holes are known to go, or are NaN.
    """
    survey = _Survey(stations, names, metres_per_unit)
    survey.drop_repeats()
    survey.mirror_dips()
    survey.mirror_azimuths()
    survey.drop_wild_stations()
    survey.drop_reversals()
    survey.check_against_ground(collars, lengths, may_turn_over)
    survey.list_changes()
    survey.list_doglegs()
    return survey.paths(collars), survey.problems


class _Survey:
    """The stations that are still kept, in order, with their directions as corrected so far."""

    def __init__(self, stations: Stations, names: tuple[str, ...], metres: float) -> None:
        order = np.lexsort((stations.is_planned, stations.depths, stations.holes))
        self.stations, self.names, self.metres = stations.select(order), names, metres
        self.written = directions_of(self.stations.azimuths, self.stations.dips)
        self.directions = self.written.copy()
        self.problems: list[Problem] = []

    def paths(self, collars: Floats) -> HolePaths:
        return HolePaths(collars, self.stations.holes, self.stations.depths, self.directions)

    def drop_repeats(self) -> None:
        """Keep the first station at each depth."""
        is_new = np.append(True, ~self._joins | (np.diff(self.stations.depths) > 0))
        first = np.flatnonzero(is_new)[np.cumsum(is_new) - 1]
        apart = angles_between(self.written, self.written[first])
        is_planned = self.stations.is_planned
        for index in np.flatnonzero(apart > np.where(is_planned, _DOGLEG, 1e-5)).tolist():
            if is_planned[index]:
                action = f"The survey was used, which is {np.degrees(apart[index]):.0f}° away"
                self._found(index, "Collar and survey differ", action)
            else:
                self._found(index, "Repeated station", "Station left out")
        self._keep(is_new)

    def mirror_dips(self) -> None:
        """Give each hole's dips the sign that most of them have, or else the one that goes down."""
        dips = np.arcsin(np.clip(self.directions[:, 2], -1, 1))
        mirrored = self._slips(np.abs(np.diff(dips)), np.abs(dips[:-1] + dips[1:]))
        rises = np.sign(np.where(mirrored, -dips, dips))
        self._mirror(mirrored, _UPSIDE_DOWN, np.where(self.stations.is_planned, 0.5, 1.0), rises)

    def mirror_azimuths(self) -> None:
        """Turn back bearings round to agree with most of the hole, or else with its top."""
        opposite = angles_between(self.directions[:-1], self.directions[1:] * _BACKWARD)
        mirrored = self._slips(turns(self.directions), opposite)
        has_bearing = np.hypot(*self.directions[:, :2].T) > np.sin(_ERROR / 2)
        votes = has_bearing * np.where(self.stations.is_planned, 0.5, 1.0)
        self._mirror(mirrored, _BACKWARD, votes, mirrored & np.append(True, ~self._joins))

    def drop_wild_stations(self) -> None:
        """Leave out a station at a dogleg from neighbours that agree with each other.

        An end of the hole has only one neighbour to contradict it, and so must be twice as far off.
        """
        (near, near_limit), (far, far_limit) = self._bends(1), self._bends(2)
        at = np.arange(len(self.directions))

        def from_station(values: Floats, offset: int) -> Floats:
            return np.pad(values, 4, constant_values=np.nan)[at + 4 + offset]

        second_above, above, below, second_below = (
            from_station(near / near_limit, offset) for offset in (-2, -1, 0, 1)
        )
        across = from_station(far, -1)
        least = np.fmin(from_station(near, -1), from_station(near, 0))
        is_wild = (above > 1) & (below > 1) & (across < np.fmin(least, from_station(far_limit, -1)))
        is_wild &= ~(np.roll(is_wild, 1) & np.roll(is_wild, -1))  # a good one between two wild
        is_wild |= np.isnan(above) & (below > 2) & (second_below < 0.5)
        is_wild |= np.isnan(below) & (above > 2) & (second_above < 0.5)
        for index in np.flatnonzero(is_wild).tolist():
            action = f"Left out: a dogleg of {np.degrees(least[index]):.0f}° at this station alone"
            self._found(index, "Unusable station", action)
        self._keep(~is_wild)

    def drop_reversals(self) -> None:
        """Leave out stations that no arc can reach."""
        while (reverses := np.append(False, self._bends(1)[0] > SHARPEST_TURN)).any():
            reverses &= ~np.roll(reverses, 1)
            for index in np.flatnonzero(reverses).tolist():
                self._found(index, "Hole reverses", "Station left out")
            self._keep(~reverses)

    def check_against_ground(self, collars: Floats, lengths: Floats, may_turn_over: bool) -> None:
        """Turn over the holes that stand in the air, and list the others that rise."""
        paths, holes = self.paths(collars), np.arange(len(collars))
        lengths = np.fmax(np.fmax(lengths, paths.surveyed_lengths), 1e-3)
        heads, toes = collars * self.metres, paths.at(holes, lengths) * self.metres
        steps = toes - heads
        dips = np.degrees(np.arctan2(steps[:, 2], np.hypot(steps[:, 0], steps[:, 1])))
        rises = dips > 1e-6
        if not rises.any():
            return
        is_suspect = rises & is_from_surface(heads, dips)
        if may_turn_over:
            has_both_signs = self._sum(self._has_other_sign) > 0
            turned = is_in_the_air(heads, toes, is_suspect) | (is_suspect & has_both_signs)
            self.directions[turned[self.stations.holes]] *= _UPSIDE_DOWN
            rises &= ~turned
        excess, firsts = toes[:, 2] - heads[:, 2].max(), self._firsts
        for hole in np.flatnonzero(rises):
            if excess[hole] > HEADROOM:
                action = f"Kept, though it ends {excess[hole] / self.metres:,.0f} above the highest"
                self._found(firsts[hole], "Rises above every collar", action)
            elif is_suspect[hole]:
                action = "Kept, though it is steep and nothing shows that it starts underground"
                self._found(firsts[hole], "Upward hole", action)
            else:
                self._found(firsts[hole], "Upward hole", "Kept", minor=True)

    def list_changes(self) -> None:
        """List the stations that are not used as they were written; whole holes only once."""
        stations, flipped = self.stations, self._has_other_sign
        has_its_sign = self.written[:, 2] * self.directions[:, 2] > 0
        is_whole = (self._sum(flipped) > 0) & (self._sum(has_its_sign) == 0)
        for index in self._firsts[is_whole]:
            action = "Turned downward, out of the air. A Dip Convention keeps it as written"
            self._found(index, "Hole upside down", action)
        reverses = angles_between(self.written, self.directions) > SHARPEST_TURN
        for index in np.flatnonzero(flipped & ~is_whole[stations.holes]).tolist():
            kind = "Hole reverses" if reverses[index] else "Wrong sign of dip"
            self._found(index, kind, "Sign changed, to avoid a dogleg")
        is_backward = (self.written * self.directions)[:, :2].sum(axis=1) < 0
        for index in np.flatnonzero(is_backward).tolist():
            action = f"Read as {(stations.azimuths[index] + 180) % 360:g}, to avoid a dogleg"
            self._found(index, "Azimuth reversed", action)
        for index in self._first_in_each_hole(np.abs(stations.dips) > 90):
            self._found(index, "Dip beyond vertical", "Read as leaning away from its azimuth")
        for index in self._first_in_each_hole(np.abs(stations.azimuths - 180) > 180):
            azimuth = stations.azimuths[index]
            action = f"{azimuth:g} was read as {azimuth % 360:g}"
            self._found(index, "Azimuth outside 0 to 360", action, minor=bool(azimuth < 0))

    def list_doglegs(self) -> None:
        """List the sharp bends that remain."""
        bends, limits = self._bends(1)
        for index in np.flatnonzero(bends > limits).tolist():
            action = f"Kept: the hole turns by {np.degrees(bends[index]):.0f}°"
            problem = self.stations.problem(self.names, index + 1, "Dogleg", action)
            self.problems.append(replace(problem, top=float(self.stations.depths[index])))

    @property
    def _has_other_sign(self) -> Booleans:
        return self.written[:, 2] * self.directions[:, 2] < 0

    @property
    def _joins(self) -> Booleans:
        """Whether each station but the last is in the same hole as the next."""
        return np.diff(self.stations.holes) == 0

    @property
    def _firsts(self) -> Integers:
        return np.flatnonzero(np.append(True, ~self._joins))

    def _first_in_each_hole(self, which: Booleans) -> Integers:
        return np.flatnonzero(which)[np.unique(self.stations.holes[which], return_index=True)[1]]

    def _sum(self, values: Array) -> Array:
        return np.bincount(self.stations.holes, values)

    def _bends(self, step: int) -> tuple[Floats, Floats]:
        """Return the turn to the station `step` further down, or NaN, and what makes a dogleg."""
        holes, depths = self.stations.holes, self.stations.depths
        bends = angles_between(self.directions[:-step], self.directions[step:])
        limits = _DOGLEG + _BEND_PER_METRE * self.metres * np.abs(depths[step:] - depths[:-step])
        return np.where(holes[step:] == holes[:-step], bends, np.nan), limits

    def _slips(self, jumps: Floats, mirrored_jumps: Floats) -> Booleans:
        """Return the runs of stations whose mirror images make their holes smoothest."""
        lengths = np.abs(np.diff(self.stations.depths)) * self.metres
        drifts = np.minimum(_ERROR + _BEND_PER_METRE * lengths, _MOST_DRIFT)
        savings = (jumps - mirrored_jumps) / drifts * self._joins
        savings = np.where(mirrored_jumps < _MIRRORED_SHARE * jumps, savings, savings.clip(max=0))
        mirrored = np.zeros(len(self.directions), bool)
        bounds = np.append(self._firsts, len(mirrored))
        for hole in np.unique(self.stations.holes[:-1][savings > _COST_OF_RUN / 2]):
            first, end = bounds[hole : hole + 2]
            mirrored[first:end] = _best_runs(savings[first : end - 1].tolist())
        return mirrored

    def _mirror(self, which: Booleans, mirror: Floats, votes: Floats, if_tied: Array) -> None:
        """Mirror some stations, or the others of their hole if these outvote them."""
        lead = self._sum(np.where(which, votes, -votes))
        outvote = (self._sum(which) > 0) & (np.where(lead == 0, self._sum(if_tied), lead) > 0)
        self.directions[which != outvote[self.stations.holes]] *= mirror

    def _found(self, index: int, kind: str, action: str, minor: bool = False) -> None:
        self.problems.append(self.stations.problem(self.names, index, kind, action, minor))

    def _keep(self, which: Booleans) -> None:
        self.stations = self.stations.select(which)
        self.written, self.directions = self.written[which], self.directions[which]


def _best_runs(savings: list[float]) -> list[bool]:
    """Return which stations to mirror, given what a run saves by ending between each two.

    This is the Viterbi algorithm, with the states "as written" and "mirrored".
    """
    plain, mirrored, changes = 0.0, _COST_OF_RUN + _COST_OF_STATION, []
    for saving in savings:
        leaving, entering = mirrored - saving, plain - saving + _COST_OF_RUN
        changes.append((leaving < plain, entering < mirrored))
        plain, mirrored = min(plain, leaving), min(mirrored, entering) + _COST_OF_STATION
    states = [mirrored < plain]
    for changed in reversed(changes):
        states.append(states[-1] != changed[states[-1]])
    return states[::-1]
