"""The Drillholes source."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.memory import return_freed_memory
from gossan.filters.core.bases.reader import TABLES, Reader, moved_onto
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.polylines import polylines
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import FilePath, FilePaths
from gossan.filters.core.declarations.ports import POLYDATA, TABLE, Output
from gossan.filters.core.options.collars import CollarOptions, with_collars
from gossan.filters.core.options.tables import TableOptions, column_heading, length_unit_choice
from gossan.formats.drillholes import read_drillholes
from gossan.formats.spellings import evenly

_PROBLEM_COLUMNS = {
    "problem": ("kind", object),
    "hole": ("hole", object),
    "table": ("table", object),
    "row": ("row", np.int64),
    "from": ("top", np.float64),
    "to": ("bottom", np.float64),
    "action": ("action", object),
}
_USUAL_IN_FEET, _DEEP = (5.0, 10.0), 500.0


class Drillholes(Reader):
    """Drillholes from their collar, survey and interval tables, desurveyed by minimum curvature.

    The interval tables are merged, so each line is a length of core on which every column is
    constant; it also has `hole`, `from` and `to`. The second output lists the problems in the
    tables, and what was done about each.
    """

    title = "Drillholes"
    outputs = (Output("Drillholes", POLYDATA), Output("Problems", TABLE))

    collars = CollarOptions()
    values = TableOptions()
    collar_file = FilePath("The table of holes and their collars' coordinates.", extensions=TABLES)
    survey_file = FilePath(
        "The table of depths, azimuths and dips. Without it, holes follow the angles in the collar "
        "table, or else are vertical.",
        extensions=TABLES,
    )
    interval_files = FilePaths(
        "Tables of assays, rocks or anything else logged from one depth to another.",
        extensions=TABLES,
    )
    length_unit = length_unit_choice()
    from_column = column_heading("the tops of the intervals")
    to_column = column_heading("the bottoms of the intervals")

    def execute(self) -> tuple[Dataset, Table]:
        """Read, check, merge and desurvey the tables."""
        files = self.collar_file, self.survey_file, list(filter(None, self.interval_files))
        holes = read_drillholes(*files, self.collars.layout(), self.conventions())
        problems = sorted(holes.problems, key=lambda each: each.minor)
        columns = {
            name: np.array([getattr(each, field) for each in problems], dtype=kind)
            for name, (field, kind) in _PROBLEM_COLUMNS.items()
        }
        if not holes.length_unit:
            warn_of_feet(holes.log.tops, holes.log.bottoms)
        drilled, length = np.diff(holes.log.holes.labels), holes.log.bottoms - holes.log.tops
        feedback.note(
            f"{np.count_nonzero(drilled) + 1:,} holes have {len(length):,} intervals, which total "
            f"{length.sum():,.0f} {holes.length_unit or 'in length'}."
        )
        del drilled, length
        return_freed_memory()
        lines = polylines(holes.batches(), holes.counts).with_units(holes.units, holes.length_unit)
        lines, arrays = with_collars(lines, holes.collars), holes.log.arrays()
        del holes
        return moved_onto(lines, arrays), Table(columns)


def warn_of_feet(tops: Floats, bottoms: Floats) -> None:
    """Warn of deep holes that are sampled as they are in feet; reports would take metres."""
    some = evenly(len(tops), 10_000)
    lengths = (bottoms[some] - tops[some]).round(3)
    if bottoms.max() > _DEEP and np.isin(lengths, _USUAL_IN_FEET).mean() > 0.5:
        feedback.warn(
            "Most intervals are 5 or 10 long, as is usual in feet, and no table states a unit. "
            "Tonnes would take metres, and be 35 times too many. Set the Length Unit."
        )
