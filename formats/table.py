"""The one table parser: CSV, TSV, workbooks, GSLIB and SGeMS, told apart by their content."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import Column
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import ASSAY_UNITS, LENGTH_UNITS, METRES_IN, symbol_of
from gossan.formats import geographic, gslib, headings, workbook
from gossan.formats.columns import RawColumn
from gossan.formats.conventions import DECIMAL_MARKS, USUAL, Conventions
from gossan.formats.delimited import read_delimited
from gossan.formats.files import opened, text_blocks
from gossan.formats.headings import Role, X, Y, words_of
from gossan.formats.missing import report_stray_codes, without_codes, without_negative_grades
from gossan.formats.numerals import evident_mark, means_no_value, read_numeral
from gossan.formats.rows import HEAD, Cells
from gossan.formats.spellings import evenly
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
    _raws: dict[str, RawColumn] = field(default_factory=dict, init=False, repr=False)
    _released_units: dict[str, str] = field(default_factory=dict, init=False, repr=False)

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

    def require_all(self, given: Mapping[Role, str]) -> list[str]:
        """Return the column of each role, or refuse with all that are absent or ambiguous."""
        return [name or "" for name in self.find_all(given, required=given)]

    def find_all(
        self, given: Mapping[Role, str], required: Collection[Role] = ()
    ) -> list[str | None]:
        """Return each role's column as given or guessed, or None. One refusal lists all faults.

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
            faults.insert(0, geographic.degrees_message(self.label, self.names))
        if faults:
            raise InputError(" ".join(filter(None, [*faults, self._has])))
        return list(found.values())

    def unit(self, name: str) -> str:
        """Return the symbol of a column's unit, or "" if neither user nor file gives one."""
        if name in self._released_units:
            return self._released_units[name]
        stated = self._stated_unit(name)
        if stated or headings.is_category(name):
            return stated
        return symbol_of(self._raw(name).unit) or self._raw(name).unit

    def check_units(self, *others: FileTable) -> None:
        """Refuse a unit given for no column here or in `others`; warn where the file gives two."""
        given = filter(None, self.conventions.units[::2])
        if absent := [each for each in given if not any(t.named(each) for t in (self, *others))]:
            listed = " or ".join(map(repr, absent))
            raise InputError(f"{self.label} has no column {listed}, named in Units. {self._has}")
        for name, units in self._units_beside.items():
            if len(units) > 1:
                feedback.warn(
                    f"{self.label}: the rows of '{name}' are in {' and '.join(units)}, as the "
                    "column of its units says, and were not converted. Put them in one unit."
                )
        for name, spelled in self.cells.units.items():
            unit, other = symbol_of(spelled), unit_in(name)
            if unit and other not in ("", unit) and self._stated_unit(name) == unit:
                feedback.warn(
                    f"{self.label}: '{name}' was taken to be in {unit}, as the row of units says, "
                    f"and not in {other}. Units changes that."
                )

    def length_unit(self, names: Sequence[str]) -> str:
        """Return the unit for coordinates: the user's, else the first that these columns state.

        It is "m" or "ft", and "" if nobody says.
        """
        if chosen := LENGTH_UNITS.get(self.conventions.length_unit):
            return chosen
        stated = next((unit for unit in map(self.unit, names) if unit in METRES_IN), "")
        return self.header.length_unit or (stated and ("ft" if stated in ("ft", "in") else "m"))

    def scale(self, name: str, unit: str, unstated: str = "") -> float:
        """Return the factor to a unit, warning unless it is 1. `unstated` is the unit to assume."""
        stated = self.unit(name) or self.header.length_unit or unstated
        if not unit or stated == unit or stated not in METRES_IN:
            return 1.0
        feedback.warn(
            f"{self.label}: '{name}' was converted from {stated} to {unit}. "
            "Length Unit and Units change that."
        )
        return METRES_IN[stated] / METRES_IN[unit]

    def require_projected(self, x: str, y: str) -> None:
        """Refuse columns of longitude and latitude, which cannot be mixed with lengths."""
        if all(self.unit(name) not in METRES_IN for name in (x, y)):
            with feedback.silenced():
                samples = {name: self._raw(name).sample.numbers() for name in (x, y)}
            geographic.check(samples, "°" in (self.unit(x), self.unit(y)), self.label)

    def is_numeric(self, name: str) -> bool:
        """Whether a column is mostly numbers."""
        return self._raw(name).is_numeric(False)

    def texts(self, name: str) -> list[str]:
        """Return a column as the file spells it."""
        return self._raw(name).texts

    def distinct(self, name: str) -> tuple[list[str], Integers]:
        """Return a column's different spellings, and which of them each row has."""
        return self._raw(name).spellings.distinct()

    def positions(self, name: str) -> Floats:
        """Return coordinates, depths or angles: numbers to which no code for missing applies."""
        raw = self._raw(name)
        values = without_codes(raw.numbers(), (), raw.place)
        if np.isnan(values).all() and any(texts := raw.texts):
            raise InputError(
                f"{raw.place} must hold numbers, but row {self.rows[0]} has '{texts[0]}'."
            )
        return values

    def column(self, name: str, is_category: bool = False) -> Column:
        """Return a column as numbers with NaN for the missing, or else as categories."""
        raw = self._raw(name)
        legend = self.header.legends.get(name) or self.header.legends.get(stem_of(name))
        listed = words_of(name) in map(words_of, self.conventions.category_columns)
        if legend or listed or is_category:
            return raw.categories(legend)
        if headings.is_category(name) and not raw.has_fractions():
            return raw.categories()
        is_assay = headings.is_assay(name) or self._stated_unit(name) in ASSAY_UNITS
        if not raw.is_numeric(is_assay and not headings.is_category(name)):
            return raw.categories()
        if len(units := {symbol_of(raw.unit), self._stated_unit(name)} - {""}) > 1:
            feedback.warn(
                f"{raw.place} was taken to be in {self.unit(name)}, though its cells are written "
                f"in {(units - {self.unit(name)}).pop()}. Nothing was converted; see Units."
            )
        return self._measured(name, raw.numbers(), is_assay or self.unit(name) in ASSAY_UNITS)

    def columns(
        self, without: Collection[str | None] = (), release: bool = False
    ) -> dict[str, Column]:
        """Return the columns by their headings, perhaps with `release` after each."""
        columns = {}
        for name in feedback.stages([name for name in self.names if name not in without]):
            columns[name] = self.column(name)
            if release:
                self.release(name)
        return columns

    def release(self, name: str) -> None:
        """Free the memory of a column that has been read. Only its unit can be asked for again."""
        self._released_units[name] = self.unit(name)
        self._raws.pop(name, None)
        cells, self.cells.columns[name] = self.cells.columns[name], np.empty(0)
        if not isinstance(cells, np.ndarray):
            cells.release()

    def _measured(self, name: str, values: Floats, is_assay: bool) -> Floats:
        """Return numbers without the codes among them."""
        place, chosen, declared = self._raw(name).place, self.conventions, self.header.missing
        if declared is not None:  # Gossan's own file: no other number is a code, unless so chosen
            values = np.where(values == declared, np.nan, values)
            added = tuple(set(chosen.missing_values) - set(USUAL.missing_values))
            values = without_codes(values, added, place) if added else values
            if chosen.negative_grades == USUAL.negative_grades:
                chosen = replace(chosen, negative_grades="Keep")
        if headings.is_position(name):
            return values if declared is not None else without_codes(values, (), place)
        if declared is None:
            is_positive = is_assay and not headings.is_signed(name)
            values = without_codes(values, chosen.missing_values, place, is_positive)
        values = without_negative_grades(values, name, chosen, place, is_assay)
        report_stray_codes(values, place, "add them to Missing Values")
        return values

    def _stated_unit(self, name: str) -> str:
        chosen = self.conventions.units
        for heading, unit in zip(chosen[::2], chosen[1::2]):
            if self.named(heading) == name:
                return symbol_of(unit) or unit.strip()
        if name in self.header.units:
            return self.header.units[name]
        in_row = re.sub(r"^\((.*)\)$|^\[(.*)\]$", r"\1\2", self.cells.units.get(name, "")).strip()
        is_blank = means_no_value(in_row) or in_row.lower() in ("unit", "units", "text")
        if stated := symbol_of(in_row) or unit_in(name):
            return stated
        if len(beside := self._units_beside.get(name, [])) == 1:
            return beside[0]
        return "" if is_blank else in_row

    @cached_property
    def _units_beside(self) -> dict[str, list[str]]:
        """The units that a column such as `Cu_unit` gives the rows of another."""
        found = {}
        for heading in self.names:
            stem = re.fullmatch(r"(.+?)[_ ]*(?:units?|uom)", heading, re.IGNORECASE)
            if stem and (name := self.named(stem[1])) and len(self.cells.columns[heading]):
                found[name] = sorted({*map(symbol_of, self.distinct(heading)[0])} - {""})
        return found

    def _given(self, role: Role, heading: str) -> str | None:
        if heading != NO_COLUMN and not self.named(heading):
            raise InputError(f"{self.label} has no column '{heading}' for {role.setting}.")
        return None if heading == NO_COLUMN else self.named(heading)

    def _guess(self, role: Role, grid: str) -> str | None:
        sizes = [name for size in headings.CELL_SIZES for name in size.fitting(self.names)]
        others = [name for name in self.names if grid and name not in sizes]
        on_grid = [name for name in others if role.grid_in(name) == grid]
        found = on_grid or role.candidates(self.names) or self._on_unknown_grids(role)
        if role is Y and "x" not in map(words_of, self.names):  # beside a northing, Y is yttrium
            found = [name for name in found if words_of(name) != "y"] or found
        if not found:
            return None
        name, taken = found[0], f"{self.label}: '{found[0]}' was taken as the {role.meaning}"
        if self._unlike(name, found):
            raise InputError(
                f"{self.label}: the {role.meaning} may be {' or '.join(map(repr, found))}. "
                f"Name one in {role.setting}."
            )
        if rivals := self._unlike(name, role.fitting(self.names)):
            listed = " or ".join(map(repr, rivals))
            feedback.warn(f"{taken}, and not {listed}. {role.setting} changes that.")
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
        raw = self._raw(name)
        return [each for each in others if each != name and not raw.equals(self._raw(each))]

    @property
    def _has(self) -> str:
        return f"Its columns are: {', '.join(self.names)}."

    @cached_property
    def _mark(self) -> str:
        if given := DECIMAL_MARKS[self.conventions.decimal_mark]:
            return given
        rows = evenly(len(self.rows), _ROWS_FOR_MARK)
        samples = {
            name: RawColumn(cells.take(rows), rows, "", "", USUAL).texts
            for name, cells in self.cells.columns.items()
            if not isinstance(cells, np.ndarray) or cells.dtype == object
        }
        mark = evident_mark(
            read_numeral(text)
            for name, texts in samples.items()
            if not headings.is_category(name)
            for text in set(texts)
        )
        if not mark and self.cells.likely_mark == ",":  # semicolons, yet perhaps decimal points
            every = (text for texts in samples.values() for text in texts)
            return "," if any(re.fullmatch(r"[-\d ]+,\d+", text) for text in every) else ""
        if mark == ",":
            feedback.note(f"{self.label}: the decimal mark is a comma.")
        return mark

    def _raw(self, name: str) -> RawColumn:
        if name not in self._raws:
            cells, place = self.cells.columns[name], f"{self.label}, column '{name}'"
            self._raws[name] = RawColumn(cells, self.rows, place, self._mark, self.conventions)
        return self._raws[name]


