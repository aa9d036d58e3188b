"""Writing columns as CSV, as a workbook, or in the format of GSLIB and SGeMS."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, Callable

import numpy as np

from gossan.algorithms import feedback, limits
from gossan.algorithms.arrays import Array, Booleans, Floats
from gossan.algorithms.categories import Categories, Column, part_of
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import angles_from_axes
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.threads import chunks
from gossan.algorithms.units import ASSAY_UNITS, METRES_IN, symbol_of
from gossan.algorithms.version import VERSION
from gossan.formats.atomic import replacing
from gossan.formats.delimited import FORMULA
from gossan.formats.gslib import EXTRAS
from gossan.formats.headings import CELL_SIZES, COORDINATES
from gossan.formats.numerals import read_numeral, spell
from gossan.formats.table import stem_of
from gossan.formats.units import unit_in
from gossan.formats.workbook import write_workbook

Columns = Mapping[str, Column]
GSLIB_MISSING, SGEMS_MISSING = -999.0, -9966699.0
_CONVERTIBLE = {*METRES_IN, *ASSAY_UNITS}
_ASSUMED = ("%", "m", "t/m³")
_CELLS_AT_ONCE = 200_000
_SHEET_ROWS = limits.Limit("rows", 1_048_575, "A workbook holds no more; save as CSV.")
_SHEET_COLUMNS = limits.Limit("columns", 16_384, "A workbook holds no more; save as CSV.")


def with_coordinates(points: Floats, columns: Columns) -> dict[str, Column]:
    """Return the coordinates and then the columns, named so that a reader cannot confuse them."""
    located: dict[str, Column] = {}
    others = dict(columns)
    for axis, role in enumerate(COORDINATES):
        heading = role.meaning.upper()
        for name in filter(role.is_usual, columns):
            column = others.pop(name)
            if isinstance(column, np.ndarray) and np.array_equal(column, points[:, axis]):
                heading = name
            else:
                others[f"{name}_original"] = column
        located[heading] = points[:, axis]
    return {**located, **others}


def as_centroids(grid: Grid, columns: Columns, mask: Booleans | None = None) -> dict[str, Column]:
    """Return a row for each block inside the mask, with its centre and its size."""
    cells = np.arange(grid.size) if mask is None else np.flatnonzero(mask)
    if not len(cells):
        raise InputError("Every block is masked out, so there is nothing to write.")
    sizes = {f"D{axis}": np.full(len(cells), size) for axis, size in zip("XYZ", grid.cell_size)}
    inside = {
        name: part_of(column, cells)
        for name, column in columns.items()
        if name != "mask" and not any(role.is_usual(name) for role in CELL_SIZES)
    }
    return with_coordinates(grid.centers(cells), {**sizes, **inside})


def write_csv(path: str | Path, columns: Columns, units: Mapping[str, str] | None = None) -> None:
    """Write categories by name, numbers in full, and blanks for what is missing.

    Text that a spreadsheet would run as a formula gets an apostrophe before it. Any `units` are a
    row under the headings.
    """
    columns = _typed(columns)
    top = _top_rows(columns, units)
    names = (each.names for each in columns.values() if isinstance(each, Categories))
    is_ascii = all(text.isascii() for text in chain(*top, *names))
    with replacing(path, "utf-8" if is_ascii else "utf-8-sig") as file:  # Excel needs the mark
        file.writelines(",".join(text and _quoted(text) for text in row) + "\n" for row in top)
        file.writelines(",".join(row) + "\n" for row in _rows(columns, _csv_cells))


def write_xlsx(path: str | Path, columns: Columns, units: Mapping[str, str] | None = None) -> None:
    """Write a workbook, with categories by name and any `units` under the headings."""
    columns = _typed(columns)
    top = _top_rows(columns, units)
    _SHEET_ROWS.check(_length(columns) + len(top) - 1)
    _SHEET_COLUMNS.check(len(columns))

    def cells(column: Column) -> list[Any]:
        return (column.spelled() if isinstance(column, Categories) else column).tolist()

    write_workbook(path, chain(top, _rows(columns, cells)))


def report_lost_units(units: Mapping[str, str]) -> None:
    """Warn of the columns that would be read back in another unit, without a row of units."""
    lost = [
        f"{name} ({unit})"
        for name, unit in units.items()
        if unit in _CONVERTIBLE
        and unit != unit_in(name)
        and (unit_in(name) or unit not in _ASSUMED)
    ]
    if lost:
        feedback.warn(
            f"The headings do not show the units of {', '.join(lost[:8])}"
            f"{' and others' * (len(lost) > 8)}, so whoever reads the file may assume per cent "
            "and metres. Tick Units Row to write them."
        )


def write_gslib(
    path: str | Path,
    realizations: Iterable[Columns],
    grid: Grid | None = None,
    missing: float = GSLIB_MISSING,
    *,
    for_sgems: bool = False,
    count: int = 1,
    units: Mapping[str, str] | None = None,
    length_unit: str = "",
) -> None:
    """Write `count` sets of the same columns one after another, with categories as codes.

    The title carries what the format has no place for: names of categories, units, a rotation,
    and Gossan's version.
    """
    sets = map(_typed, realizations)
    first = next(sets)
    if not first:
        raise InputError("There are no arrays to write.")
    kept = {name for name in first if not grid and any(role.is_usual(name) for role in COORDINATES)}
    legends = _legends(first)
    stated = {_as_name(name): unit for name, unit in (units or {}).items() if unit != unit_in(name)}
    known = {"names": legends, "units": stated, "length_unit": length_unit, "version": VERSION}
    extras = {"missing": missing, **{key: value for key, value in known.items() if value}}
    with replacing(path) as file:
        file.write(_gslib_header(list(first), grid, extras, for_sgems, count))
        for columns in chain([first], sets):
            if list(columns) != list(first) or _legends(columns) != legends:
                raise InputError(
                    "The realizations differ in their arrays or categories, which one GSLIB "
                    "header cannot describe. Save them as CSV."
                )
            coded = {
                name: column if name in kept else _coded(column, missing)
                for name, column in columns.items()
            }
            file.writelines(" ".join(row) + "\n" for row in _rows(coded, _spelled))


def _top_rows(columns: Columns, units: Mapping[str, str] | None) -> list[list[str]]:
    """Return the headings, and any units: in brackets where a reader might take them for data."""
    stated = [(units or {}).get(name, "") for name in columns]
    row = [unit if not unit or symbol_of(unit) else f"[{unit}]" for unit in stated]
    return [list(columns), row] if any(row) else [list(columns)]


def _as_name(name: str) -> str:
    """Return a name for a GSLIB header, where one that starts with a number would pass for data."""
    line = " ".join(name.split())
    return f"_{line}" if read_numeral(line.split()[0]) else line


def _gslib_header(
    names: list[str], grid: Grid | None, extras: dict[str, Any], for_sgems: bool, count: int
) -> str:
    title, second = "Points", str(len(names))
    if grid:
        title = f"Grid ({'x'.join(map(str, grid.counts))})"
        is_rotated = not np.array_equal(grid.axes, np.eye(3))
        if for_sgems or is_rotated:
            right, ahead, up = np.array(grid.axes)
            if np.cross(right, ahead) @ up < 0:
                raise InputError("A mirrored grid has no GSLIB form. Save it as CSV.")
            angles = angles_from_axes([ahead, -right, up]).round(12).tolist()
            place = {name: getattr(grid, name) for name in ("origin", "cell_size", "counts")}
            extras["grid"] = {**place, "angles": angles}
        if is_rotated:
            feedback.warn("Other programs will not see the grid's rotation, which is in the title.")
        if not for_sgems:
            center = grid.centers(np.zeros(1, dtype=int))[0].tolist()
            second += " " + " ".join(map(spell, [*grid.counts, *center, *grid.cell_size, count]))
    return "\n".join([f"{title}{EXTRAS}{json.dumps(extras)}", second, *map(_as_name, names), ""])


def _legends(columns: Columns) -> dict[str, dict[int, str]]:
    """Return the names of the codes, once for all of an array's realizations where they agree."""
    every = {
        name: dict(zip(column.codes, column.names))
        for name, column in columns.items()
        if isinstance(column, Categories)
    }
    legends: dict[str, dict[int, str]] = {}
    for name, legend in every.items():
        stem = stem_of(name)
        kin = [each for each in columns if stem_of(each) == stem]
        legends[stem if all(every.get(each) == legend for each in kin) else name] = legend
    return legends


