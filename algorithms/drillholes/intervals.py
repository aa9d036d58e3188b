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

    order = np.flatnonzero(log.holes.known & usable)
    if not len(order):
        return log.select(order), problems
    places = _Places(np.concatenate([tops[order], bottoms[order]]))
    starts = places.of(log.holes.labels[order], tops[order])
    ranks = np.argsort(starts * 2 + ~log.has_values()[order], kind="stable")
    order, starts = order[ranks], starts[ranks]
    holes, tops, bottoms = log.holes.labels[order], tops[order], bottoms[order]
    deepest = places.depths(np.maximum.accumulate(places.of(holes, bottoms)))
    reached = np.where(np.diff(holes, prepend=MISSING) != 0, tops, np.roll(deepest, 1))
    gap, overlap, kept = tops > reached, tops < reached, bottoms > reached
    found("Gap", "Left unsampled", order[gap], (reached[gap], tops[gap]), minor=True)
    shared = tops[overlap], np.minimum(bottoms, reached)[overlap]
    found("Overlap", "Counted once", order[overlap], shared)
    tops = np.maximum(tops, reached)
    return replace(log.select(order[kept]), tops=tops[kept], bottoms=bottoms[kept]), problems


class _Places:
    """Whole numbers that order the given depths within holes, and holes one after another."""

    def __init__(self, depths: Floats) -> None:
        self._depths = np.unique(depths)

    def of(self, holes: Integers, depths: Floats) -> Integers:
        return holes.astype(np.int64) * len(self._depths) + np.searchsorted(self._depths, depths)

    def holes(self, places: Integers) -> Integers:
        return places // len(self._depths)

    def depths(self, places: Integers) -> Floats:
        return self._depths[places % len(self._depths)]


def merged(logs: Sequence[Log]) -> Log:
    """Return tidy logs of the same holes as one, cut wherever any of them has a boundary.

    Columns of one name become one column if they never disagree.
    """
    if len(logs) == 1:
        return logs[0]
    places = _Places(np.concatenate([each for log in logs for each in (log.tops, log.bottoms)]))
    spans = [[places.of(log.holes.labels, at) for at in (log.tops, log.bottoms)] for log in logs]
    cuts = np.sort(np.concatenate([each for span in spans for each in span]), kind="stable")
    cuts = cuts[np.diff(cuts, prepend=-1) > 0]
    sources = []
    for starts, ends in spans:
        row = np.searchsorted(starts, cuts[:-1], "right") - 1
        sources.append(np.where(np.append(ends, -1)[row] > cuts[:-1], row, -1))
    covered = np.flatnonzero(np.max(sources, axis=0) >= 0)

    columns: dict[str, Column] = {}
    for number, (log, rows) in enumerate(zip(logs, sources), 1):
        for name, column in log.columns.items():
            _add(columns, name, taken(column, rows[covered]), number)
    holes = logs[0].holes.relabelled(places.holes(cuts[covered]))
    return Log(holes, places.depths(cuts[covered]), places.depths(cuts[covered + 1]), columns)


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
