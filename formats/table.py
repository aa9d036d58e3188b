"""The one table parser: CSV, TSV, workbooks, GSLIB and SGeMS, told apart by their content."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import Column
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import LENGTH_UNITS, METRES_IN, symbol_of
from gossan.formats import gslib, headings, workbook
from gossan.formats.columns import RawColumn
from gossan.formats.conventions import DECIMAL_MARKS, HUGE, USUAL, Conventions
from gossan.formats.delimited import read_delimited
from gossan.formats.files import decode, read_bytes
from gossan.formats.headings import Role, X, Y, words_of
from gossan.formats.missing import without_codes, without_negative_grades
from gossan.formats.numerals import evident_mark, read_numeral
from gossan.formats.rows import Cells
from gossan.formats.units import unit_in

NO_COLUMN = "None"
_ROWS_FOR_MARK = 300


@dataclass(frozen=True, eq=False)
class FileTable:
    """A file's columns, to be asked for by name or by role. Guesses go to `feedback`."""

    label: str
    cells: Cells
    conventions: Conventions = USUAL
    header: gslib.Header = field(default_factory=gslib.Header)

    @property
    def names(self) -> list[str]:
        """The headings."""
        return list(self.cells.columns)

    @property
    def rows(self) -> Integers:
        """The number by which the user finds each row in the file."""
        return self.cells.rows

    def named(self, given: str) -> str | None:
        """Return the column with this heading, in any case; commas separate several."""
        for wanted in (given, *given.split(",")) if given else ():
            if same := [each for each in self.names if words_of(each) == words_of(wanted)]:
                wanted = wanted.strip()
                return min(same, key=lambda each: (each != wanted, each.lower() != wanted.lower()))
        return None

    def find(self, role: Role, given: str = "") -> str | None:
        """Return the column that has a role, if any: the one `given`, else a guess."""
        return self.find_all({role: given})[0]

    def require(self, role: Role, given: str = "") -> str:
        """Return the column that has a role, which there must be."""
        return self.require_all({role: given})[0]

    def require_all(self, given: Mapping[Role, str]) -> list[str]:
        """Return the column of each role, or refuse with all that are absent or ambiguous."""
        return [name or "" for name in self.find_all(given, required=given)]

    def find_all(
        self, given: Mapping[Role, str], required: Collection[Role] = ()
    ) -> list[str | None]:
        """Return the column of each role, or None. One refusal lists all that is wrong.

        The other coordinates are looked for first on the grid that the heading of x names.
        """
        found: dict[Role, str | None] = {}
        faults = []
        for role, heading in given.items():
            grid = X.grid_in(found.get(X) or "") if role in headings.COORDINATES else ""
            try:
                found[role] = self._given(role, heading) if heading else self._guess(role, grid)
            except InputError as error:
                faults.append(str(error))
                continue
            if not found[role] and role in required:
                faults.append(
                    f"{self.label} has no column that looks like the {role.meaning}. "
                    f"Name it in {role.setting}."
                )
        if faults and not all(role.candidates(self.names) for role in (X, Y) if role in given):
            degrees = [name for name in self.names if headings.is_geographic(name)]
            if len(degrees) > 1:
                faults = [not_projected(self.label, degrees), *faults]
        if faults:
            raise InputError(" ".join([*faults, self._has]))
        return list(found.values())

    def unit(self, name: str) -> str:
        """Return the symbol of a column's unit, or "" if neither user nor file gives one."""
        chosen = self.conventions.units
        for heading, unit in zip(chosen[::2], chosen[1::2]):
            if self.named(heading) == name:
                return symbol_of(unit) or unit.strip()
        if name in self.header.units:
            return self.header.units[name]
        in_row = self.cells.units.get(name, "").strip("()[] ")
        stated = symbol_of(in_row) or unit_in(name) or in_row or self._raw(name).unit
        return symbol_of(stated) or stated

    def length_unit(self, names: Sequence[str]) -> str:
        """Return the unit for coordinates: the user's, else the first that these columns state.

        It is "m" or "ft", and "" if nobody says.
        """
        if chosen := LENGTH_UNITS.get(self.conventions.length_unit):
            return chosen
        stated = next((unit for unit in map(self.unit, names) if unit in METRES_IN), "")
        return self.header.length_unit or (stated and ("ft" if stated in ("ft", "in") else "m"))

    def lengths(self, name: str, unit: str, unstated: str = "") -> Floats:
        """Return positions or sizes in a unit. A column that states none is in `unstated`."""
        stated = self.unit(name) or self.header.length_unit or unstated
        if not unit or stated == unit or stated not in METRES_IN:
            return self.positions(name)
        feedback.warn(
            f"{self.label}: '{name}' was converted from {stated} to {unit}. "
            "Length Unit and Units change that."
        )
        return self.positions(name) * (METRES_IN[stated] / METRES_IN[unit])

    def require_projected(self, x: str, y: str) -> None:
        """Refuse columns of longitude and latitude, which cannot be mixed with lengths."""
        for name in (x, y):
            if self.unit(name) in METRES_IN:
                continue
            if self.unit(name) == "°" or headings.is_geographic(name):
                values = np.abs(self._raw(name).numbers())
                if not ((values > 360) & (values < HUGE)).any():
                    raise InputError(not_projected(self.label, (x, y)))

    def texts(self, name: str) -> list[str]:
        """Return a column as the file spells it."""
        return self._raw(name).texts

    def positions(self, name: str) -> Floats:
        """Return coordinates, depths or angles: numbers to which no code for missing applies."""
        raw = self._raw(name)
        values = without_codes(raw.numbers(), (), raw.place)
        if np.isnan(values).all() and any(raw.texts):
            raise InputError(
                f"{raw.place} must hold numbers, but row {self.rows[0]} has '{raw.texts[0]}'."
            )
        return values

    def column(self, name: str, is_category: bool = False) -> Column:
        """Return a column as numbers with NaN for the missing, or else as categories."""
        raw, declared = self._raw(name), self.header.missing
        legend = self.header.legends.get(name) or self.header.legends.get(stem_of(name))
        listed = words_of(name) in map(words_of, self.conventions.category_columns)
        if legend or listed or is_category:
            return raw.categories(legend)
        if headings.is_category(name) and not self._has_fractions(raw):
            return raw.categories()
        if not raw.is_numeric(headings.is_assay(name) and not headings.is_category(name)):
            return raw.categories()
        values = raw.numbers()
        if declared is not None:
            return np.where(values == declared, np.nan, values)
        if headings.is_position(name):
            return without_codes(values, (), raw.place)
        values = without_codes(values, self.conventions.missing_values, raw.place)
        return without_negative_grades(values, name, self.conventions, raw.place)

    def columns(self, without: Collection[str | None] = ()) -> dict[str, Column]:
        """Return the columns by their headings."""
        names = [name for name in self.names if name not in without]
        return {name: self.column(name) for name in feedback.stages(names)}

    def _given(self, role: Role, heading: str) -> str | None:
        if heading != NO_COLUMN and not self.named(heading):
            raise InputError(f"{self.label} has no column '{heading}' for {role.setting}.")
        return None if heading == NO_COLUMN else self.named(heading)

    def _guess(self, role: Role, grid: str) -> str | None:
        on_grid = [name for name in self.names if grid and role.grid_in(name) == grid]
        found = on_grid or role.candidates(self.names) or self._on_unknown_grids(role)
        if not found:
            return None
        name, taken = found[0], f"{self.label}: '{found[0]}' was taken as the {role.meaning}"
        if self._unlike(name, found):
            raise InputError(
                f"{self.label}: the {role.meaning} may be {' or '.join(map(repr, found))}. "
                f"Name one in {role.setting}."
            )
        if rivals := self._unlike(name, role.fitting(self.names)):
            others = " or ".join(map(repr, rivals))
            feedback.warn(f"{taken}, and not {others}. {role.setting} changes that.")
        elif role is X and not role.candidates(self.names):
            feedback.warn(f"{taken}, on a grid named '{X.grid_in(name)}'. X Column changes that.")
        elif role is headings.AZIMUTH and "mag" in name.lower():
            feedback.warn(f"{taken}, uncorrected for declination. Azimuth Column names another.")
        else:
            feedback.note(f"{taken}.")
        return name

    def _on_unknown_grids(self, role: Role) -> list[str]:
        """Return the x or y of pairs that share a word, such as `X_Kal` and `Y_Kal`."""
        if role not in (X, Y):
            return []
        eastings, northings = ({axis.grid_in(name) for name in self.names} for axis in (X, Y))
        return [name for name in self.names if role.grid_in(name) in (eastings & northings) - {""}]

    def _unlike(self, name: str, others: Sequence[str]) -> list[str]:
        return [each for each in others if each != name and self.texts(each) != self.texts(name)]

    @property
    def _has(self) -> str:
        return f"Its columns are: {', '.join(self.names)}."

    @cached_property
    def _mark(self) -> str:
        if given := DECIMAL_MARKS[self.conventions.decimal_mark]:
            return given
        step = len(self.rows) // _ROWS_FOR_MARK + 1
        mark = evident_mark(
            read_numeral(cell.strip())
            for name, cells in self.cells.columns.items()
            if cells.dtype == object and not headings.is_category(name)
            for cell in cells[::step]
        )
        if not mark and self.cells.likely_mark == ",":  # semicolons, yet perhaps decimal points
            cells = (cell for column in self.cells.columns.values() for cell in column[::step])
            return "," if any(re.fullmatch(r"[-\d ]+,\d+", cell) for cell in cells) else ""
        if mark == ",":
            feedback.note(f"{self.label}: the decimal mark is a comma.")
        return mark

    def _raw(self, name: str) -> RawColumn:
        place = f"{self.label}, column '{name}'"
        return RawColumn(self.cells.columns[name], self.rows, place, self._mark, self.conventions)

    @staticmethod
    def _has_fractions(raw: RawColumn) -> bool:
        """Whether a column that is named like a class holds measurements, such as `p_rock`."""
        if raw.cells.dtype != object:
            return bool((raw.cells[np.isfinite(raw.cells)] % 1).any())
        spellings = set(raw.texts) - {""}
        return all(map(read_numeral, spellings)) and any(
            re.search(r"[.,]\d{2,}", text) and not re.search(r"[.,]0+$", text) for text in spellings
        )