def _typed(columns: Mapping[str, Any]) -> dict[str, Column]:
    """Return text as categories, and an array of several components as a column for each."""
    typed: dict[str, Column] = {}
    for name, column in columns.items():
        if isinstance(column, Categories):
            typed[name] = column
        elif (values := np.asarray(column)).dtype.kind in "OSU":
            typed[name] = Categories.of(values)
        elif values.ndim == 1:
            typed[name] = values.astype(np.uint8) if values.dtype == bool else values
        else:
            typed.update({f"{name}:{part}": each for part, each in enumerate(values.T)})
    return typed


def _length(columns: Columns) -> int:
    first = next(iter(columns.values()))
    return len(first.labels if isinstance(first, Categories) else first)


def _rows(columns: Columns, cells: Callable[[Any], list[Any]]) -> Iterator[tuple[Any, ...]]:
    for rows in chunks(_length(columns), max(_CELLS_AT_ONCE // len(columns), 1)):
        feedback.progress(rows.start / _length(columns))
        yield from zip(*(cells(part_of(each, rows)) for each in columns.values()))


def _coded(column: Column, missing: float) -> Array:
    if isinstance(column, Categories):
        return np.where(column.known, column.coded(), missing)
    if column.dtype.kind != "f":
        return column
    # A true value that equals the code moves by the least amount there is, and so survives.
    nudged = np.where(column == missing, np.nextafter(column, column.dtype.type(0)), column)
    return np.where(np.isfinite(column), nudged, missing)


def _spelled(values: Array) -> list[str]:
    if values.dtype == np.float32:  # by way of text, which has none of a wider type's false digits
        values = values.astype(str).astype(np.float64)
    return list(map(spell, values.tolist()))


def _csv_cells(column: Column) -> list[str]:
    if not isinstance(column, Categories):
        return _spelled(column)
    used, which = np.unique(column.labels, return_inverse=True)
    names = [_quoted(column.names[label]) if label >= 0 else "" for label in used.tolist()]
    return np.array(names, dtype=object)[which].tolist()


def _quoted(text: str) -> str:
    guarded = f"'{text}" if FORMULA.match(text) else text
    if re.fullmatch(r"[^\W\d][\w .:/-]*|0|[1-9]\d*", guarded):
        return guarded
    return '"' + guarded.replace('"', '""') + '"'
