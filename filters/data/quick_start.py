"""The Quick Start source."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.drillholes.intervals import Log, known
from gossan.algorithms.errors import InputError
from gossan.algorithms.rounding import round_number
from gossan.filters.core.attachments.note_names import PLAN_NOTE
from gossan.filters.core.bases.reader import TABLES
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import FilePath, FilePaths, Flag, Text
from gossan.filters.core.declarations.ports import TABLE, Output
from gossan.filters.core.execution.filter import Filter
from gossan.formats.drillholes import read_drillholes
from gossan.formats.main_columns import (
    COLLARS,
    INTERVALS,
    SURVEY,
    main_grade,
    main_rock,
    sorted_tables,
)

_NONE = "none"
_COMPOSITES, _MOST_ASSAYS = 4_000, 5  # in all, and in each


class QuickStart(Filter):
    """Build and show the whole pipeline, from drillhole tables to rocks, grades and tonnes.

    Choose all the tables at once, and apply. Every step is then an ordinary filter to edit, and
    the model stops at the ground and at one drill spacing from the holes. The output lists what
    was chosen. Only ParaView builds the pipeline; without it, use the command `gossan model`.
    """

    title = "Quick Start"
    outputs = (Output("Choices", TABLE),)

    tables = FilePaths(
        "The collar, survey and interval tables, in any order, and any table of x, y and z on the "
        "ground.",
        extensions=TABLES,
    )
    rock = Text("", f"The column of rocks. Blank takes the likeliest, and '{_NONE}' does without.")
    grade = Text(
        "", f"The column of grades. Blank takes the likeliest, and '{_NONE}' does without."
    )
    report = FilePath("A page to write a report to, if any.", extensions="html htm", writes=True)
    build = Flag(True, "Untick to see first what would be chosen.")

    def execute(self) -> Table:
        """Sort the tables, and choose the columns."""
        if not any(self.tables):
            raise InputError("Choose the Tables: the collars, any survey, and the intervals.")
        files = sorted_tables([*filter(None, self.tables)])
        with feedback.silenced():  # Drillholes will say it all
            log = read_drillholes(files[COLLARS][0], "".join(files[SURVEY]), files[INTERVALS]).log
        rock = _column(log, self.rock, main_rock(log.columns))
        grade = _column(log, self.grade, main_grade(log.columns))
        if not (rock or grade):
            raise InputError(
                f"Name a Rock or a Grade, from: {', '.join(log.columns) or 'nothing'}."
            )
        lengths = (log.bottoms - log.tops)[known(log.columns[grade or rock])]
        if not len(lengths):
            raise InputError(f"'{grade or rock}' has no value in any interval.")
        assay = float(np.median(lengths)) if grade else 1.0
        length = round_number(np.clip(lengths.sum() / _COMPOSITES, assay, _MOST_ASSAYS * assay))
        rows = [(kind, Path(file).name) for kind, found in files.items() for file in found]
        rows += [("rock", rock), ("grade", grade), ("composite length", f"{length:g}")]
        plan = {
            "files": files,
            "rock": rock,
            "grade": grade,
            "length": length,
            "report": self.report,
        }
        notes = {PLAN_NOTE: plan} if self.build else {}
        return Table(dict(zip(("for", "chosen"), zip(*rows))), notes=notes)


def _column(log: Log, typed: str, likeliest: str) -> str:
    names = {**{name.casefold(): name for name in log.columns}, "": likeliest, _NONE: ""}
    if (name := typed if typed in log.columns else names.get(typed.strip().casefold())) is None:
        raise InputError(
            f"The tables have no column '{typed}'. They have: {', '.join(log.columns)}."
        )
    return name
