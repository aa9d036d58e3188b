"""Collar and survey tables: which holes there are, and where each one runs."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.drillholes.desurvey import HolePaths
from gossan.algorithms.drillholes.problems import Problem
from gossan.algorithms.drillholes.surveys import Stations, desurveyed
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import METRES_IN
from gossan.formats.conventions import AUTOMATIC
from gossan.formats.dips import DIP_CONVENTIONS as DIP_CONVENTIONS
from gossan.formats.dips import FROM_VERTICAL, azimuths_in, dips_in, warn_of_radians
from gossan.formats.headings import (
    AZIMUTH,
    COORDINATES,
    DEPTH,
    DIP,
    FROM,
    HOLE,
    HOLE_LENGTH,
    TO,
    Role,
    X,
)
from gossan.formats.hole_units import LengthUnits
from gossan.formats.table import NO_COLUMN, FileTable

COLLAR_ROLES = (HOLE, *COORDINATES)
SURVEY_ROLES = (HOLE, DEPTH, AZIMUTH, DIP)
INTERVAL_ROLES = (HOLE, FROM, TO)
_ANY_HOLE = replace(HOLE, doubtful=f"{HOLE.doubtful} id name")
_PLACEHOLDERS = (0, 1, 99, 999, 999.25, 999.99, 9999, 99999, 999999)
_FAR_BELOW, _FAR_ASIDE = 200.0, 20_000.0
_FEW = 0.1  # of the collars


@dataclass(frozen=True, eq=False)
class Layout:
    """Headings that the user gave, each good for whichever tables have it, and the sign of dips."""

    headings: dict[Role, str] = field(default_factory=dict)
    dip_convention: str = AUTOMATIC

    def check(self, tables: list[FileTable]) -> None:
        """Refuse a heading that no table has."""
        for table in tables:
            table.check_units(*tables)
        for role, given in self.headings.items():
            if given not in ("", NO_COLUMN) and not any(each.named(given) for each in tables):
                known = "; ".join(f"{each.label}: {', '.join(each.names)}" for each in tables)
                raise InputError(f"No table has the {role.setting} '{given}'. There are {known}.")

    def columns(self, table: FileTable, roles: Sequence[Role]) -> dict[Role, str]:
        """Return the columns of a table that have the roles."""
        given = {
            _ANY_HOLE if role is HOLE else role: table.named(self.headings.get(role, "")) or ""
            for role in roles
        }
        return dict(zip(roles, table.require_all(given)))

    def has(self, table: FileTable, role: Role) -> bool:
        """Whether a table has a column for a role."""
        return bool(table.named(self.headings.get(role, "")) or role.candidates(table.names))


class Collars:
    """The holes of a collar table in the order of their names, and the problems met so far.

    Given the other tables too, it finds the columns of them all, and one `unit` for their lengths.
    """

    def __init__(
        self,
        table: FileTable,
        layout: Layout,
        survey: FileTable | None = None,
        intervals: Sequence[FileTable] = (),
        measurements: Sequence[FileTable] = (),
    ) -> None:
        self.table, self.layout, self.survey = table, layout, survey
        self.problems: list[Problem] = []
        angles = (AZIMUTH, DIP) if layout.has(table, DIP) and layout.has(table, AZIMUTH) else ()
        needs = {table: (*COLLAR_ROLES, *angles)}
        needs.update({survey: SURVEY_ROLES} if survey else {})
        needs.update(dict.fromkeys(intervals, INTERVAL_ROLES))
        needs.update(dict.fromkeys(measurements, (HOLE, DEPTH)))
        self.headings = _headings(needs, layout)
        axes = [self.headings[table][role] for role in COORDINATES]
        table.require_projected(*axes[:2])
        self._length = next(iter(HOLE_LENGTH.candidates(table.names)), "")
        if self._length and not isinstance(table.column(self._length), np.ndarray):
            self._length = ""
        depths = [
            (each, name)
            for each in (*intervals, *measurements, *filter(None, [survey]))
            for role, name in self.headings[each].items()
            if role in (FROM, TO, DEPTH)
        ]
        self.units = LengthUnits(table, axes, depths + [(table, self._length)] * bool(self._length))

        points = np.column_stack([self.units.lengths(table, name) for name in axes])
        rows = self._usable_rows(table.texts(self.headings[table][HOLE]), points)
        if not rows:
            raise InputError(f"{table.label} has no row with a hole and its three coordinates.")
        self.names = tuple(sorted(rows))
        self._rows = np.array([rows[name] for name in self.names])
        self.points = points[self._rows]
        self._list_strays()
        if survey:
            _warn_of_other_grid(survey, self.headings[survey][AZIMUTH], axes[0])
        self._exact = {name: label for label, name in enumerate(self.names)}
        self._alike: dict[str, list[int]] = defaultdict(list)
        for label, name in enumerate(self.names):
            self._alike[_loosely(name)].append(label)

    def label_of(self, name: str) -> int:
        """Return the hole with this name or else, if there is only one, with a name like it."""
        if name in self._exact:
            return self._exact[name]
        alike = self._alike.get(_loosely(name), [])
        return alike[0] if len(alike) == 1 else MISSING

    def labels(self, table: FileTable) -> Integers:
        """Return the hole of each row of another table, or `MISSING` for an orphan."""
        spellings, which = table.distinct(self.headings[table][HOLE])
        changes = np.flatnonzero(np.diff(which, prepend=-1))
        firsts = changes[np.unique(which[changes], return_index=True)[1]]
        labels = [self.label_of(name) for name in spellings]
        for name, label, first, count in zip(spellings, labels, firsts, np.bincount(which)):
            place = name, table.label, int(table.rows[first])
            if label == MISSING:
                kind = "Ambiguous hole" if self._alike.get(_loosely(name)) else "No collar"
                self.problems.append(Problem(kind, *place, f"Rows left out: {count:,}"))
            elif name != self.names[label]:
                action = f"Joined to '{self.names[label]}'"
                self.problems.append(Problem("Other spelling", *place, action, minor=True))
        if max(labels) == MISSING:
            raise InputError(
                f"No hole of {table.label} (such as '{spellings[which[0]]}') is in "
                f"{self.table.label} (such as '{self.names[0]}'). Check the files, and Hole Column."
            )
        return np.array(labels, dtype=np.int32)[which]

    def lengths(self) -> Floats:
        """Return each hole's stated length, or NaN."""
        if not self._length:
            return self._rows * np.nan
        lengths = self.units.lengths(self.table, self._length)[self._rows]
        return np.where(lengths >= 0, lengths, np.nan)

    def found(self, kind: str, label: int, action: str, minor: bool = False) -> None:
        """Note a problem with a whole hole."""
        place = self.names[label], self.table.label, int(self.table.rows[self._rows[label]])
        self.problems.append(Problem(kind, *place, action, minor=minor))

    def desurvey(self, lengths: Floats) -> HolePaths:
        """Return the paths by the survey and any angles at the collars, for holes this long."""
        holes, parts = np.arange(len(self.names)), []
        if survey := self.survey:
            labels, depth = self.labels(survey), self.headings[survey][DEPTH]
            parts.append(self._stations(survey, labels, self.units.lengths(survey, depth)))
        if DIP in self.headings[self.table]:
            labels = np.full(len(self.table.rows), MISSING)
            labels[self._rows] = holes
            parts.append(self._stations(self.table, labels, np.zeros(len(labels))))
        for stations, _ in parts:
            holes = np.setdiff1d(holes, stations.holes)
        for label in holes.tolist():
            self.found("No survey", label, "Assumed vertical")
        zeros, tables = np.zeros(len(holes)), np.full(len(holes), self.table.label, object)
        rows = self.table.rows[self._rows[holes]]
        vertical = Stations(holes, zeros, zeros, zeros - 90, zeros == 0, tables, rows)

        stations = Stations.joined([vertical, *(each for each, _ in parts)])
        self._list_blank_surveys(stations)
        is_guess = self.layout.dip_convention == AUTOMATIC
        may_turn_over = is_guess and all(each != FROM_VERTICAL for _, each in parts[:1])
        paths, problems = desurveyed(
            stations, self.names, self.points, lengths, may_turn_over, self._metres_per_unit
        )
        self.problems.extend(problems)
        return paths

    @property
    def _metres_per_unit(self) -> float:
        return METRES_IN.get(self.units.unit, 1.0)

    def _list_strays(self) -> None:
        """List the collars that lie far from all the others."""
        placeholders = np.isin(np.abs(self.points), _PLACEHOLDERS)
        for axis, values, is_round in zip("xyz", self.points.T, placeholders.T):
            least = _FAR_BELOW if axis == "z" else _FAR_ASIDE
            few = math.ceil(_FEW * (len(values) - 1))
            low, high = np.sort(values)[[few, -1 - few]]
            is_extreme = (values > high) | ((values < low) & (axis != "z"))  # or underground
            suspects = {"Collar may be a placeholder": is_round, "Stray collar": is_extreme}
            is_listed = np.zeros(len(values), dtype=bool)
            for kind, is_suspect in suspects.items():
                is_far = _lies_apart(values, is_suspect, least) & ~is_listed
                for label in np.flatnonzero(is_far).tolist():
                    where = f"its {axis} of {values[label]:.10g} is far from the others"
                    self.found(kind, label, f"Kept, though {where}")
                is_listed |= is_far
        plan, few = self.points[:, :2], math.ceil(_FEW * (len(self.points) - 1))
        low, high = np.sort(plan, axis=0)[[few, -1 - few]]
        gaps, swapped = (
            np.abs(each - (low + high) / 2).max(axis=1) for each in (plan, plan[:, ::-1])
        )
        is_swapped = (swapped < (high - low).max()) & (gaps > 2 * (high - low).max())
        for label in np.flatnonzero(is_swapped).tolist():
            self.found("Stray collar", label, "Kept, though its x and y seem to be swapped")

    def _list_blank_surveys(self, stations: Stations) -> None:
        """List the holes whose every angle is 0, as databases fill in those without a survey."""
        has_angle = (stations.azimuths != 0) | (stations.dips != 0)
        for label in np.setdiff1d(stations.holes, stations.holes[has_angle]).tolist():
            action = "Kept level and due north, as its azimuth and dip of 0 say"
            self.found("Survey may be a placeholder", label, action)

    def _usable_rows(self, names: list[str], points: Floats) -> dict[str, int]:
        rows: dict[str, int] = {}
        owners: dict[tuple[float, ...], str] = {}
        is_placed = np.isfinite(points.sum(axis=1))
        for row, (name, point) in enumerate(zip(names, points.tolist())):
            place = name, self.table.label, int(self.table.rows[row])
            if not name or not is_placed[row]:
                self.problems.append(Problem("Incomplete collar", *place, "Left out"))
            elif name in rows:
                same = point == points[rows[name]].tolist()
                self.problems.append(Problem("Repeated collar", *place, "First used", minor=same))
            else:
                rows[name] = row
                if (owner := owners.setdefault(tuple(point), name)) != name:
                    action = f"Kept, as is '{owner}'"
                    self.problems.append(Problem("Shared collar", *place, action, minor=True))
        return rows

    def _stations(self, table: FileTable, holes: Integers, depths: Floats) -> tuple[Stations, str]:
        """Return the usable stations of a table, and the convention of its dips."""
        names, collars = self.headings[table], self.points * self._metres_per_unit
        dips, convention = dips_in(
            table, names[DIP], holes, depths, collars, self.layout.dip_convention
        )
        azimuths = np.where(np.abs(dips) == 90, 0.0, azimuths_in(table, names[AZIMUTH]))
        warn_of_radians(table, names[AZIMUTH], names[DIP])
        is_planned = np.full(len(holes), table is self.table)
        labels = np.full(len(holes), table.label, object)
        stations = Stations(holes, depths, azimuths, dips, is_planned, labels, table.rows)
        is_usable: Booleans = holes != MISSING
        faults = {
            DEPTH: np.isnan(depths) | (depths < 0),
            DIP: np.isnan(dips),
            AZIMUTH: np.isnan(azimuths),
        }
        for role, is_faulty in faults.items():
            rows = np.flatnonzero(is_usable & is_faulty).tolist()
            cells = table.texts(names[role]) if rows else []
            for row in rows:
                if cells[row] or table is not self.table:  # collars need not have angles
                    action = f"Left out: '{names[role]}' is {cells[row] or 'blank'}"
                    self.problems.append(
                        stations.problem(self.names, row, "Unusable station", action)
                    )
            is_usable &= ~is_faulty
        return stations.select(is_usable), convention


