"""Block models: GSLIB and SGeMS grids, and tables of block centroids."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Triple
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.drillholes.intervals import taken
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.grid_recovery import grid_through
from gossan.formats.headings import CELL_SIZES, COORDINATES, X, Y
from gossan.formats.points import GUESSED, PointColumns, points_of
from gossan.formats.table import FileTable


@dataclass(frozen=True, eq=False)
class Blocks:
    """A grid, and columns with a value for each cell."""

    grid: Grid
    columns: dict[str, Column]


@dataclass(frozen=True)
class Placement:
    """What the user says of a grid. Zeros leave it to the file."""

    origin: Sequence[float] = (0.0, 0.0, 0.0)
    cell_size: Sequence[float] = (0.0, 0.0, 0.0)
    counts: Sequence[int] = (0, 0, 0)

    def grid_of(self, table: FileTable) -> Grid:
        """Return the grid of a table that has no coordinates."""
        stated = table.header.grid
        if not stated and not any(self.counts):
            raise InputError(
                f"{table.label} has {len(table.rows):,} rows, but neither coordinates nor a grid "
                f"in its header. Give Cell Counts, or X Column from: {', '.join(table.names)}."
            )
        stated = stated or Grid(0.0, 1.0, 1)
        if not (table.header.is_placed or any(self.cell_size)):
            feedback.note(f"{table.label} gives no cell size, so it is 1. See Cell Size.")
        return Grid(
            self.origin if any(self.origin) else stated.origin,
            [given or own for given, own in zip(self.cell_size, stated.cell_size)],
            [given or own for given, own in zip(self.counts, stated.counts)],
            stated.axes,
        )


AS_STATED = Placement()


def lists_cells(table: FileTable) -> bool:
    """Whether a table is values in a grid's order, and not blocks with their coordinates."""
    has_coordinates = X.candidates(table.names) and Y.candidates(table.names)
    return table.header.is_placed or not has_coordinates


def stacked_blocks(table: FileTable, placement: Placement = AS_STATED) -> Blocks:
    """Return values that run with x fastest, then y, then z, then the realization.

    Realizations become the columns `<name>_1`, `<name>_2` and so on.
    """
    grid = placement.grid_of(table)
    count, rest = divmod(len(table.rows), grid.size)
    if rest:
        raise InputError(
            f"{table.label} has {len(table.rows):,} rows, which do not fill a grid of "
            f"{' x '.join(map(str, grid.counts))} a whole number of times. "
            "Check Cell Counts, and that the file is complete."
        )
    columns = table.columns()
    if count == 1:
        return Blocks(grid, columns)
    feedback.note(f"{table.label} holds {count:,} realizations, now numbered arrays.")
    split: dict[str, Column] = {}
    for name, column in columns.items():
        values = (column.labels if isinstance(column, Categories) else column).reshape(count, -1)
        parts = [
            column.relabelled(row) if isinstance(column, Categories) else row for row in values
        ]
        if len(columns) > 1 and all(
            np.array_equal(row, values[0], equal_nan=True) for row in values
        ):
            split[name] = parts[0]
        else:
            split.update({f"{name}_{number}": part for number, part in enumerate(parts, 1)})
    return Blocks(grid, split)


def centroid_blocks(
    table: FileTable, given: PointColumns = GUESSED, cell_size: Triple = (0.0, 0.0, 0.0)
) -> Blocks:
    """Return the grid through a table's centroids, with a `mask` if some cells have no row."""
    points = points_of(table, given)
    sizes, geometry = list(cell_size), {given.x, given.y, given.z}
    for axis, role in enumerate(CELL_SIZES):
        for name in role.candidates(table.names)[:1]:
            stated = table.positions(name)
            if np.nanmax(stated) > 1.001 * np.nanmin(stated):
                raise InputError(
                    f"{table.label} is sub-blocked: '{name}' runs from {np.nanmin(stated):g} to "
                    f"{np.nanmax(stated):g}. Read it with Gossan Points Reader; the points work "
                    "as a target, and carry each block's volume."
                )
            sizes[axis] = sizes[axis] or float(np.nanmax(stated))
            geometry.add(name)
    try:
        grid, cells = grid_through(points.coordinates, sizes)
    except InputError as error:
        raise InputError(f"{table.label}: {error}") from None
    rows = np.full(grid.size, -1)
    rows[cells] = np.arange(len(cells))
    if len(repeated := np.flatnonzero(rows[cells] != np.arange(len(cells)))):
        place = ", ".join(f"{each:.12g}" for each in points.coordinates[repeated[0]])
        raise InputError(
            f"{table.label}: {len(repeated):,} blocks are listed again, the first at ({place}). "
            "Remove the repeats, or read the file with Gossan Points Reader."
        )
    for letter, count, size in zip("xyz", grid.counts, sizes):
        if count == 1 and not size:
            feedback.warn(
                f"{table.label} has one layer along {letter}. Give its size in Cell Size."
            )
    columns = {
        name: taken(column, rows)
        for name, column in points.columns.items()
        if name in table.names
        and name not in geometry
        and not any(role.is_usual(name) for role in COORDINATES)
    }
    if len(cells) < grid.size:
        own = columns.get("mask")
        columns["mask"] = own > 0 if isinstance(own, np.ndarray) else rows >= 0
    return Blocks(grid, columns)
