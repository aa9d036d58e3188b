"""The Quick Start source."""

from __future__ import annotations

import re
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.drillholes.intervals import Log, known
from gossan.algorithms.errors import InputError
from gossan.algorithms.rounding import round_number
from gossan.filters.core.attachments.note_names import PLAN_NOTE
from gossan.filters.core.bases.reader import TABLES
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import Choice, FilePath, FilePaths, Flag, Text
from gossan.filters.core.declarations.ports import TABLE, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.data.drillholes import warn_of_feet
from gossan.filters.results.grade_tonnage import GradeTonnage
from gossan.formats.conventions import AUTOMATIC
from gossan.formats.drillholes import read_drillholes
from gossan.formats.headings import words_of
from gossan.formats.main_columns import (
    COLLARS,
    INTERVALS,
    SURVEY,
    main_grade,
    main_rock,
    sorted_tables,
)

_NONE = "none"
_PRECIOUS = re.compile(r"\b(au|ag|pt|pd|gold|silver)(\b|fa|cn|eq)")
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
    grade_unit = Choice(
        GradeTonnage.grade_unit.choices,
        "Automatic takes the heading's unit, or else g/t for a precious metal and % for others.",
    )
    report = FilePath("A page to write a report to, if any.", extensions="html htm", writes=True)
    build = Flag(True, "Untick to see first what would be chosen.")

    def execute(self) -> Table:
        """Sort the tables, and choose the columns."""
        if not any(self.tables):
            raise InputError("Choose the Tables: the collars, any survey, and the intervals.")
        files = sorted_tables([*filter(None, self.tables)])
        with feedback.silenced() if self.build else nullcontext():  # Drillholes will say it all
            holes = read_drillholes(files[COLLARS][0], "".join(files[SURVEY]), files[INTERVALS])
            log = holes.log
            if not holes.length_unit:
                warn_of_feet(log.tops, log.bottoms)
        rock = _column(log, self.rock, main_rock(log.columns))
        grade = _column(log, self.grade, main_grade(log.columns))
        if not (rock or grade):
            raise InputError(
                f"Name a Rock or a Grade, from: {', '.join(log.columns) or 'nothing'}."
            )
        if isinstance(log.columns.get(grade), Categories):
            raise InputError(
                f"'{grade}' holds text or categories. Name a column of numbers as the Grade."
            )
        if rock:
            _require_rocks(rock, log.columns[rock])
        unit = self._unit(grade, holes.units.get(grade, ""))
        lengths = (log.bottoms - log.tops)[known(log.columns[grade or rock])]
        if not len(lengths):
            raise InputError(f"'{grade or rock}' has no value in any interval.")
        assay = float(np.median(lengths)) if grade else 1.0
        length = round_number(np.clip(lengths.sum() / _COMPOSITES, assay, _MOST_ASSAYS * assay))
        rows = [(kind, Path(file).name) for kind, found in files.items() for file in found]
        rows += [
            ("rock", rock),
            ("grade", grade),
            ("grade unit", unit),
            ("composite length", f"{length:g}"),
        ]
        plan: dict[str, Any] = {
            "files": files,
            "rock": rock,
            "grade": grade,
            "length": length,
            "report": self.report,
        }
        plan["tonnage"] = {"grade_unit": unit} if unit in GradeTonnage.grade_unit.choices else {}
        notes = {PLAN_NOTE: plan} if self.build else {}
        return Table(dict(zip(("for", "chosen"), zip(*rows))), notes=notes)

    def _unit(self, grade: str, stated: str) -> str:
        if self.grade_unit != AUTOMATIC:
            return self.grade_unit
        if stated or not grade:
            return stated
        unit = "g/t" if _PRECIOUS.search(words_of(grade)) else "%"
        feedback.warn(
            f"'{grade}' states no unit, and is taken to be in {unit}. If not, set the Grade Unit."
        )
        return unit


def _require_rocks(name: str, column: Column) -> None:
    try:
        Categories.of(column)
    except InputError as error:
        raise InputError(f"'{name}' cannot be the Rock. {error}") from None


def _column(log: Log, typed: str, likeliest: str) -> str:
    names = {**{name.casefold(): name for name in log.columns}, "": likeliest, _NONE: ""}
    if (name := typed if typed in log.columns else names.get(typed.strip().casefold())) is None:
        raise InputError(
            f"The tables have no column '{typed}'. They have: {', '.join(log.columns)}."
        )
    return name
