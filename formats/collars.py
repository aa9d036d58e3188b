"""Collar and survey tables: which holes there are, and where each one runs."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.drillholes.desurvey import SHARPEST_TURN, HolePath, directions_of, turns
from gossan.algorithms.drillholes.problems import NAN, Problem
from gossan.algorithms.errors import InputError
from gossan.formats.conventions import AUTOMATIC
from gossan.formats.headings import AZIMUTH, COORDINATES, DEPTH, DIP, HOLE, HOLE_LENGTH, Role
from gossan.formats.table import NO_COLUMN, FileTable

DIP_CONVENTIONS = (AUTOMATIC, "Negative Down", "Positive Down", "From Vertical")
_ANY_HOLE = replace(HOLE, doubtful=f"{HOLE.doubtful} id name")


@dataclass(frozen=True, eq=False)
class Layout:
    """Headings that the user gave, each good for whichever tables have it, and the sign of dips."""

    headings: dict[Role, str] = field(default_factory=dict)
    dip_convention: str = AUTOMATIC

    def check(self, tables: list[FileTable]) -> None:
        """Refuse a heading that no table has."""
        for role, given in self.headings.items():
            if given not in ("", NO_COLUMN) and not any(each.named(given) for each in tables):
                known = "; ".join(f"{each.label}: {', '.join(each.names)}" for each in tables)
                raise InputError(f"No table has the {role.setting} '{given}'. There are {known}.")

    def column(self, table: FileTable, role: Role) -> str:
        """Return the column of a table that has a role."""
        given = table.named(self.headings.get(role, "")) or ""
        return table.require(_ANY_HOLE if role is HOLE else role, given)

    def has(self, table: FileTable, role: Role) -> bool:
        """Whether a table has a column for a role."""
        return bool(table.named(self.headings.get(role, "")) or role.candidates(table.names))

    def positions(self, table: FileTable, role: Role) -> Floats:
        """Return the numbers in the column that has a role."""
        return table.positions(self.column(table, role))


class Collars:
    """The holes of a collar table in the order of their names, and the problems met so far."""

    def __init__(self, table: FileTable, layout: Layout) -> None:
        self.table, self.layout = table, layout
        self.problems: list[Problem] = []
        points = np.column_stack([layout.positions(table, role) for role in COORDINATES])
        rows = self._usable_rows(table.texts(layout.column(table, HOLE)), points)
        if not rows:
            raise InputError(f"{table.label} has no row with a hole and its three coordinates.")
        self.names = tuple(sorted(rows))
        self._rows = np.array([rows[name] for name in self.names])
        self.points = points[self._rows]
        self._exact = {name: label for label, name in enumerate(self.names)}
        self._alike: dict[str, list[int]] = defaultdict(list)
        for label, name in enumerate(self.names):
            self._alike[_loosely(name)].append(label)

    def label_of(self, name: str) -> int:
        """Return the hole with this name or else, if there is only one, with a name like it."""
        alike = self._alike.get(_loosely(name), [])
        return self._exact.get(name, alike[0] if len(alike) == 1 else MISSING)

    def labels(self, table: FileTable) -> Integers:
        """Return the hole of each row of another table, or `MISSING` for an orphan."""
        names = np.array(table.texts(self.layout.column(table, HOLE)))
        spellings, firsts, which, counts = np.unique(names, True, True, True)
        labels = [self.label_of(name) for name in spellings.tolist()]
        for name, label, first, count in zip(spellings.tolist(), labels, firsts, counts):
            place = name, table.label, int(table.rows[first])
            if label == MISSING:
                kind = "Ambiguous hole" if self._alike.get(_loosely(name)) else "No collar"
                self.problems.append(Problem(kind, *place, f"Rows left out: {count:,}"))
            elif name != self.names[label]:
                action = f"Joined to '{self.names[label]}'"
                self.problems.append(Problem("Other spelling", *place, action, minor=True))
        if max(labels) == MISSING:
            raise InputError(
                f"No hole of {table.label} (such as '{names[0]}') is in {self.table.label} "
                f"(such as '{self.names[0]}'). Check the files, and Hole Column."
            )
        return np.array(labels, dtype=np.int32)[which]

    def lengths(self) -> Floats:
        """Return each hole's stated length, or NaN."""
        names = HOLE_LENGTH.candidates(self.table.names)
        column = self.table.column(names[0]) if names else None
        return column[self._rows] if isinstance(column, np.ndarray) else self._rows * NAN

    def found(self, kind: str, label: int, action: str, minor: bool = False) -> None:
        """Note a problem with a whole hole."""
        place = self.names[label], self.table.label, int(self.table.rows[self._rows[label]])
        self.problems.append(Problem(kind, *place, action, minor=minor))

    def paths(self, survey: FileTable | None) -> list[HolePath]:
        """Return each hole's path, by the survey and any azimuth and dip at the collar."""
        stations = self._stations(survey) if survey else {}
        at_collar = np.full_like(self.points, NAN)
        if self.layout.has(self.table, DIP) and self.layout.has(self.table, AZIMUTH):
            at_collar = self._directions(self.table, np.arange(len(self.table.rows)))[self._rows]
        paths = []
        for label, (point, direction) in enumerate(zip(self.points, at_collar)):
            path = stations.get(label, {})
            if np.isfinite(direction).all() and not (
                path and _reverses(direction, path[min(path)])
            ):
                path = {0.0: direction, **path}
            if path:
                paths.append(HolePath(point, np.array(list(path)), np.array(list(path.values()))))
            else:
                self.found("No survey", label, "Assumed vertical")
                paths.append(HolePath.vertical(point))
        return paths

    def _usable_rows(self, names: list[str], points: Floats) -> dict[str, int]:
        rows: dict[str, int] = {}
        owners: dict[tuple[float, ...], str] = {}
        for row, (name, point) in enumerate(zip(names, points)):
            place = name, self.table.label, int(self.table.rows[row])
            if not name or not np.isfinite(point).all():
                self.problems.append(Problem("Incomplete collar", *place, "Left out"))
            elif name in rows:
                same = bool((point == points[rows[name]]).all())
                self.problems.append(Problem("Repeated collar", *place, "First used", minor=same))
            else:
                rows[name] = row
                if (owner := owners.setdefault(tuple(point), name)) != name:
                    action = f"Kept, as is '{owner}'"
                    self.problems.append(Problem("Shared collar", *place, action, minor=True))
        return rows

    def _stations(self, survey: FileTable) -> dict[int, dict[float, Floats]]:
        """Return each hole's directions by depth."""
        labels = self.labels(survey)
        depths = self.layout.positions(survey, DEPTH)
        directions = self._directions(survey, labels)
        stations: dict[int, dict[float, Floats]] = defaultdict(dict)
        order = np.lexsort((depths, labels))
        for row in order[labels[order] != MISSING].tolist():
            path, depth, direction = stations[labels[row]], float(depths[row]), directions[row]
            if not (depth >= 0 and np.isfinite(direction).all()):
                kind = "Unusable station"
            elif depth in path:
                kind = "" if np.allclose(path[depth], direction) else "Repeated station"
            elif path and _reverses(path[next(reversed(path))], direction):
                kind = "Hole reverses"
            else:
                kind, path[depth] = "", direction
            if kind:
                place = self.names[labels[row]], survey.label, int(survey.rows[row])
                self.problems.append(Problem(kind, *place, "Station left out", depth, depth))
        return stations

    def _directions(self, table: FileTable, holes: Integers) -> Floats:
        """Return each row's direction, or NaN where its angles cannot be used."""
        heading = self.layout.column(table, DIP)
        dips, azimuths = table.positions(heading), self.layout.positions(table, AZIMUTH)
        convention = self.layout.dip_convention
        if convention == AUTOMATIC:
            convention = _dip_convention(dips, holes, heading, table.label)
        dips = {"Positive Down": -dips, "From Vertical": dips - 90}.get(convention, dips)
        azimuths = np.where(np.abs(dips) == 90, 0.0, azimuths)
        is_usable = (np.abs(dips) <= 90) & (np.abs(azimuths) <= 360)
        return np.where(is_usable[:, None], directions_of(azimuths, dips), NAN)


