"""Drillholes as they are drawn: traces, grade bars, depth ticks and names."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers, counting
from gossan.algorithms.categories import Categories
from gossan.algorithms.drawing.marks import Marks, Texts
from gossan.algorithms.drawing.strokes import ADVANCE
from gossan.algorithms.drillholes.compositing import Core
from gossan.algorithms.drillholes.intervals import Log
from gossan.algorithms.limits import Limit

UNLOGGED = -1  # the row of core that no table has
_MOST_BARS, _MOST_NUMBERED = 60_000, 4_000  # so that any drilling turns smoothly
_CHORDS_IN_HOLE = 25
_TICKS = Limit("depth ticks", 1_000_000, "Use a longer Tick Interval.")
_HAIR = 1e-6


@dataclass(frozen=True, eq=False)
class Traces:
    """Straight pieces of core in order down each hole, and the hole of each."""

    core: Core
    holes: Categories

    @classmethod
    def of(cls, log: Log, core: Core, collars: Floats | None = None) -> Traces:
        """Return the core with its gaps bridged, and up to the `collars`, one for each name."""
        holes = log.holes.labels[core.rows]
        is_first = np.diff(holes, prepend=-1) != 0
        depths, places = np.roll(core.bottoms, 1), np.roll(core.ends, 1, axis=0)
        depths[is_first] = core.tops[is_first] if collars is None else 0.0
        if collars is not None:
            places[is_first] = collars[holes[is_first]]
        gaps = np.flatnonzero(core.tops - depths > _HAIR)
        rows = np.full(len(gaps), UNLOGGED)
        bridges = rows, depths[gaps], core.tops[gaps], places[gaps], core.starts[gaps]
        parts = (np.insert(a, gaps, b, axis=0) for a, b in zip(vars(core).values(), bridges))
        return cls(Core(*parts), log.holes.relabelled(np.insert(holes, gaps, holes[gaps])))

    def take(self, pieces: Array | slice) -> Traces:
        """Return some of the pieces."""
        core = Core(*(each[pieces] for each in vars(self.core).values()))
        return Traces(core, self.holes.relabelled(self.holes.labels[pieces]))

    def moved(self, starts: Floats, ends: Floats) -> Traces:
        """Return the same core in other places."""
        return replace(self, core=replace(self.core, starts=starts, ends=ends))

    @property
    def lengths(self) -> Floats:
        """The length of each piece, down its hole."""
        return self.core.bottoms - self.core.tops

    @cached_property
    def ends_of_holes(self) -> tuple[Integers, Integers]:
        """The first piece and the last of each hole."""
        return _runs(np.diff(self.holes.labels) != 0, len(self.lengths))

    @property
    def usual_length(self) -> float:
        """The median length of a hole."""
        first, last = self.ends_of_holes
        return float(np.median(self.core.bottoms[last] - self.core.tops[first]))

    def chords(self, rocks: Integers) -> Traces:
        """Return fewer and longer pieces, each of one of the `rocks` that the pieces have."""
        step = max(self.usual_length / _CHORDS_IN_HOLE, self.lengths.sum() / _MOST_BARS)
        return self._joined(*self._runs_of(rocks, self.core.tops // step))

    def bars(self, grades: Floats) -> tuple[Traces, Floats]:
        """Return the assayed intervals and their grades, averaged if there are too many to draw."""
        assayed, grades = self.take(np.isfinite(grades)), grades[np.isfinite(grades)]
        runs = assayed._runs_of(assayed.core.rows)
        if len(runs[0]) > _MOST_BARS:
            step = assayed.lengths.sum() / _MOST_BARS
            runs = assayed._runs_of(assayed.core.tops // step)
            feedback.note(f"The bars are means over lengths of {step:.3g}, as there are so many.")
        metal, length = (np.add.reduceat(assayed.lengths * each, runs[0]) for each in (grades, 1))
        return assayed._joined(*runs), metal / length

    def strips(self, inner: float, outer: Floats | float) -> Marks:
        """Return a rectangle along each piece, between two distances to its side."""
        anchors = np.stack([self.core.starts, self.core.ends], axis=1)[:, [0, 0, 1, 1]]
        offsets = np.zeros_like(anchors)
        offsets[:, [0, 3], 2], offsets[:, 1, 2], offsets[:, 2, 2] = inner, outer, outer
        return Marks(anchors, offsets, np.repeat(self._tangents[:, None], 4, axis=1))

    def ticks(self, interval: float, height: float) -> tuple[Marks, Texts]:
        """Return a tick at each multiple of a depth, and the depths in letters of a height."""
        first, last = (each / interval + _HAIR for each in (self.core.tops, self.core.bottoms))
        _TICKS.check(self.lengths.sum() / interval)
        pieces, places = counting((np.floor(last) - np.floor(first)).astype(np.int64))
        depths = (np.floor(first[pieces]) + 1 + places) * interval
        anchors, tangents = self.core.at(pieces, depths), self._tangents[pieces]
        offsets = np.zeros((len(depths), 2, 3))
        offsets[:, 1, 2] = -0.8 * height
        marks = Marks(np.stack([anchors] * 2, axis=1), offsets, np.stack([tangents] * 2, axis=1))
        numbered = slice(None if len(depths) <= _MOST_NUMBERED else 0)
        if len(depths) > _MOST_NUMBERED:
            feedback.note(f"The ticks, every {interval:g}, are too many to be numbered.")
        words = [f"{depth:g}" for depth in depths[numbered]]
        beside = -0.3 * height, -0.5 * height, -height
        return marks, Texts(words, anchors[numbered], height, 1.0, beside, tangents[numbered])

    def names(self, height: float, upward: int = 2) -> Texts:
        """Return each hole's name over its top, raised along an axis to clear its neighbours'.

        Names that crowd one another, as those of a fan do, are also at the ends of their holes.
        """
        first, last = self.ends_of_holes
        words, tops = self.holes.spelled()[first], self.core.starts[first]
        width = ADVANCE * height * max(map(len, words), default=0)
        rises, is_crowded = _stacked(
            np.delete(tops, upward, 1), tops[:, upward], width, 1.4 * height
        )
        is_crowded &= np.linalg.norm(self.core.ends[last] - tops, axis=1) > 2 * width
        anchors = np.vstack([tops, self.core.ends[last[is_crowded]]])
        offsets = np.zeros_like(anchors)
        offsets[:, 1] = np.append(rises + 0.6 * height, np.full(is_crowded.sum(), -1.6 * height))
        return Texts([*words, *words[is_crowded]], anchors, height, 0.5, offsets)

    @property
    def _tangents(self) -> Floats:
        return (self.core.ends - self.core.starts) / self.lengths[:, None]

    def _runs_of(self, *keys: Array) -> tuple[Integers, Integers]:
        """Return the first and last pieces of the unbroken stretches in which no key changes."""
        breaks = self.core.tops[1:] - self.core.bottoms[:-1] > _HAIR
        for key in (self.holes.labels, *keys):
            breaks |= np.diff(key) != 0
        return _runs(breaks, len(self.lengths))

    def _joined(self, first: Integers, last: Integers) -> Traces:
        joined = self.take(first)
        core = replace(joined.core, bottoms=self.core.bottoms[last], ends=self.core.ends[last])
        return replace(joined, core=core)


def _runs(breaks: Booleans, count: int) -> tuple[Integers, Integers]:
    edges = np.flatnonzero(np.r_[True, breaks, True]) if count else np.zeros(1, np.int64)
    return edges[:-1], edges[1:] - 1


def _stacked(across: Floats, heights: Floats, width: float, line: float) -> tuple[Floats, Booleans]:
    """Return how far to raise each label, the lowest first, and which were in another's way."""
    placed, is_crowded = np.full(len(heights), -np.inf), np.zeros(len(heights), bool)
    tree = cKDTree(across)
    for label in np.argsort(heights, kind="stable"):
        near, level = np.array(tree.query_ball_point(across[label], width)), heights[label]
        for other in near[np.argsort(placed[near])]:
            if abs(level - placed[other]) < line * (1 - _HAIR):
                level, is_crowded[[label, other]] = placed[other] + line, True
        placed[label] = level
    return placed - heights, is_crowded
