"""What the order of rocks down the holes suggests of their structure."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.geology.data import Marks
from gossan.algorithms.domains.geology.logs import Logs
from gossan.algorithms.domains.geology.outlines import UP, pole_of

FEWEST_HOLES = 3  # that must show a structure
_BROKEN = 0.2  # the share of holes that may break an order
_ENCLOSED = 0.35  # the share of its holes in which a layer may have one rock on both sides
_SHOWN = 0.25  # the share of a series' holes that must have a contact within it


@dataclass(frozen=True)
class Columns:
    """The rocks of each pass, from the top down, each once for every time that it comes."""

    lists: tuple[Group, ...]

    @classmethod
    def of(cls, logs: Logs, pole: Floats | None = None) -> Columns:
        """List the rocks against a pole: by default, the mean one of the contacts."""
        rows = logs.contacts
        if pole is None and len(rows):
            pairs = np.sort([logs.labels[rows], logs.labels[rows + 1]], axis=0)
            sheets = np.unique([*pairs, logs.blocks[rows]], axis=1, return_inverse=True)[1].ravel()
            pole = pole_of(logs.ends[rows], sheets, np.vstack([logs.directions(rows), 0.1 * UP]))
        descends = logs.descends(UP if pole is None else pole)[logs.firsts]
        parts = np.flatnonzero(np.diff(logs.passes[logs.firsts])) + 1
        passes = zip(np.split(logs.labels[logs.firsts], parts), np.split(descends, parts))
        lists = (tuple(own.tolist())[:: 1 if down.all() else -1] for own, down in passes)
        return cls(tuple(lists)).among(tuple(np.unique(logs.labels).tolist()))

    def among(self, rocks: Group) -> Columns:
        """Return the lists of some rocks alone."""
        lists = (groupby(label for label in each if label in rocks) for each in self.lists)
        return replace(self, lists=tuple(filter(None, (tuple(k for k, _ in g) for g in lists))))

    def holding(self, rock: int) -> list[Group]:
        """Return the lists that have a rock."""
        return [each for each in self.lists if rock in each]

    def enclosed(self, rock: int) -> float:
        """Return the share of a rock's passes in which it has one other rock on both sides."""
        own = self.holding(rock)
        found = (any(b == rock and a == c for a, b, c in zip(x, x[1:], x[2:])) for x in own)
        return sum(found) / max(len(own), 1)

    @property
    def rocks(self) -> Group:
        """Those that some list has."""
        return tuple(sorted({rock for each in self.lists for rock in each}))

    def cover(self) -> int | None:
        """Return a rock that lies on others and beneath none; of several, the most often seen."""
        shown = {}
        for rock in self.rocks:
            own = [each for each in self.holding(rock) if len(each) > 1]
            above = {other for each in own for other in each[: each.index(rock)]}
            is_top = above <= {other for each in own for other in each[each.index(rock) :]}
            beneath = sum(rock in each[1:] for each in own)
            if is_top and len(own) - beneath >= FEWEST_HOLES and beneath <= _BROKEN / 2 * len(own):
                shown[rock] = len(own)
        return max(shown, key=shown.__getitem__, default=None)

    def structure(self, cutting: Group = (), folds: bool = True) -> tuple[Group, Group, Group]:
        """Return the rocks that cut a series of layers, that series, and the rocks beneath it."""
        rocks = tuple(rock for rock in self.rocks if rock not in cutting)
        series, chain = self.series(rocks), self.chain(rocks) if folds else ()
        series = chain if len(chain) > len(series) + 1 else series  # one more may be a vein
        others = sorted(set(self.rocks) - set(series), key=lambda rock: -self.enclosed(rock))
        older = tuple(r for r in others if r not in cutting and self._lies_beneath(r, series[:-1]))
        younger = tuple(rock for rock in others if rock not in older)
        return (younger, series[:-1], older + series[-1:]) if older else (younger, series, ())

    def skipped(self, series: Group) -> list[int]:
        """Return the layers that most holes through their level lack, the most often seen first."""
        lists, found = self.among(series).lists, []
        for level, rock in enumerate(series):
            above, below = set(series[:level]), set(series[level + 1 :])
            lacking = sum(rock not in x and bool(above & set(x) and below & set(x)) for x in lists)
            found += [rock] * (lacking > len(self.holding(rock)) >= FEWEST_HOLES)
        return sorted(found, key=lambda rock: -len(self.holding(rock)))

    def are_ordered(self, rocks: Group) -> bool:
        """Whether nearly all passes have some rocks in one order."""
        return self.broken(rocks) <= _BROKEN

    def _lies_beneath(self, rock: int, layers: Group) -> bool:
        own = self.holding(rock)
        above = sum(bool(set(each[each.index(rock) :]) & set(layers)) for each in own)
        return above <= _BROKEN / 2 * len(own)

    def order(self, rocks: Group) -> Group:
        """Return the rocks, each time taking the one that least often lies beneath those left."""
        left, order = list(rocks), []
        while left:
            steps = [s for each in self.among(tuple(left)).lists for s in zip(each, each[1:])]
            above, below = ([step[side] for step in steps] for side in (0, 1))
            shares = [(below.count(r) + 1e-9) / (above.count(r) + 1e-9) for r in left]
            order.append(left.pop(int(np.argmin(shares))))
        return tuple(order)

    def broken(self, rocks: Group) -> float:
        """Return the share of passes with two of some rocks that break their best order."""
        order, lists = self.order(rocks), [x for x in self.among(rocks).lists if len(x) > 1]
        return sum(list(x) != sorted(x, key=order.index) for x in lists) / max(len(lists), 1)

    def series(self, rocks: Group) -> Group:
        """Return, youngest first, the rocks that keep an order, apart from those that cut it."""
        while len(rocks) > 1:
            own = self.among(rocks)
            worst = max(rocks, key=own.enclosed)
            if own.enclosed(worst) <= _ENCLOSED:
                if self.are_ordered(rocks):
                    break
                worst = min(rocks, key=lambda rock: self.broken(_without(rocks, rock)))
            rocks = _without(rocks, worst)
        shown = sum(any({a, b} <= set(rocks) for a, b in zip(x, x[1:])) for x in self.lists)
        is_shown = shown >= max(FEWEST_HOLES, _SHOWN * len(self.among(rocks).lists))
        return self.order(rocks) if is_shown else ()

    def chain(self, rocks: Group) -> Group:
        """Return three rocks or more in a row, if each touches its two neighbours alone."""
        touching = np.zeros((max(rocks, default=0) + 1,) * 2)
        for each in self.among(rocks).lists:
            np.add.at(touching, (list(each[:-1]), list(each[1:])), 1)
        touching += touching.T
        links = touching >= max(FEWEST_HOLES, _BROKEN / 10 * touching.sum())
        if len(rocks) < 3 or links.sum() != 2 * len(rocks) - 2 or links.sum(axis=1).max() > 2:
            return ()
        ends = [rock for rock in self.order(rocks) if links[rock].sum() == 1]
        chain = ends[:1]
        while chain and (onward := [r for r in rocks if links[chain[-1], r] and r not in chain]):
            chain += onward
        return tuple(chain) if len(chain) == len(rocks) else ()


def mapped_order(marks: Marks) -> Group:
    """Return the rocks of mapped contacts, by how many others they lie above where nearest."""
    rocks = np.unique(marks.labels).tolist()
    points = {rock: marks.points[marks.labels == rock] for rock in rocks}

    def lead(rock: int, other: int) -> float:
        gaps, nearest = cKDTree(points[other]).query(points[rock])
        return float(np.mean((points[rock][:, 2] - points[other][nearest, 2]) / (gaps + 1e-300)))

    return tuple(sorted(rocks, key=lambda a: -sum(np.sign(lead(a, b) - lead(b, a)) for b in rocks)))


def _without(rocks: Group, rock: int) -> Group:
    return tuple(each for each in rocks if each != rock)
