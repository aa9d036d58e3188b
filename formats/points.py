"""Samples with their coordinates, from any table."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Column, part_of
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import METRES_IN, power
from gossan.formats import headings, vendors
from gossan.formats.headings import CELL_SIZES, HOLE, X, Y, Z
from gossan.formats.missing import report_stray_codes
from gossan.formats.table import NO_COLUMN, FileTable

_NO_HEIGHT = re.compile(r"val|var|data|prim|por|perm|thick|weight|facies|\bid\b", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Points:
    """Locations, columns with a value at each, and the units of both: blank where unknown."""

    coordinates: Floats
    columns: dict[str, Column]
    units: dict[str, str]
    length_unit: str


@dataclass(frozen=True)
class PointColumns:
    """The headings of the columns that place a point. Blank ones are guessed."""

    x: str = ""
    y: str = ""
    z: str = ""
    hole: str = ""


GUESSED = PointColumns()


@dataclass(frozen=True, eq=False)
class PlacedRows:
    """A table's rows as points. Those of a rotated model are still on the axes of its `frame`."""

    points: Points
    axes: list[str]  # the headings of the coordinates
    sizes: dict[int, str]  # and those of a block's size, by axis
    scales: dict[str, float]  # what brings each of these to the points' unit
    frame: vendors.Frame | None

    def size_along(self, axis: int) -> Floats:
        """Return each block's size, in the points' unit."""
        return np.asarray(self.points.columns[self.sizes[axis]]) * self.scales[self.sizes[axis]]


def points_of(table: FileTable, given: PointColumns = GUESSED, release: bool = False) -> Points:
    """Return a table's rows as points, leaving out any that lack a coordinate.

    The hole's column is also offered as `hole`, and blocks that give their sizes get a `volume`.
    With `release`, each column's text is freed once read, and the table is of no more use.
    """
    rows = placed_rows(table, given, release)
    points = rows.points
    if len(rows.sizes) == 3 and "volume" not in points.columns:
        points.columns["volume"] = rows.size_along(0) * rows.size_along(1) * rows.size_along(2)
        points.units["volume"] = power(points.length_unit, 3)
    if rows.frame:
        return replace(points, coordinates=rows.frame.to_world(points.coordinates))
    return points


def placed_rows(table: FileTable, given: PointColumns, release: bool = False) -> PlacedRows:
    """Return a table's rows with their coordinates, which are the centres of any blocks."""
    table.check_units()
    roles = {X: given.x, Y: given.y, Z: given.z, HOLE: given.hole}
    *found, hole = table.find_all(roles, required=(X, Y))
    axes = [name for name in found if name]
    table.require_projected(*axes[:2])
    if len(axes) < 3 and given.z != NO_COLUMN:
        _report_flat(table, axes)
    sizes = {axis: name for axis, name in _size_columns(table).items() if name not in axes}
    unit, scales = _scales(table, axes, list(sizes.values()))

    fields = _model_fields(table, axes[0])
    read: dict[str, Any] = {}
    for name in (*scales, *fields.values()):
        read[name] = table.column(name) if name in sizes.values() else table.positions(name)
        if release:
            table.release(name)
    if hole:
        read[hole] = table.column(hole, is_category=True)
    read.update(table.columns(without=read, release=release))

    coordinates = np.zeros((len(table.rows), 3))
    for axis, name in enumerate(axes):
        report_stray_codes(read[name], f"{table.label}, column '{name}'", "blank them")
        np.multiply(read[name], scales[name], out=coordinates[:, axis])
        if table.cells.anchor and axis in sizes:
            coordinates[:, axis] -= table.cells.anchor * read[sizes[axis]] * scales[sizes[axis]]
    if table.cells.anchor and len(sizes) < 3:
        feedback.warn(f"{table.label} gives the corners of blocks, and no sizes to centre them by.")
    placed = np.isfinite(coordinates).all(axis=1)
    if not placed.any():
        raise InputError(
            f"{table.label}: no row has all of {', '.join(axes)}. "
            f"For points in a plane, set Z Column to {NO_COLUMN}."
        )
    frame = None
    if fields:
        stated = {key: read[name] for key, name in fields.items()}
        block = [np.nanmax(read[name]) * scales[name] for name in sizes.values()]
        frame = vendors.datamine_frame(stated, coordinates, block, scales[axes[0]], table.label)
    for key in fields.keys() & vendors.ROTATION_FIELDS if frame else ():
        del read[fields[key]]  # or a saved copy would be rotated a second time

    # What was measured comes first, because the first array is the one shown.
    names = sorted(filter(read.__contains__, table.names), key=(*axes, hole).__contains__)
    columns = {name: read.pop(name) for name in names}
    units = units_of(table, columns)
    for name in (name for name in units if name.lower() == "volume" and not units[name]):
        units[name] = power(table.unit(axes[0]), 3) if table.unit(axes[0]) in ("m", "ft") else ""
    if not placed.all():
        feedback.warn(
            f"{table.label}: {(~placed).sum():,} rows lack a coordinate and were left out "
            f"(the first is row {table.rows[~placed][0]})."
        )
        coordinates = coordinates[placed]
        for name, column in columns.items():
            columns[name] = part_of(column, np.flatnonzero(placed))
    if hole:
        columns["hole"] = columns[hole]
    return PlacedRows(Points(coordinates, columns, units, unit), axes, sizes, scales, frame)


