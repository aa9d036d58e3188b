"""Drillholes from their collar, survey and interval tables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING, Categories, Column
from gossan.algorithms.drillholes.desurvey import HolePaths
from gossan.algorithms.drillholes.intervals import Log, merged, tidied
from gossan.algorithms.drillholes.problems import Problem, report
from gossan.algorithms.errors import InputError
from gossan.formats.collars import COLLAR_ROLES, INTERVAL_ROLES, SURVEY_ROLES, Collars, Layout
from gossan.formats.conventions import USUAL, Conventions
from gossan.formats.headings import FROM, TO
from gossan.formats.hole_units import (
    Measured,
    check_lengths_agree,
    in_common_units,
    with_grades_completed,
)
from gossan.formats.table import FileTable, read_table, read_tables

GUESSED = Layout()


@dataclass(frozen=True, eq=False)
class Drillholes:
    """Merged intervals in order down each hole. The line along each has `counts` vertices."""

    log: Log
    paths: HolePaths
    problems: list[Problem]
    collars: Floats  # of undrawn holes too
    units: dict[str, str]  # of the arrays of the log
    length_unit: str

    @cached_property
    def counts(self) -> Integers:
        """The number of vertices of each line."""
        return self.paths.counts(self.log.holes.labels, self.log.tops, self.log.bottoms)

    @property
    def vertices(self) -> Floats:
        """The vertices of all lines."""
        return np.vstack([*self.batches()])

    def batches(self) -> Iterator[Floats]:
        """Yield the vertices a few at a time."""
        log = self.log
        return self.paths.vertices(log.holes.labels, log.tops, log.bottoms, self.counts)


def read_collars(
    collar_file: str | Path, survey_file: str | Path, conventions: Conventions
) -> tuple[FileTable, FileTable | None]:
    """Read a collar table and any survey table, which may be sheets of one workbook."""
    if not str(collar_file):
        raise InputError("Choose a Collar File.")
    collar = read_table(collar_file, conventions, COLLAR_ROLES)
    if not str(survey_file):
        return collar, None
    return collar, read_table(survey_file, conventions, SURVEY_ROLES)


def read_drillholes(
    collar_file: str | Path,
    survey_file: str | Path = "",
    interval_files: Sequence[str | Path] = (),
    layout: Layout = GUESSED,
    conventions: Conventions = USUAL,
) -> Drillholes:
    """Merge the interval tables and place them along the holes. Without any, trace whole holes."""
    collar, survey = read_collars(collar_file, survey_file, conventions)
    tables = [
        table for path in interval_files for table in read_tables(path, conventions, INTERVAL_ROLES)
    ]
    layout.check([collar, *filter(None, [survey]), *tables])
    collars = Collars(collar, layout, survey, tables)
    holes, stated = np.arange(len(collars.names)), collars.lengths()
    if tables:
        log, units = _merged_log(tables, collars)
        lasts = np.flatnonzero(np.diff(log.holes.labels, append=np.int32(MISSING)))
        logged = np.bincount(log.holes.labels[lasts], log.bottoms[lasts], len(holes))
        paths = collars.desurvey(np.fmax(stated, logged))
    else:
        paths, units = collars.desurvey(stated), {}
        logged = np.where(stated > 0, stated, paths.surveyed_lengths)
        log = Log(Categories.named(holes, collars.names), np.zeros(len(holes)), logged, {})
        log = log.select(np.flatnonzero(logged))
    if not len(log):
        report(collars.problems)
        raise InputError("There is no interval with From above To. Check the Interval Files.")

    lengths = {"the collar table": stated, "the survey": paths.surveyed_lengths}
    check_lengths_agree({**lengths, "the intervals": logged} if tables else lengths)
    for label in np.flatnonzero(logged == 0).tolist():
        collars.found("No intervals", label, "Not drawn", minor=True)
    for label in np.flatnonzero(logged > stated + 0.01).tolist():
        collars.found("Logged beyond its length", label, "Kept", minor=True)
    report(collars.problems)
    unit = collars.units.unit
    units = {**units, "from": unit, "to": unit}
    return Drillholes(log, paths, collars.problems, collars.points, units, unit)


def _merged_log(tables: list[FileTable], collars: Collars) -> tuple[Log, dict[str, str]]:
    """Return the interval tables as one log, and the units of its columns."""
    sources = [_measured(table, collars) for table in feedback.stages(tables)]
    columns, units = in_common_units(sources)
    homes = {name: [each.label for each in sources if name in each.columns] for name in units}
    del sources
    log = merged([_log_of(table, each, collars) for table, each in zip(tables, columns)])
    units = {
        name: units.get(name) or units.get(re.sub(r" \(table \d+\)$", "", name), "")
        for name in log.columns
    }
    return replace(log, columns=with_grades_completed(log.columns, units, homes)), units


def _measured(table: FileTable, collars: Collars) -> Measured:
    columns, units = {}, {}
    for heading, column in table.columns(collars.headings[table].values(), release=True).items():
        name = f"{heading} (logged)" if heading in ("hole", "from", "to") else heading
        columns[name] = column
        units[name] = "" if isinstance(column, Categories) else table.unit(heading)
    return Measured(table.label, columns, units)


def _log_of(table: FileTable, columns: dict[str, Column], collars: Collars) -> Log:
    holes, headings = (
        Categories.named(collars.labels(table), collars.names),
        collars.headings[table],
    )
    tops, bottoms = (collars.units.lengths(table, headings[each]) for each in (FROM, TO))
    for heading in headings.values():
        table.release(heading)
    log, problems = tidied(Log(holes, tops, bottoms, columns), table.label, table.rows)
    collars.problems.extend(problems)
    return log
