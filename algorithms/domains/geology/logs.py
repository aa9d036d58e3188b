"""Logged samples in order along their holes, with the contacts between them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.domains.common.samples import RockSamples

_LONGEST_STEP = 2.5  # times the usual one: samples farther apart have a gap between them
_TOUCHING = 0.75  # of the usual length of a sample: a shorter loss of core is bridged
_MOST_NAMED = 12


@dataclass(frozen=True, eq=False)
class Logs:
    """Each sample stands for the core from its start to its end. A run is unbroken core of a rock.

    `rows` number the samples among those that the logs were made from, `sides` has a column for
    each fault that was restored, and `names` are those of the holes.
    """

    points: Floats
    starts: Floats
    ends: Floats
    labels: Integers
    holes: Integers
    rows: Integers
    sides: Booleans
    names: tuple[str, ...]
    step: float  # the usual length of a sample

    @classmethod
    def of(
        cls,
        samples: RockSamples,
        ends: tuple[Floats, Floats] | None = None,
        depths: Floats | None = None,
        names: tuple[str, ...] = (),
    ) -> Logs:
        """Order the samples by their `depths`, or else along each hole's line.

        Without the `ends` of their core, contacts lie halfway between samples.

        >>> logs = Logs.of(RockSamples.of([[0, 0, -z] for z in (3, 1, 5)], list("aab"), [0] * 3))
        >>> logs.ends[logs.contacts].tolist()
        [[0.0, 0.0, -4.0]]
        """
        order = np.lexsort((_along_lines(samples) if depths is None else depths, samples.holes))
        points, holes = samples.points[order], samples.holes[order]
        starts, stops = (each[order] for each in ends) if ends else _halfway(points, holes)
        lengths = np.linalg.norm(stops - starts, axis=1)
        step = float(np.median(lengths[lengths > 0])) if lengths.any() else 0.0
        names = names or tuple(f"number {hole + 1}" for hole in range(holes.max() + 1))
        sides = np.empty((len(order), 0), bool)
        return cls(points, starts, stops, samples.labels[order], holes, order, sides, names, step)

    @classmethod
    def none(cls) -> Logs:
        """Return the logs of no holes."""
        places, numbers = np.empty((0, 3)), np.empty(0, np.int64)
        return cls(places, places, places, numbers, numbers, numbers, places[:, :0] > 0, (), 0.0)

    def __len__(self) -> int:
        return len(self.points)

    def take(self, chosen: Array) -> Logs:
        """Return some samples, in their order."""
        parts = ("points", "starts", "ends", "labels", "holes", "rows", "sides")
        return replace(self, **{name: getattr(self, name)[chosen] for name in parts})

    def moved(self, shifts: Floats, sides: Booleans) -> Logs:
        """Return the logs after one more fault is restored."""
        places = {name: getattr(self, name) + shifts for name in ("points", "starts", "ends")}
        return replace(self, **places, sides=np.column_stack([self.sides, sides]))

    def are(self, labels: tuple[int, ...]) -> Booleans:
        """Return whether each sample is one of these rocks."""
        return np.isin(self.labels, labels)

    @cached_property
    def lengths(self) -> Floats:
        """The length of each sample's core."""
        return np.asarray(np.linalg.norm(self.ends - self.starts, axis=1))

    @cached_property
    def linked(self) -> Booleans:
        """Whether each sample touches the next."""
        gaps = np.linalg.norm(self.starts[1:] - self.ends[:-1], axis=1)
        same = (np.diff(self.holes) == 0) & (np.diff(self.blocks) == 0)
        return np.append(same & (gaps <= _TOUCHING * self.step), False)[: len(self)]

    @cached_property
    def blocks(self) -> Integers:
        """A number for each sample's fault block."""
        return block_numbers(self.sides)

    @cached_property
    def contacts(self) -> Integers:
        """The samples at whose ends another rock begins."""
        return np.flatnonzero(self.linked[:-1] & (np.diff(self.labels) != 0))

    @property
    def lost_contacts(self) -> Integers:
        """The samples after which the rock changes in a gap."""
        changes = (np.diff(self.holes) == 0) & (np.diff(self.labels) != 0)
        return np.flatnonzero(changes & ~self.linked[:-1])

    @cached_property
    def firsts(self) -> Integers:
        """The first sample of each run."""
        goes_on = self.linked[:-1] & (np.diff(self.labels) == 0)
        return np.flatnonzero(np.append(True, ~goes_on)[: len(self)])

    @cached_property
    def lasts(self) -> Integers:
        """The last sample of each run."""
        return np.append(self.firsts[1:], len(self))[: len(self.firsts)] - 1

    @cached_property
    def runs(self) -> Integers:
        """Each sample's run."""
        return np.repeat(np.arange(len(self.firsts)), self.lasts + 1 - self.firsts)

    @cached_property
    def run_lengths(self) -> Floats:
        """The length of each run."""
        return np.bincount(self.runs, self.lengths)

    @cached_property
    def passes(self) -> Integers:
        """A number for each sample that is the same while its hole stays in one fault block."""
        changes = (np.diff(self.holes) != 0) | (np.diff(self.blocks) != 0)
        return np.append(0, np.cumsum(changes))[: len(self)]

    @cached_property
    def spacing(self) -> float:
        """The usual distance from the middle of a hole to that of the nearest other."""
        firsts, counts = np.unique(self.holes, return_index=True, return_counts=True)[1:]
        return usual_spacing(self.points[firsts + counts // 2])

    def descends(self, pole: Floats) -> Booleans:
        """Return whether each sample's pass runs against a direction."""
        return np.asarray(np.bincount(self.passes, (self.ends - self.starts) @ pole) <= 0)[
            self.passes
        ]

    def directions(self, rows: Integers) -> Floats:
        """Return the unit vectors along the holes at some samples that have a length."""
        return (self.ends - self.starts)[rows] / np.maximum(self.lengths[rows, None], 1e-300)

    def landmarks(self, gap: float) -> tuple[Floats, Integers]:
        """Return points that stand for the core, and their samples.

        They are the middle and both ends of each run, and others about a `gap` apart.
        """
        steps = np.floor(np.cumsum(self.lengths) / gap)
        rows = np.union1d(
            np.flatnonzero(np.diff(steps, prepend=0)), (self.firsts + self.lasts) // 2
        )
        points = [self.points[rows], self.starts[self.firsts], self.ends[self.lasts]]
        return np.vstack(points), np.concatenate([rows, self.firsts, self.lasts])

    def named(self, holes: Integers) -> str:
        """Return some holes in words, such as 'holes DH1, DH7'."""
        names = [self.names[hole] for hole in np.unique(holes)]
        more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        return f"hole{'s' * (len(names) > 1)} {', '.join(names[:_MOST_NAMED])}{more}"


def block_numbers(sides: Booleans) -> Integers:
    """Return a number for each row of sides of faults."""
    return sides @ (1 << np.arange(sides.shape[1]))


def usual_spacing(points: Floats) -> float:
    """Return the median distance to the nearest other point, or 0 if there is none."""
    points = np.unique(points, axis=0)
    return float(np.median(cKDTree(points).query(points, [2])[0])) if len(points) > 1 else 0.0


def _along_lines(samples: RockSamples) -> Floats:
    """Return each sample's position along the axis of its hole, which points down."""
    local, holes = samples.local, np.unique(samples.holes, return_inverse=True)[1]
    middles = np.column_stack([np.bincount(holes, each) for each in local.T])
    offsets = local - (middles / np.bincount(holes)[:, None])[holes]
    scatter = np.zeros((len(middles), 3, 3))
    np.add.at(scatter, holes, offsets[:, :, None] * offsets[:, None])
    axes = np.linalg.eigh(scatter)[1][:, :, 2]
    return np.einsum("ij,ij->i", offsets, (axes * np.where(axes[:, 2:] > 0, -1, 1))[holes])


def _halfway(points: Floats, holes: Integers) -> tuple[Floats, Floats]:
    steps, same = np.linalg.norm(np.diff(points, axis=0), axis=1), np.diff(holes) == 0
    starts, ends = points.copy(), points.copy()
    if same.any():
        upper = np.flatnonzero(same & (steps <= _LONGEST_STEP * np.median(steps[same])))
        starts[upper + 1] = ends[upper] = (points[upper] + points[upper + 1]) / 2
    return starts, ends
