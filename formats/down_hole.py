"""A table of measurements at single depths, placed along the holes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories, part_of
from gossan.algorithms.drillholes.problems import report
from gossan.algorithms.errors import InputError
from gossan.formats.collars import Collars, Layout
from gossan.formats.conventions import Conventions
from gossan.formats.drillholes import read_collars
from gossan.formats.headings import DEPTH, HOLE
from gossan.formats.points import Points
from gossan.formats.table import read_table

_ROLES = (HOLE, DEPTH)
_MOST_NAMED = 5


def read_down_hole(
    path: str | Path,
    collar_file: str | Path,
    survey_file: str | Path,
    layout: Layout,
    conventions: Conventions,
) -> tuple[Points, Floats]:
    """Return the rows as points, with `hole` and `depth`; and the collars."""
    if not str(path):
        raise InputError("Choose the table of measurements in File Name.")
    collar, survey = read_collars(collar_file, survey_file, conventions)
    table = read_table(path, conventions, _ROLES)
    layout.check([collar, *filter(None, [survey]), table])
    collars = Collars(collar, layout, survey, measurements=[table])
    holes, depths = (
        collars.labels(table),
        collars.units.lengths(table, collars.headings[table][DEPTH]),
    )
    placed = (holes != MISSING) & (depths >= 0)
    if not placed.any():
        raise InputError(f"No row of {table.label} has both a known hole and a depth.")
    if len(lost := np.flatnonzero((holes != MISSING) & ~placed)):
        rows = ", ".join(map(str, table.rows[lost[:_MOST_NAMED]]))
        feedback.warn(
            f"{len(lost):,} rows of {table.label} have no depth, and are left out: {rows}."
        )
    holes, depths, lengths = holes[placed], depths[placed], collars.lengths().copy()
    np.fmax.at(lengths, holes, depths)
    points = collars.desurvey(lengths).at(holes, depths)
    report(collars.problems, listed=False)
    others = table.columns(collars.headings[table].values())
    units = {
        name: table.unit(name) for name, each in others.items() if not isinstance(each, Categories)
    }
    columns = {name: part_of(each, placed) for name, each in others.items()}
    columns.update(hole=Categories.named(holes, collars.names), depth=depths)
    unit = collars.units.unit
    return Points(points, columns, units={**units, "depth": unit}, length_unit=unit), collars.points
