"""Drillholes from their collar, survey and interval tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.drillholes.intervals import Log, merged, tidied
from gossan.algorithms.drillholes.problems import Problem, report
from gossan.algorithms.errors import InputError
from gossan.formats.collars import Collars, Layout
from gossan.formats.conventions import USUAL, Conventions
from gossan.formats.headings import AZIMUTH, COORDINATES, DEPTH, DIP, FROM, HOLE, TO
from gossan.formats.table import FileTable, read_table, read_tables

GUESSED = Layout()


@dataclass(frozen=True, eq=False)
class Drillholes:
    """Merged intervals in order down each hole. The line along each has `counts` vertices."""

    log: Log
    vertices: Floats
    counts: Integers
    problems: list[Problem]
    collars: Floats = field(default_factory=lambda: np.empty((0, 3)))  # of undrawn holes too


def read_collars(
    collar_file: str | Path, survey_file: str | Path, conventions: Conventions
) -> tuple[FileTable, FileTable | None]:
    """Read a collar table and any survey table, which may be sheets of one workbook."""
    if not str(collar_file):
        raise InputError("Choose a Collar File.")
    collar = read_table(collar_file, conventions, (HOLE, *COORDINATES))
    if not str(survey_file):
        return collar, None
    return collar, read_table(survey_file, conventions, (HOLE, DEPTH, AZIMUTH, DIP))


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
        table
        for path in interval_files
        for table in read_tables(path, conventions, (HOLE, FROM, TO))
    ]
    layout.check([collar, *filter(None, [survey]), *tables])
    collars = Collars(collar, layout)
    paths = collars.paths(survey)
    logs = [_log_of(table, collars) for table in feedback.stages(tables)]
    if not logs:
        lengths = np.where(collars.lengths() > 0, collars.lengths(), [p.depths[-1] for p in paths])
        holes = Categories.named(np.arange(len(paths)), collars.names)
        logs = [Log(holes, np.zeros(len(paths)), lengths, {}).select(np.flatnonzero(lengths))]
    if not sum(map(len, logs)):
        report(collars.problems)
        raise InputError("There is no interval with From above To. Check the Interval Files.")
    log = merged(logs)

    lines, lengths = [], collars.lengths()
    bounds = np.searchsorted(log.holes.labels, np.arange(len(paths) + 1))
    for label, (path, first, end) in enumerate(zip(paths, bounds, bounds[1:])):
        feedback.progress(1.0)
        if first == end:
            collars.found("No intervals", label, "Not drawn", minor=True)
            continue
        if log.bottoms[end - 1] > lengths[label] + 0.01:
            collars.found("Logged beyond its length", label, "Kept", minor=True)
        lines.append(path.lines(log.tops[first:end], log.bottoms[first:end]))
    report(collars.problems)
    vertices, counts = (np.concatenate(each) for each in zip(*lines))
    return Drillholes(log, vertices, counts, collars.problems, collars.points)


def _log_of(table: FileTable, collars: Collars) -> Log:
    hole, top, bottom = (collars.layout.column(table, role) for role in (HOLE, FROM, TO))
    holes = Categories.named(collars.labels(table), collars.names)
    log = Log(holes, table.positions(top), table.positions(bottom), {})
    columns = {
        f"{name} (logged)" if name in ("hole", "from", "to") else name: column
        for name, column in table.columns(without=(hole, top, bottom)).items()
    }
    log, problems = tidied(replace(log, columns=columns), table.label, table.rows)
    collars.problems.extend(problems)
    return log