def stem_of(name: str) -> str:
    """Return a heading without the number of its realization."""
    return re.sub(r"(__real|_)\d+$", "", name)


def read_tables(
    path: str | Path, conventions: Conventions = USUAL, wanted: Sequence[Role] = headings.ROLES
) -> list[FileTable]:
    """Read a file's table or, from a workbook, the sheets that have most of the wanted columns."""
    label = Path(path).name
    with opened(path) as file:
        if (start := file.read(4)).startswith(workbook.SIGNATURES):
            sheets = workbook.read_sheets(start + file.read(), label, conventions.sheet, wanted)
            return [FileTable(place, cells, conventions) for place, cells in sheets.items()]
        blocks = text_blocks(file, label, conventions.encoding)
        text = next(blocks, "")
        while text.count("\n") < max(HEAD, gslib.header_lines(text)) and (more := next(blocks, "")):
            text += more
        if header := gslib.read_header(text, label):
            cells = gslib.read_values(text, header, label, blocks)
            return [FileTable(label, cells, conventions, header)]
        return [FileTable(label, read_delimited(text, label, blocks), conventions)]


def read_table(
    path: str | Path, conventions: Conventions = USUAL, wanted: Sequence[Role] = headings.ROLES
) -> FileTable:
    """Read the one table in a file."""
    first, *others = read_tables(path, conventions, wanted)
    if others:
        places = "; ".join(each.label for each in (first, *others))
        raise InputError(f"The table may be any of: {places}. Name one in Sheet.")
    return first
