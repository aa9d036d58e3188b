"""Intervals of core with what was logged on them, and the merging of several such tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories, Column, part_of
from gossan.algorithms.drillholes.problems import Problem

DECIMALS = 6  # depths that agree to this many are the same


def taken(column: Column, rows: Array) -> Column:
    """Return some rows of a column. Row -1 is one without a value."""
    if rows.min(initial=0) >= 0 and (isinstance(column, Categories) or column.dtype == float):
        return part_of(column, rows)
    if isinstance(column, Categories):
        return column.relabelled(np.append(column.labels, MISSING).astype(np.int32)[rows])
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
    problems: list[Problem] = []

    def found(
        kind: str, action: str, at: Integers, span: tuple[Floats, Floats], minor: bool = False
    ) -> None:
        fields = (each.tolist() for each in (log.holes.labels[at], rows[at], *span))
        problems.extend(
            Problem(kind, log.holes.names[hole], table, row, action, top, bottom, minor)
            for hole, row, top, bottom in zip(*fields)
        )

    usable, inverted = (tops >= 0) & (tops < bottoms), tops >= bottoms
    faults = {"From is not above To": inverted, "Missing or negative depth": ~usable & ~inverted}
    for kind, has_it in faults.items():
        at = np.flatnonzero(log.holes.known & has_it)
        found(kind, "Left out", at, (tops[at], bottoms[at]))

    usable &= log.holes.known
    has_values = log.has_values()
    order = np.concatenate([np.flatnonzero(usable & each) for each in (has_values, ~has_values)])
    order = order[np.argsort(_places(log.holes.labels[order], tops[order]), kind="stable")]
    holes, tops, bottoms = log.holes.labels[order], tops[order], bottoms[order]
    ends = _places(holes, bottoms)
    reached = np.roll(np.maximum.accumulate(ends, out=ends).imag, 1)
    del ends
    np.copyto(reached, tops, where=np.diff(holes, prepend=np.int32(MISSING)) != 0)
    gap, overlap, kept = tops > reached, tops < reached, bottoms > reached
    found("Gap", "Left unsampled", order[gap], (reached[gap], tops[gap]), minor=True)
    shared = tops[overlap], np.minimum(bottoms, reached)[overlap]
    found("Overlap", "Counted once", order[overlap], shared)
    order, tops = order[kept], np.maximum(tops, reached, out=tops)[kept]
    columns = {name: taken(column, order) for name, column in log.columns.items()}
    return Log(log.holes.relabelled(holes[kept]), tops, bottoms[kept], columns), problems


def _places(holes: Integers, depths: Floats) -> Array:
    """Return complex numbers, which NumPy orders by hole and then by depth."""
    places = np.empty(len(holes), np.complex128)
    places.real, places.imag = holes, depths
    return places


def merged(logs: Sequence[Log]) -> Log:
    """Return tidy logs of the same holes as one, cut wherever any of them has a boundary.

    Columns of one name become one column if they never disagree.
    """
    if len(logs) == 1:
        return logs[0]
    holes, cuts, sources = _cuts(logs)
    covered = np.flatnonzero(np.any([rows >= 0 for rows in sources], axis=0))
    columns: dict[str, Column] = {}
    for number, (log, rows) in enumerate(zip(logs, sources), 1):
        rows = rows[covered]
        for name, column in log.columns.items():
            _add(columns, name, taken(column, rows), number)
    return Log(logs[0].holes.relabelled(holes[covered]), cuts[covered], cuts[1:][covered], columns)


def _cuts(logs: Sequence[Log]) -> tuple[Integers, Floats, list[Integers]]:
    """Return the hole and depth of each boundary, and the row of each log below it, or -1."""
    steps = [*map(_steps, logs)]
    holes, depths = (np.concatenate([each[at] for each in steps]) for at in (0, 1))
    order = np.argsort(_places(holes, depths), kind="stable")
    holes, depths = holes[order], depths[order]
    is_last = np.append((holes[1:] != holes[:-1]) | (depths[1:] != depths[:-1]), True)[: len(order)]
    sources, first = [], 0
    for _, _, rows in steps:
        passed = np.cumsum((order >= first) & (order < first + len(rows)), dtype=np.int32)
        sources.append(np.insert(rows, 0, -1).take(passed[is_last]))
        first += len(rows)
    return holes[is_last], depths[is_last], sources


def _steps(log: Log) -> tuple[Integers, Floats, Integers]:
    """Return the holes and depths at which a tidy log changes, and to which row, or to -1."""
    holes, rows = log.holes.labels, np.arange(len(log), dtype=np.int32)
    goes_on = (holes[1:] == holes[:-1]) & (log.tops[1:] == log.bottoms[:-1])
    ends = np.flatnonzero(~np.append(goes_on, False)[: len(log)])
    return (
        np.insert(holes, ends + 1, holes[ends]),
        np.insert(log.tops, ends + 1, log.bottoms[ends]),
        np.insert(rows, ends + 1, -1),
    )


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
    agree = np.allclose(first[both], second[both], rtol=1e-12, atol=0)  # one may be converted
    return np.where(ours, first, second) if agree else None