def not_projected(label: str, names: Sequence[str]) -> str:
    """Return the message for coordinates in degrees."""
    return (
        f"{label}: {' and '.join(map(repr, names))} are longitude and latitude, in degrees, but "
        "distances need metres or feet. Project them to a grid such as UTM."
    )


def stem_of(name: str) -> str:
    """Return a heading without the number of its realization."""
    return re.sub(r"(__real|_)\d+$", "", name)


def read_tables(
    path: str | Path, conventions: Conventions = USUAL, wanted: Sequence[Role] = headings.ROLES
) -> list[FileTable]:
    """Read a file's table or, from a workbook, the sheets that have most of the wanted columns."""
    content, label = read_bytes(path), Path(path).name
    if content.startswith(workbook.SIGNATURES):
        sheets = workbook.read_sheets(content, label, conventions.sheet, wanted)
        return [FileTable(place, cells, conventions) for place, cells in sheets.items()]
    text = decode(content, label, conventions.encoding)
    if header := gslib.read_header(text, label):
        return [FileTable(label, gslib.read_values(text, header, label), conventions, header)]
    return [FileTable(label, read_delimited(text, label), conventions)]


def read_table(
    path: str | Path, conventions: Conventions = USUAL, wanted: Sequence[Role] = headings.ROLES
) -> FileTable:
    """Read the one table in a file."""
    first, *others = read_tables(path, conventions, wanted)
    if others:
        places = "; ".join(each.label for each in (first, *others))
        raise InputError(f"The table may be any of: {places}. Name one in Sheet.")
    return first