def units_of(table: FileTable, columns: dict[str, Column]) -> dict[str, str]:
    """Return the unit of each column of numbers, and none for categories."""
    return {
        name: table.unit(name) if isinstance(column, np.ndarray) else ""
        for name, column in columns.items()
    }


def _size_columns(table: FileTable) -> dict[int, str]:
    names = [name.lower() for name in table.names]
    metals = [metal for metal, along_x in (("zinc", "xinc"), ("dy", "dx")) if along_x not in names]
    offered = [name for name in table.names if name.lower() not in metals]
    found = enumerate(role.candidates(offered) for role in CELL_SIZES)
    return {axis: each[0] for axis, each in found if each and table.is_numeric(each[0])}


def _scales(table: FileTable, axes: list[str], sizes: list[str]) -> tuple[str, dict[str, float]]:
    """Return the unit of the points, and what brings each coordinate and size to it."""
    unit = table.length_unit([*axes, *sizes])
    in_plan = next((each for each in map(table.unit, axes[:2]) if each in METRES_IN), "")
    if unit == "ft" and not in_plan and table.length_unit([]) != unit:
        feedback.warn(
            f"{table.label} gives heights or sizes in feet, and no unit for '{axes[0]}' and "
            f"'{axes[1]}', which were taken to be in feet too. If not, set Length Unit to Metres."
        )
    # Beside kilometres in plan, a height without a unit is still one in metres.
    unstated = {
        name: in_plan if name in axes[:2] or in_plan in ("m", "ft") else "" for name in axes
    }
    return unit, {
        name: table.scale(name, unit, unstated.get(name, in_plan)) for name in [*axes, *sizes]
    }


def _model_fields(table: FileTable, x: str) -> dict[str, str]:
    """Return the headings that define a rotated model, if `x` may be on that model's own axes."""
    names = {name.upper(): name for name in table.names if name.upper() in vendors.MODEL_FIELDS}
    is_local = X.grid_in(x) in ("", "c", "local", "centre", "center")
    return names if is_local and vendors.is_rotated(names) else {}


def _report_flat(table: FileTable, axes: list[str]) -> None:
    names = table.names
    after_y = names[max(map(names.index, axes)) + 1 :][:1]
    unknown = [
        name
        for name in after_y
        if not (headings.is_assay(name) or headings.is_category(name) or _NO_HEIGHT.search(name))
    ]
    maybe = [name for name in names if name not in axes and headings.may_be_vertical(name)]
    maybe = [name for name in dict.fromkeys(maybe + unknown) if table.is_numeric(name)]
    flat = f"{table.label} has no column that looks like z, so z is 0."
    if maybe:
        feedback.warn(
            f"{flat} If it is {' or '.join(map(repr, maybe))}, name that in Z Column; if there is "
            f"none, set Z Column to {NO_COLUMN}."
        )
    else:
        (feedback.warn if HOLE.candidates(names) else feedback.note)(f"{flat} Z Column names one.")