def _headings(
    needs: dict[FileTable, tuple[Role, ...]], layout: Layout
) -> dict[FileTable, dict[Role, str]]:
    """Return the columns that the tables need, or refuse with all that any of them lacks."""
    found, faults = {}, []
    for table, roles in needs.items():
        try:
            found[table] = layout.columns(table, roles)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError(" ".join(faults))
    return found


def _lies_apart(values: Floats, is_suspect: Booleans, least: float) -> Booleans:
    """Return which of a few suspects are farther from all the others than those are spread."""
    if len(others := values[~is_suspect]) <= max(is_suspect.sum(), 2):
        return np.zeros(len(values), dtype=bool)
    gaps = np.maximum(others.min() - values, values - others.max())
    return gaps > max(3 * np.ptp(others), least)


def _loosely(name: str) -> str:
    """Return a hole's name without case or spaces, or the `.0` that an export gives a number."""
    letters = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^(\d+)[.,]0*$", r"\1", letters)


def _warn_of_other_grid(survey: FileTable, azimuth: str, easting: str) -> None:
    """Warn of azimuths on a mine's own grid under collars on another, whose north may differ."""
    grid, is_local = X.grid_in(easting), re.compile("local|mine", re.IGNORECASE).search
    if grid not in ("", "collar") and is_local(azimuth) and not is_local(grid):
        feedback.warn(
            f"{survey.label}: '{azimuth}' seems to be on another grid than '{easting}', and was "
            "not rotated. Azimuth Column and X Column name others."
        )