def _dip_convention(dips: Floats, holes: Integers, heading: str, label: str) -> str:
    """Return the convention by which most holes go down."""
    usable = dips[np.isfinite(dips)]
    if heading.lower().startswith("inc") and len(usable) and usable.min() >= 0:
        convention = "From Vertical" if np.median(usable) < 30 else "Positive Down"
        feedback.warn(f"{label}: '{heading}' was read as {convention.lower()}. See Dip Convention.")
        return convention
    positive = len(np.unique(holes[(dips > 0) & (dips <= 90)]))
    negative = len(np.unique(holes[(dips < 0) & (dips >= -90)]))
    convention = "Positive Down" if positive > negative else "Negative Down"
    found = f"{label}: dips were read as {convention.lower()}"
    if upward := min(positive, negative):
        feedback.warn(f"{found}, so {upward:,} holes go upward. Dip Convention overrules that.")
    else:
        feedback.note(f"{found}.")
    return convention


def _reverses(first: Floats, second: Floats) -> bool:
    return bool(turns(np.array([first, second]))[0] > SHARPEST_TURN)


def _loosely(name: str) -> str:
    """Return a hole's name without case or spaces, or the `.0` that an export gives a number."""
    return re.sub(r"^(\d+)[.,]0*$", r"\1", "".join(name.casefold().split()))
