"""Intervals of core with what was logged on them, and the merging of several such tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories, Column
from gossan.algorithms.drillholes.problems import Problem

DECIMALS = 6  # depths that agree to this many are the same


def taken(column: Column, rows: Array) -> Column:
    """Return some rows of a column. Row -1 is one without a value."""
    if isinstance(column, Categories):
        return column.relabelled(np.append(column.labels, MISSING)[rows].astype(np.int32))
    return np.append(column, np.nan)[rows]


def known(column: Column) -> Booleans:
    """Return which rows have a value."""
    return column.known if isinstance(column, Categories) else np.isfinite(column)


@dataclass(frozen=True, eq=False)
class Log:
    """Intervals from `tops` to `bottoms` down their holes, each with a value of every column."""

    holes: Categories
    tops: Floats
    bottoms: Floats
    columns: dict[str, Column]

    def __len__(self) -> int:
        return len(self.tops)

    def arrays(self) -> dict[str, Column]:
        """Return the columns, and then `hole`, `from` and `to`."""
        return {**self.columns, "hole": self.holes, "from": self.tops, "to": self.bottoms}

    def has_values(self) -> Booleans:
        """Return which intervals have a value in any column."""
        return np.any([np.zeros(len(self), bool), *map(known, self.columns.values())], axis=0)

    def select(self, rows: Integers) -> Log:
        """Return some of the intervals."""
        columns = {name: taken(column, rows) for name, column in self.columns.items()}
        holes = self.holes.relabelled(self.holes.labels[rows])
        return Log(holes, self.tops[rows], self.bottoms[rows], columns)


def tidied(log: Log, table: str, rows: Integers) -> tuple[Log, list[Problem]]:
    """Return the usable intervals in order down each hole, with no length counted twice.

    Of two that overlap, the one that starts higher keeps the shared length; from the same depth,
    the one with values, and then the earlier row. `rows` number the intervals in their `table`.
    """
    tops, bottoms = log.tops.round(DECIMALS), log.bottoms.round(DECIMALS)
    problems = []

    def found(
        kind: str, row: int, action: str, span: tuple[float, float], minor: bool = False
    ) -> None:
        hole = log.holes.names[log.holes.labels[row]]
        problems.append(Problem(kind, hole, table, int(rows[row]), action, *span, minor))

    in_hole = log.holes.known
    usable = (tops >= 0) & (tops < bottoms)
    for row in np.flatnonzero(in_hole & ~usable).tolist():
        kind = "From is not above To" if tops[row] >= bottoms[row] else "Missing or negative depth"
        found(kind, row, "Left out", (tops[row], bottoms[row]))

    order = np.lexsort((~log.has_values(), tops, log.holes.labels))
    kept: list[tuple[int, float, float]] = []
    hole, reached = MISSING, 0.0
    for row in order[(in_hole & usable)[order]].tolist():
        top, bottom = float(tops[row]), float(bottoms[row])
        if log.holes.labels[row] != hole:
            hole, reached = log.holes.labels[row], top
        if top > reached:
            found("Gap", row, "Left unsampled", (reached, top), minor=True)
        elif top < reached:
            found("Overlap", row, "Counted once", (top, min(bottom, reached)))
        if bottom > reached:
            kept.append((row, max(top, reached), bottom))
            reached = bottom
    source, tops, bottoms = np.reshape(kept, (-1, 3)).T
    return replace(log.select(source.astype(np.int64)), tops=tops, bottoms=bottoms), problems


def merged(logs: Sequence[Log]) -> Log:
    """Return tidy logs of the same holes as one, cut wherever any of them has a boundary.

    Columns of one name become one column if they never disagree.
    """
    depths = np.unique(np.concatenate([each for log in logs for each in (log.tops, log.bottoms)]))

    def places(log: Log, at: Floats) -> Integers:
        """Return whole numbers that order depths within holes, and holes one after another."""
        return log.holes.labels.astype(np.int64) * len(depths) + np.searchsorted(depths, at)

    spans = [(places(log, log.tops), places(log, log.bottoms)) for log in logs]
    cuts = np.unique(np.concatenate([each for span in spans for each in span]))
    sources = []
    for starts, ends in spans:
        row = np.searchsorted(starts, cuts[:-1], "right") - 1
        sources.append(np.where(np.append(ends, -1)[row] > cuts[:-1], row, -1))
    covered = np.flatnonzero(np.max(sources, axis=0) >= 0)

    columns: dict[str, Column] = {}
    for number, (log, rows) in enumerate(zip(logs, sources), 1):
        for name, column in log.columns.items():
            _add(columns, name, taken(column, rows[covered]), number)
    holes, tops = np.divmod(cuts[covered], len(depths))
    bottoms = cuts[covered + 1] % len(depths)
    return Log(logs[0].holes.relabelled(holes), depths[tops], depths[bottoms], columns)


def _add(columns: dict[str, Column], name: str, column: Column, table: int) -> None:
    name = next((each for each in columns if each.casefold() == name.casefold()), name)
    if name not in columns or not known(columns[name]).any():
        columns[name] = column
    elif (union := _union(columns[name], column)) is not None:
        columns[name] = union
    else:
        other = f"{name} (table {table})"
        columns[other] = column
        feedback.warn(f"Two tables disagree on '{name}', so the later one's is kept as '{other}'.")


def _union(first: Column, second: Column) -> Column | None:
    if not known(second).any():
        return first
    both, ours = known(first) & known(second), known(first)
    if isinstance(first, Categories) and isinstance(second, Categories):
        if (first.spelled() != second.spelled())[both].any():
            return None
        if all(each.names == tuple(map(str, each.codes)) for each in (first, second)):
            return Categories.of(np.where(ours, first.coded(), second.coded()))
        return Categories.of(np.where(ours, first.spelled(), second.spelled()))
    if isinstance(first, Categories) or isinstance(second, Categories):
        return None
    return None if (first != second)[both].any() else np.where(ours, first, second)
