"""Block models: GSLIB and SGeMS grids, and tables of block centroids."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Triple
from gossan.algorithms.categories import Categories, Column, part_of
from gossan.algorithms.drillholes.intervals import taken
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.grid_recovery import grid_through
from gossan.algorithms.threads import chunks
from gossan.algorithms.units import METRES_IN
from gossan.formats.geographic import degrees_message
from gossan.formats.headings import COORDINATES, has_coordinates
from gossan.formats.points import GUESSED, PointColumns, placed_rows, units_of
from gossan.formats.table import FileTable, stem_of


@dataclass(frozen=True, eq=False)
class Blocks:
    """A grid, columns with a value for each cell, and the units of both where known."""

    grid: Grid
    columns: dict[str, Column]
    units: dict[str, str]
    length_unit: str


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
                degrees_message(table.label, table.names)
                or f"{table.label} has {len(table.rows):,} rows, but neither coordinates nor a "
                f"grid in its header. Give Cell Counts, or X Column from: {', '.join(table.names)}."
            )
        stated = stated or Grid(0.0, 1.0, 1)
        unsized = [axis for axis, size in zip("xyz", self.cell_size) if not size]
        if unsized and not table.header.is_placed:
            feedback.warn(
                f"{table.label} gives no cell size, so it is 1 along {', '.join(unsized)}. "
                "Volumes need the true one in Cell Size."
            )
        scale, own_unit, unit = 1.0, table.header.length_unit, table.length_unit([])
        if own_unit in METRES_IN and own_unit != unit:
            feedback.warn(
                f"{table.label}: the grid was converted from {own_unit} to {unit}. "
                "Length Unit changes that."
            )
            scale = METRES_IN[own_unit] / METRES_IN[unit]
        return Grid(
            self.origin if any(self.origin) else np.multiply(stated.origin, scale),
            [given or own * scale for given, own in zip(self.cell_size, stated.cell_size)],
            [given or own for given, own in zip(self.counts, stated.counts)],
            stated.axes,
        )


AS_STATED = Placement()


def lists_cells(table: FileTable) -> bool:
    """Whether a table is values in a grid's order, and not blocks with their coordinates."""
    return table.header.is_placed or not has_coordinates(table.names)


def stacked_blocks(
    table: FileTable, placement: Placement = AS_STATED, release: bool = False
) -> Blocks:
    """Return values that run with x fastest, then y, then z, then the realization.

    Realizations become the columns `<name>_1`, `<name>_2` and so on. For `release`, see
    `points_of`.
    """
    table.check_units()
    grid = placement.grid_of(table)
    count, rest = divmod(len(table.rows), grid.size)
    if rest:
        raise InputError(
            f"{table.label} has {len(table.rows):,} rows, which do not fill a grid of "
            f"{' x '.join(map(str, grid.counts))} a whole number of times. "
            "Check Cell Counts, and that the file is complete."
        )
    columns = table.columns(release=release)
    units, length_unit = units_of(table, columns), table.length_unit([])
    if count == 1:
        return Blocks(grid, columns, units, length_unit)
    feedback.note(f"{table.label} holds {count:,} realizations, now numbered arrays.")
    split: dict[str, Column] = {}
    for name, column in columns.items():
        parts = [part_of(column, rows) for rows in chunks(len(table.rows), grid.size)]
        first, *others = (part.labels if isinstance(part, Categories) else part for part in parts)
        if len(columns) > 1 and all(np.array_equal(each, first, equal_nan=True) for each in others):
            split[name] = parts[0]
        else:
            split.update({f"{name}_{number}": part for number, part in enumerate(parts, 1)})
    units = {name: units[name if name in units else stem_of(name)] for name in split}
    return Blocks(grid, split, units, length_unit)


def centroid_blocks(
    table: FileTable,
    given: PointColumns = GUESSED,
    cell_size: Triple = (0.0, 0.0, 0.0),
    release: bool = False,
) -> Blocks:
    """Return the grid through a table's centroids, with a `mask` if some cells have no row.

    For `release`, see `points_of`.
    """
    placed = placed_rows(table, given, release)
    points, sizes = placed.points, list(cell_size)
    for axis, name in placed.sizes.items():
        least, most = np.nanmin(stated := placed.size_along(axis)), np.nanmax(stated)
        if most > 1.001 * least:
            raise InputError(
                f"{table.label} is sub-blocked: '{name}' runs from {least:g} to {most:g}. Read it "
                "with Gossan Points Reader; the points work as a target, and carry each block's "
                "volume."
            )
        sizes[axis] = sizes[axis] or float(most)
    geometry = {*placed.axes, *placed.sizes.values()}
    for name in list(points.columns):
        is_coordinate = any(role.is_usual(name) for role in COORDINATES)
        if name in geometry or is_coordinate or name not in table.names:
            del points.columns[name]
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
    columns = {name: taken(points.columns.pop(name), rows) for name in list(points.columns)}
    units = {name: points.units[name] for name in columns}
    if len(cells) < grid.size:
        own = columns.get("mask")
        columns["mask"] = own > 0 if isinstance(own, np.ndarray) else rows >= 0
    grid = placed.frame.placed(grid) if placed.frame else grid
    return Blocks(grid, columns, units, points.length_unit)
