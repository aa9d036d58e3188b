"""The plane of a section, and what lies on it or near it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, counting
from gossan.algorithms.drawing.marks import DOWN, screen_axes
from gossan.algorithms.drawing.traces import Traces
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid

LETTERS = ("E", "N", "RL")  # that follow a coordinate
_COMPASS = ("north", "east", "south", "west")
_SQUARE = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Plane:
    """A plane, as seen along `sight`. Places on it are measured to the right and up."""

    origin: Floats
    sight: Floats

    @classmethod
    def through(cls, origin: ArrayLike, normal: ArrayLike) -> Plane:
        """Return the plane that is seen along its normal; a level one, always from above."""
        if not np.any(normal):
            raise InputError("The Normal is zero. Give the direction to look in, such as 0, 1, 0.")
        sight = screen_axes(normal)[2]
        return cls(np.asarray(origin, float), np.array(DOWN) if abs(sight[2]) > _SQUARE else sight)

    @cached_property
    def axes(self) -> Floats:
        """Right, up and ahead, as rows."""
        return screen_axes(self.sight)

    @property
    def is_level(self) -> bool:
        """Whether this is a plan."""
        return bool(abs(self.sight[2]) > _SQUARE)

    @property
    def position(self) -> str:
        """Where it is, as a geologist would name it.

        >>> Plane.through((10, 7250, 30), (0, -1, 0)).position
        '7250 N'
        """
        across = [axis for axis in range(3) if abs(self.sight[axis]) > 1e-9]
        return " ".join(f"{round(self.origin[axis], 1):.10g} {LETTERS[axis]}" for axis in across)

    @property
    def title(self) -> str:
        """Its position, and the way that it is seen."""
        if self.is_level:
            return f"Plan at {self.position}"
        azimuth = round(np.degrees(np.arctan2(*self.sight[:2]))) % 360
        way = f"{azimuth:03}°" if azimuth % 90 else _COMPASS[azimuth // 90]
        if dip := round(np.degrees(np.arcsin(self.sight[2]))):
            way += f", {abs(dip)}° {'up' if dip > 0 else 'down'}"
        return f"Section {self.position}, looking {way}"

    def stepped(self, distance: float) -> Plane:
        """Return the parallel plane that lies so much farther from the viewer."""
        return replace(self, origin=self.origin + distance * self.sight)

    def rounded(self, spacing: float, points: Floats) -> Plane:
        """Return an upright, square plane at a multiple of the spacing, if that is small."""
        is_square = np.abs(self.sight[:2]).max() > _SQUARE
        if not is_square or 3 * spacing > np.ptp(points @ self.sight):
            return self
        at = float(self.origin @ self.sight)
        return self.stepped(round(at / spacing) * spacing - at)

    def local(self, points: ArrayLike) -> Floats:
        """Return how far points lie to the right, up and behind."""
        return (np.asarray(points) - self.origin) @ self.axes.T

    def world(self, places: Floats, lift: float = 0.0) -> Floats:
        """Return the coordinates of places on the plane, or of those `lift` in front of it."""
        return self.origin + places[..., :2] @ self.axes[:2] - lift * self.sight

    def cells_of(self, grid: Grid) -> Integers:
        """Return the cells that it cuts or touches."""
        steps = grid.steps @ self.sight
        x, y, z = ((np.arange(count) + 0.5) * step for count, step in zip(grid.counts, steps))
        layer, reach = self.local(grid.origin)[2] + np.add.outer(y, x).ravel(), abs(steps).sum() / 2
        cut = (np.flatnonzero(np.abs(layer + each) <= 1.001 * reach) for each in z)
        return np.concatenate([cells + k * len(layer) for k, cells in enumerate(cut)])

    def near(self, traces: Traces, thickness: float, least: float) -> Traces:
        """Return the core within a slab about the plane, projected onto it.

        A hole that would look shorter than `least`, as an upright one does on a plan, is drawn
        that long, from its top downward.
        """
        first, last = (self.local(each)[:, 2] for each in (traces.core.starts, traces.core.ends))
        slope = np.where(np.abs(last - first) > 1e-12, last - first, 1e-12)
        faces = np.array([[-thickness / 2], [thickness / 2]])
        enters, leaves = np.sort((faces - first) / slope, axis=0).clip(0, 1)
        inside = leaves - enters > 1e-9
        near = traces.take(inside)
        depths = [near.core.tops + each[inside] * near.lengths for each in (enters, leaves)]
        pieces = np.arange(len(near.lengths))
        starts, ends = (self.local(near.core.at(pieces, each)) * (1, 1, 0) for each in depths)
        near = replace(near, core=replace(near.core, tops=depths[0], bottoms=depths[1]))
        top, toe = near.ends_of_holes
        hole = counting(toe - top + 1)[0]
        is_short = (np.linalg.norm(ends[toe] - starts[top], axis=1) < least)[hole]
        middle, span = (starts[top] + ends[toe])[hole] / 2, (depths[1][toe] - depths[0][top])[hole]
        for places, depth in zip((starts, ends), depths):
            share = (depth - depths[0][top][hole]) / span
            places[is_short] = (middle + np.outer(0.5 - share, (0, least, 0)))[is_short]
        return near.moved(starts, ends)


@dataclass(frozen=True, eq=False)
class Polygons:
    """Cut cells: the `corners` of each, end to end, as numbers of `points`."""

    points: Floats
    corners: Integers
    counts: Integers
    cells: Integers

    def take(self, kept: np.ndarray) -> Polygons:
        """Return those for which a flag is set."""
        used, corners = np.unique(self.corners[np.repeat(kept, self.counts)], return_inverse=True)
        return Polygons(self.points[used], corners, self.counts[kept], self.cells[kept])

    def contacts(self, rocks: Integers) -> Floats:
        """Return the sides, (n, 2, 3), that polygons of two different rocks share."""
        polygon, place = counting(self.counts)
        following = np.arange(len(place)) - place + (place + 1) % self.counts[polygon]
        sides = np.sort(np.column_stack([self.corners, self.corners[following]]), axis=1)
        order = np.lexsort(sides.T)
        sides, rocks = sides[order], rocks[polygon[order]]
        is_shared = (sides[1:] == sides[:-1]).all(axis=1)
        return self.points[
            sides[1:][is_shared & (rocks[1:] != rocks[:-1]) & (rocks[1:] >= 0) & (rocks[:-1] >= 0)]
        ]
