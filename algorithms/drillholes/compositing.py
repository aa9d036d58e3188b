"""Composites: length-weighted means and majority rocks over equal lengths or benches."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import limits
from gossan.algorithms.arrays import Booleans, Floats, Integers, counting
from gossan.algorithms.categories import MISSING, Categories, Column
from gossan.algorithms.drillholes.intervals import DECIMALS, Log, taken
from gossan.algorithms.errors import InputError

_PIECES = limits.Limit("composites", 50_000_000, "Use a greater length or bench height.")
KEEP, MERGE, SPREAD = REMAINDERS = ("Keep", "Merge", "Spread")
_HAIR = 10.0**-DECIMALS / 2
_BENCHES_IN_A_COMPOSITE = 3  # a level hole never leaves its bench, and is cut at this many heights


@dataclass(frozen=True, eq=False)
class Core:
    """Straight pieces of core. Each is part of the interval `rows` of a log."""

    rows: Integers
    tops: Floats
    bottoms: Floats
    starts: Floats
    ends: Floats

    @classmethod
    def along(cls, log: Log, vertices: Floats, counts: Integers) -> Core:
        """Return the pieces, in order down each hole, of lines that have `counts` vertices each."""
        order = np.lexsort((log.tops, log.holes.labels))
        usable = (log.bottoms > log.tops) & log.holes.known & (counts > 1)
        order = order[usable[order]]
        if not len(order):
            raise InputError("No interval has a hole, and a `to` beyond its `from`.")
        same_hole = np.diff(log.holes.labels[order]) == 0
        overlaps = same_hole & (log.tops[order[1:]] < log.bottoms[order[:-1]] - _HAIR)
        if len(shared := order[1:][overlaps]):
            hole = log.holes.names[log.holes.labels[shared[0]]]
            raise InputError(
                f"Intervals overlap in hole '{hole}' at depth {log.tops[shared[0]]:g}, so a length "
                "would count twice. Read the tables with Gossan Drillholes, which resolves it."
            )
        line, piece = counting(counts[order] - 1)
        rows = order[line]
        first = (np.cumsum(counts) - counts)[rows] + piece
        step = (log.bottoms - log.tops)[rows] / (counts[rows] - 1)
        tops = log.tops[rows] + piece * step
        return cls(rows, tops, tops + step, vertices[first], vertices[first + 1])

    def at(self, pieces: Integers, depths: Floats) -> Floats:
        """Return the coordinates at a depth in each of some pieces."""
        share = (depths - self.tops[pieces]) / (self.bottoms - self.tops)[pieces]
        return self.starts[pieces] + share[:, None] * (self.ends - self.starts)[pieces]

    def cut(self, first: Floats, last: Floats, size: float) -> tuple[Core, Integers, Integers]:
        """Cut where a measure, from `first` to `last` in each piece, is a multiple of `size`.

        Return the parts, the piece that each comes from, and the multiple that it lies above.
        """
        low = np.floor((np.minimum(first, last) + _HAIR) / size)
        high = np.maximum(np.floor((np.maximum(first, last) - _HAIR) / size), low)
        _PIECES.check((high - low + 1).sum())
        counts = (high - low + 1).astype(np.int64)
        piece, part = counting(counts)
        rising = (last >= first)[piece]
        level = np.where(rising, low[piece] + part, high[piece] - part)
        slope = (self.bottoms - self.tops) / np.where(counts > 1, last - first, 1.0)
        entry = self.tops[piece] + ((level + ~rising) * size - first[piece]) * slope[piece]
        tops = np.where(part == 0, self.tops[piece], entry)
        bottoms = np.where(part == counts[piece] - 1, self.bottoms[piece], np.roll(tops, -1))
        parts = Core(self.rows[piece], tops, bottoms, self.at(piece, tops), self.at(piece, bottoms))
        return parts, piece, level.astype(np.int64)


@dataclass(frozen=True, eq=False)
class Rule:
    """Where composites end: every `length` or, given a `bench_elevation`, at floors that far apart.

    They also end, and counting starts anew, wherever the label in `contacts` changes. The
    `remainder` of equal lengths may be kept; merged into the composite above, if it is under half a
    length; or spread over all those of its run.
    """

    length: float
    bench_elevation: float | None = None
    contacts: Integers | None = None
    remainder: str = KEEP


@dataclass(frozen=True, eq=False)
class Composites:
    """Composites at their midpoints; how much core each holds, and how much has each number."""

    points: Floats
    log: Log
    core_lengths: Floats
    assayed_lengths: dict[str, Floats]

    def lengths_by(self, name: str) -> Floats:
        """Return the lengths assayed for a variable, or those of the core where there is none."""
        assayed = self.assayed_lengths.get(name, self.core_lengths)
        return np.where(assayed > 0, assayed, self.core_lengths)


def with_unassayed(log: Log, core: Core, grades: Mapping[str, float]) -> tuple[Log, Core]:
    """Give stated grades to the core that lacks them, and to the gaps between intervals."""
    holes = log.holes.labels[core.rows]
    above = np.flatnonzero((np.diff(holes) == 0) & (core.tops[1:] > core.bottoms[:-1] + _HAIR))
    tops, bottoms = core.bottoms[above], core.tops[above + 1]
    gaps = Core(
        len(log) + np.arange(len(above)), tops, bottoms, core.ends[above], core.starts[above + 1]
    )
    parts = zip(vars(core).values(), vars(gaps).values())
    core = Core(*(np.insert(own, above + 1, added, axis=0) for own, added in parts))
    rows = np.append(np.arange(len(log)), np.full(len(above), -1))
    columns = {name: taken(each, rows) for name, each in log.columns.items()}
    columns.update({n: np.nan_to_num(np.asarray(columns[n]), nan=g) for n, g in grades.items()})
    named = log.holes.relabelled(np.append(log.holes.labels, holes[above]))
    return Log(named, np.append(log.tops, tops), np.append(log.bottoms, bottoms), columns), core


def composite(
    log: Log,
    core: Core,
    rule: Rule,
    fractions: Collection[str] = (),
    densities: Mapping[str, Floats] | None = None,
) -> Composites:
    """Average each number over the length that has it, and find each category's majority.

    So the sum of assayed length times grade is the same before and after. The categories named
    in `fractions` also give `<name>_fraction_<class>`, which sum to 1 over the logged length.
    Numbers that have `densities` are averaged by mass; core without one takes its composite's.
    """
    core, is_first = _divided(log, core, rule)
    members, firsts = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
    lengths = core.bottoms - core.tops
    columns: dict[str, Column] = {}
    assayed = {}
    for name, column in log.columns.items():
        if isinstance(column, Categories):
            labels = column.labels[core.rows]
            columns[name] = column.relabelled(_majority(members, labels, lengths))
            for label, each in enumerate(column.names) if name in fractions else ():
                indicator = np.where(labels == MISSING, np.nan, labels == label)
                columns[f"{name}_fraction_{each}"] = _mean(members, indicator, lengths)[0]
        else:
            columns[name], assayed[name] = _mean(members, column[core.rows], lengths)
            if densities and name in densities:
                own = densities[name][core.rows]
                usual = np.nan_to_num(_mean(members, own, lengths)[0], nan=1.0)[members]
                masses = lengths * np.where(np.isnan(own), usual, own)
                columns[name] = _mean(members, column[core.rows], masses)[0]
    tops, bottoms = core.tops[firsts], np.maximum.reduceat(core.bottoms, firsts)
    middles = (tops + bottoms) / 2
    holding = firsts + np.add.reduceat((core.tops <= middles[members]).astype(int), firsts) - 1
    holes = log.holes.relabelled(log.holes.labels[core.rows[firsts]])
    return Composites(
        _midpoints(core, holding, middles),
        Log(holes, tops.round(9), bottoms.round(9), columns),
        np.bincount(members, lengths),
        assayed,
    )


def _divided(log: Log, core: Core, rule: Rule) -> tuple[Core, Booleans]:
    """Return the core cut at the ends of composites, and which pieces begin one."""
    runs = _changes(log.holes.labels[core.rows])
    if rule.contacts is not None:
        runs |= _changes(rule.contacts[core.rows])
    length = rule.length
    if (floor := rule.bench_elevation) is not None:
        run = np.cumsum(runs)
        core, piece, bench = core.cut(core.starts[:, 2] - floor, core.ends[:, 2] - floor, length)
        runs, length = _changes(run[piece]) | _changes(bench), length * _BENCHES_IN_A_COMPOSITE
    run = np.cumsum(runs) - 1
    start = core.tops[runs][run]
    whole = np.maximum.reduceat(core.bottoms, np.flatnonzero(runs))[run] - start
    count = np.maximum(np.floor(whole / length + 0.5 + _HAIR), 1)
    scale = count * length / whole if rule.remainder == SPREAD else 1.0
    core, piece, number = core.cut(
        scale * (core.tops - start), scale * (core.bottoms - start), length
    )
    if rule.remainder != KEEP:
        number = np.minimum(number, count[piece] - 1)
    return core, _changes(run[piece]) | _changes(number)


def _changes(labels: Integers) -> Booleans:
    return np.append(True, np.diff(labels) != 0)


def _mean(members: Integers, values: Floats, lengths: Floats) -> tuple[Floats, Floats]:
    has = np.isfinite(values)
    assayed = np.bincount(members, lengths * has)
    totals = np.bincount(members, lengths * np.where(has, values, 0.0))
    return totals / np.where(assayed > 0, assayed, np.nan), assayed


def _majority(members: Integers, labels: Integers, lengths: Floats) -> Integers:
    """Return the label with the most length in each composite; of equals, the one met first."""
    has, classes = labels != MISSING, int(labels.max()) + 2
    pairs, first, pair = np.unique(
        members[has] * classes + labels[has], return_index=True, return_inverse=True
    )
    owners, totals = pairs // classes, np.bincount(pair, lengths[has]).round(DECIMALS)
    order = np.lexsort((first, -totals, owners))
    winners = order[np.unique(owners[order], return_index=True)[1]]
    majority = np.full(members[-1] + 1, MISSING, dtype=np.int32)
    majority[owners[winners]] = pairs[winners] % classes
    return majority


def _midpoints(core: Core, pieces: Integers, depths: Floats) -> Floats:
    """Return the coordinates at depths that lie in these pieces, or in the gaps below them."""
    points = core.at(pieces, depths)
    in_gap = depths > core.bottoms[pieces] + _HAIR
    above = pieces[in_gap]
    share = (depths[in_gap] - core.bottoms[above]) / (core.tops[above + 1] - core.bottoms[above])
    points[in_gap] = core.ends[above] + share[:, None] * (core.starts[above + 1] - core.ends[above])
    return points
