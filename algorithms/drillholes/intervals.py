"""Intervals of core with what was logged on them, and the merging of several such tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories, Column, part_of
from gossan.algorithms.drillholes.problems import Problem

DECIMALS = 6  # depths that agree to this many are the same
_BATCH = 1 << 15  # intervals at a time, which keeps the work in the cache
_ACTIONS = {
    "From is not above To": "Left out",
    "Missing or negative depth": "Left out",
    "Gap": "Left unsampled",
    "Overlap": "Counted once",
}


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
    The columns move to the result, so that none is held twice.
    """
    problems: list[Problem] = []

    def found(kind: str, at: Integers, tops: Floats, bottoms: Floats) -> None:
        fields = (each.tolist() for each in (log.holes.labels[at], rows[at], tops, bottoms))
        action, is_minor = _ACTIONS[kind], kind == "Gap"
        problems.extend(
            Problem(kind, log.holes.names[hole], table, row, action, top, bottom, is_minor)
            for hole, row, top, bottom in zip(*fields)
        )

    def kept(at: Integers) -> tuple[Integers, Floats, Floats]:
        tops, bottoms = log.tops[at].round(DECIMALS), log.bottoms[at].round(DECIMALS)
        usable, inverted = (tops >= 0) & (tops < bottoms), tops >= bottoms
        for kind, has_it in zip(_ACTIONS, (inverted, ~usable & ~inverted)):
            found(kind, at[has_it], tops[has_it], bottoms[has_it])
        first = has_values[at]
        order = np.concatenate([np.flatnonzero(usable & each) for each in (first, ~first)])
        order = order[np.argsort(_places(log.holes.labels[at[order]], tops[order]), kind="stable")]
        at, tops, bottoms = at[order], tops[order], bottoms[order]
        holes = log.holes.labels[at]
        reached = np.roll(np.maximum.accumulate(_places(holes, bottoms)).imag, 1)
        reached = np.where(np.diff(holes, prepend=MISSING), tops, reached)
        gap, overlap, is_kept = tops > reached, tops < reached, bottoms > reached
        found("Gap", at[gap], reached[gap], tops[gap])
        found("Overlap", at[overlap], tops[overlap], np.minimum(bottoms, reached)[overlap])
        return at[is_kept], np.maximum(tops, reached)[is_kept], bottoms[is_kept]

    has_values = log.has_values()
    by_hole = np.argsort(log.holes.labels, kind="stable").astype(np.int32)
    batches = _batches([log.holes.labels[by_hole]])
    order, tops, bottoms = _joined(kept(by_hole[part]) for (part,) in batches)
    problems.sort(key=lambda each: list(_ACTIONS).index(each.kind))
    columns = {name: taken(log.columns.pop(name), order) for name in list(log.columns)}
    return Log(log.holes.relabelled(log.holes.labels[order]), tops, bottoms, columns), problems


def _batches(holes: Sequence[Integers]) -> list[tuple[slice, ...]]:
    """Cut tables that are in order of their holes between the same holes, leaving out orphans."""
    firsts = np.unique(np.concatenate([[0], *(each[::_BATCH].clip(0) for each in holes)]))
    starts = ([*each.searchsorted(firsts.astype(each.dtype)), None] for each in holes)
    return list(zip(*(map(slice, each, each[1:]) for each in starts)))


def _joined(batches: Iterable[Sequence[Array]]) -> list[Array]:
    parts = list(zip(*batches))
    return [np.concatenate(parts.pop(0)) for _ in range(len(parts))]


def _places(holes: Integers, depths: Floats) -> Array:
    """Return complex numbers, which NumPy orders by hole and then by depth."""
    places = np.empty(len(holes), np.complex128)
    places.real, places.imag = holes, depths
    return places


def merged(logs: Sequence[Log]) -> Log:
    """Return tidy logs of the same holes as one, cut wherever any of them has a boundary.

    The columns move to it, and those of one name become one if they never disagree.
    """
    if len(logs) == 1:
        return logs[0]
    batches = _batches([log.holes.labels for log in logs])
    holes, tops, bottoms, *sources = _joined(_pieces([*map(_steps, logs, at)]) for at in batches)
    columns: dict[str, Column] = {}
    for number, (log, rows) in enumerate(zip(logs, sources), 1):
        for name in list(log.columns):
            _add(columns, name, taken(log.columns.pop(name), rows), number)
    return Log(logs[0].holes.relabelled(holes), tops, bottoms, columns)


def _pieces(steps: Sequence[tuple[Integers, Floats, Integers]]) -> list[Array]:
    """Return the hole, top and bottom of each logged piece, and its row in each log, or -1."""
    holes, depths = (np.concatenate([each[at] for each in steps]) for at in (0, 1))
    order = np.argsort(_places(holes, depths), kind="stable")
    holes, depths = holes[order], depths[order]
    is_last = np.append((holes[1:] != holes[:-1]) | (depths[1:] != depths[:-1]), True)[: len(order)]
    sources, first = [], 0
    for _, _, rows in steps:
        passed = np.cumsum((order >= first) & (order < first + len(rows)), dtype=np.int32)
        sources.append(np.insert(rows, 0, -1).take(passed[is_last]))
        first += len(rows)
    covered, cuts = np.flatnonzero(np.max(sources, axis=0) >= 0), depths[is_last]
    return [each[covered] for each in (holes[is_last], cuts, cuts[1:], *sources)]


def _steps(log: Log, part: slice) -> tuple[Integers, Floats, Integers]:
    """Return the holes and depths at which part of a tidy log changes, and to which row, or -1."""
    holes, tops, bottoms = log.holes.labels[part], log.tops[part], log.bottoms[part]
    goes_on = (holes[1:] == holes[:-1]) & (tops[1:] == bottoms[:-1])
    ends = np.flatnonzero(~np.append(goes_on, False)[: len(holes)])
    return (
        np.insert(holes, ends + 1, holes[ends]),
        np.insert(tops, ends + 1, bottoms[ends]),
        np.insert(np.arange(part.start, part.start + len(holes), dtype=np.int32), ends + 1, -1),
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
