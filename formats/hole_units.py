"""Units across the tables and logs of one set of holes, which need not agree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Column
from gossan.algorithms.units import (
    LENGTH_UNITS,
    MASS_FRACTION_IN,
    METRES_IN,
    TONNES_PER_CUBIC_METRE_IN,
    symbol_of,
)
from gossan.formats.headings import words_of
from gossan.formats.table import FileTable

_PER_METRE_IN = {"us/m": 1.0, "us/ft": 1 / METRES_IN["ft"]}
_QUANTITIES = (METRES_IN, MASS_FRACTION_IN, TONNES_PER_CUBIC_METRE_IN, _PER_METRE_IN)


class LengthUnits:
    """The `unit` of the output, and those to assume for columns of lengths that state none.

    A coordinate goes with the others, and a depth with other depths or else with the elevations.
    """

    def __init__(
        self, collar: FileTable, axes: Sequence[str], depths: Sequence[tuple[FileTable, str]]
    ) -> None:
        x, y, z = coordinates = [(collar, name) for name in axes]
        chosen = LENGTH_UNITS.get(collar.conventions.length_unit, "")
        self.unit = collar.length_unit(axes) or next(
            filter(None, (table.length_unit([name]) for table, name in depths)), ""
        )
        self._stated: dict[tuple[FileTable, str], str] = {}
        for table, name in (*coordinates, *depths):
            if (unit := table.unit(name) or table.header.length_unit) in METRES_IN:
                self._stated[table, name] = unit

        across = self._first([x, y]) or self.unit
        self._assumed = {each: across for each in coordinates if each not in self._stated}
        for table, name in depths:
            if (table, name) not in self._stated:
                beside = [each for each in depths if each[0] is table]
                self._assumed[table, name] = self._first([*beside, *depths, z]) or across
        self._report(chosen)

    def lengths(self, table: FileTable, name: str) -> Floats:
        """Return a column in the output's unit."""
        assumed = self._assumed.get((table, name), "")
        return table.positions(name) * table.scale(name, self.unit, assumed)

    def _first(self, columns: Sequence[tuple[FileTable, str]]) -> str:
        return next((self._stated[each] for each in columns if each in self._stated), "")

    def _report(self, chosen: str) -> None:
        if not (self._stated and self._assumed):
            return
        groups: dict[tuple[str, str], list[str]] = {}
        for (table, name), unit in self._assumed.items():
            groups.setdefault((table.label, unit), []).append(repr(name))
        assumed = "; ".join(
            f"{unit} for {', '.join(names)} of {label}" for (label, unit), names in groups.items()
        )
        (table, name), unit = next(iter(self._stated.items()))
        is_as_chosen = {*self._assumed.values()} == {chosen}
        (feedback.note if is_as_chosen else feedback.warn)(
            f"Only some lengths state a unit ('{name}' of {table.label} is in {unit}). Assumed: "
            f"{assumed}. If that is wrong, put units in the headings, or set Length Unit or Units."
        )


def check_lengths_agree(lengths: dict[str, Floats]) -> None:
    """Warn if the holes' lengths by two sources differ as feet do from metres."""
    for (longer, these), (shorter, those) in permutations(lengths.items(), 2):
        both = (these > 0) & (those > 0)
        ratios = these[both] / those[both] * METRES_IN["ft"]
        if len(ratios) >= 3 and np.mean(np.abs(ratios - 1) < 0.1) > 0.5:
            feedback.warn(
                f"Most holes are 3.3 times as long by {longer} as by {shorter}, as if in feet and "
                "in metres. If so, put the units in the headings, or in Units."
            )


@dataclass(frozen=True, eq=False)
class Measured:
    """The columns of one table or log, and their units."""

    label: str
    columns: dict[str, Column]
    units: dict[str, str]


def factor_between(unit: str, wanted: str) -> float | None:
    """Return what converts a value to the wanted unit, or None if Gossan cannot.

    >>> factor_between("km", "m"), factor_between("cps", "CPS"), factor_between("m", "%")
    (1000.0, 1.0, None)
    """
    if unit.casefold() == wanted.casefold():
        return 1.0
    sizes = next((each for each in _QUANTITIES if unit in each and wanted in each), None)
    return sizes[unit] / sizes[wanted] if sizes else None


def in_common_units(sources: Sequence[Measured]) -> tuple[list[dict[str, Column]], dict[str, str]]:
    """Return each source's columns, such that those of one name have one unit; and the units.

    The first unit holds. A column that cannot be converted to it gets its own unit in its name.
    """
    firsts: dict[str, tuple[str, str]] = {}
    for source in reversed(sources):
        firsts.update({key.casefold(): (u, source.label) for key, u in source.units.items() if u})
    results, units = [], {}
    changes: dict[str, list[str]] = {}
    for source in sources:
        columns = {}
        for name, column in source.columns.items():
            unit, change = source.units.get(name, ""), ""
            wanted, model = firsts.get(name.casefold(), (unit, ""))
            factor = factor_between(unit, wanted)
            if factor == 1 or not isinstance(column, np.ndarray):
                pass
            elif not unit:
                change = f"'{name}' states no unit, and was taken to be in {wanted}, as in {model}"
            elif factor:
                change = f"'{name}' was converted from {unit} to {wanted}, its unit in {model}"
                column = column * factor
            else:
                change = f"'{name}' is not in {wanted} as in {model}, so it is '{name} ({unit})'"
                name, wanted = f"{name} ({unit})", unit
            if change:
                changes.setdefault(change, []).append(source.label)
            columns[name], units[name] = column, wanted
        results.append(columns)
    for change, labels in changes.items():
        others = f" and {len(labels) - 1:,} more" if labels[1:] else ""
        feedback.warn(f"{labels[0]}{others}: {change}.")
    return results, units


def with_grades_completed(
    columns: dict[str, Column], units: dict[str, str], homes: dict[str, list[str]]
) -> dict[str, Column]:
    """Return merged columns in which `Cu_ppm` of one table and `Cu_pct` of another fill each other.

    They stay apart if some core has both, for then they are two measurements. `homes` lists the
    tables that have each column.
    """
    kin: dict[str, list[str]] = {}
    for name, column in columns.items():
        if isinstance(column, np.ndarray) and units.get(name) in MASS_FRACTION_IN:
            kin.setdefault(_without_unit(name, units[name]), []).append(name)
    result = dict(columns)
    for first, second in (pair for names in kin.values() for pair in combinations(names, 2)):
        these, those = homes.get(first), homes.get(second)
        if not (these and those) or set(these) & set(those):
            continue
        found = f"'{first}' of {these[0]} and '{second}' of {those[0]}"
        values = {name: np.asarray(columns[name]) for name in (first, second)}
        if (np.isfinite(values[first]) & np.isfinite(values[second])).any():
            feedback.warn(f"{found} cover some of the same core, and were kept apart.")
            continue
        feedback.warn(
            f"{found} were taken as one grade, so each has the other's values, converted."
        )
        for name, other in ((first, second), (second, first)):
            converted = (
                values[other] * MASS_FRACTION_IN[units[other]] / MASS_FRACTION_IN[units[name]]
            )
            result[name] = np.where(np.isnan(converted), np.asarray(result[name]), converted)
    return result


def _without_unit(heading: str, unit: str) -> str:
    end = next((at for at in range(1, len(heading)) if symbol_of(heading[at:]) == unit), None)
    return words_of(heading[:end])
