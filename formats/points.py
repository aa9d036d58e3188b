"""Samples with their coordinates, from any table."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Column
from gossan.algorithms.drillholes.intervals import taken
from gossan.algorithms.errors import InputError
from gossan.formats.headings import CELL_SIZES, HOLE, X, Y, Z
from gossan.formats.table import NO_COLUMN, FileTable


@dataclass(frozen=True, eq=False)
class Points:
    """Locations, and columns with a value at each."""

    coordinates: Floats
    columns: dict[str, Column]


@dataclass(frozen=True)
class PointColumns:
    """The headings of the columns that place a point. Blank ones are guessed."""

    x: str = ""
    y: str = ""
    z: str = ""
    hole: str = ""


GUESSED = PointColumns()


def points_of(table: FileTable, given: PointColumns = GUESSED) -> Points:
    """Return a table's rows as points, leaving out any that lack a coordinate.

    The hole's column is also offered as `hole`, and blocks that give their sizes get a `volume`.
    """
    axes = table.find_all({X: given.x, Y: given.y, Z: given.z}, required=(X, Y))
    along = [table.positions(name) if name else np.zeros(len(table.rows)) for name in axes]
    coordinates = np.column_stack(along)
    read: dict[str, Column] = {name: values for name, values in zip(axes, along) if name}
    if not axes[2] and given.z != NO_COLUMN:
        _report_flat(table)
    if hole := table.find(HOLE, given.hole):
        read[hole] = table.column(hole, is_category=True)
    read.update(table.columns(without=read))
    # What was measured comes first, because the first array is the one shown.
    columns = {name: read[name] for name in sorted(table.names, key=(*axes, hole).__contains__)}
    if hole:
        columns["hole"] = read[hole]
    if (sizes := block_sizes(table)) is not None:
        columns.setdefault("volume", sizes.prod(axis=1))

    placed = np.isfinite(coordinates).all(axis=1)
    if not placed.any():
        raise InputError(
            f"{table.label}: no row has all of {', '.join(filter(None, axes))}. "
            f"For points in a plane, set Z Column to {NO_COLUMN}."
        )
    if placed.all():
        return Points(coordinates, columns)
    feedback.warn(
        f"{table.label}: {(~placed).sum():,} rows lack a coordinate and were left out "
        f"(the first is row {table.rows[~placed][0]})."
    )
    return Points(
        coordinates[placed],
        {name: taken(each, np.flatnonzero(placed)) for name, each in columns.items()},
    )


def block_sizes(table: FileTable) -> Floats | None:
    """Return each row's size along x, y and z, if the table gives them."""
    found = [role.candidates(table.names) for role in CELL_SIZES]
    return np.column_stack([table.positions(each[0]) for each in found]) if all(found) else None


def _report_flat(table: FileTable) -> None:
    looks_deep = any(
        word in name.lower() for name in table.names for word in ("z", "depth", "elev")
    )
    report = feedback.warn if looks_deep or HOLE.candidates(table.names) else feedback.note
    report(f"{table.label} has no column that looks like z, so z is 0. Z Column names one.")
