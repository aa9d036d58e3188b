"""The ground surface, as far as the collars of drillholes show it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Booleans, Floats, Integers, as_points
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.extent.thinning import one_per_cell
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.dual import GlobalKriging
from gossan.algorithms.threads import chunks, run_tasks

SURVEY_ERROR = 10.0  # more than surveys of one place disagree by, in metres or in feet
_MOST_NODES = 1_500
_STEEPEST = np.tan(np.radians(60))  # no hillside or pit wall rises faster for long
_CLIFF = 0.03  # of the vertical extent of the drilling: a step, such as a bench, that may be sheer
_PLAN = np.array([1.0, 1.0, 0.0])


@dataclass(frozen=True, eq=False)
class Topography:
    """A surface kriged through `nodes` with a linear variogram. It levels out beyond them."""

    nodes: Floats

    @classmethod
    def through(cls, collars: ArrayLike, samples: ArrayLike) -> Topography:
        """Return the surface through those collars that are not underground, and over all samples.

        >>> collars = [[0, 0, 100], [100, 0, 120], [50, 0, -200]]
        >>> Topography.through(collars, collars).elevations([[50, 0, 0]]).round(6).tolist()
        [110.0]
        """
        collars, samples = as_points(collars, "collars"), as_points(samples, "samples")
        outdoors = collars[~underground(collars, samples)]
        surface = cls(_highest(outdoors if len(outdoors) else collars))
        rising = samples[surface.is_above(Target(samples))]
        return cls(_highest(np.vstack([surface.nodes, rising]))) if len(rising) else surface

    def elevations(self, points: ArrayLike) -> Floats:
        """Return the elevation of the ground over or under each point."""
        plan, heights = as_points(points) * _PLAN, self.nodes[:, 2]
        if not np.ptp(heights):
            return np.full(len(plan), heights[0])
        return np.clip(self._kriging.onto(plan).values, heights.min(), heights.max())

    def is_above(self, target: Target, clearance: float = 0.0) -> Booleans:
        """Return whether each active location lies more than `clearance` above the ground."""
        grid, clearance = target.grid, clearance + 1e-6
        if grid and grid.upright:
            return self._cells_above(grid, clearance)[target.active]

        def above(numbers: Integers) -> Booleans:
            points = target.points(numbers)
            found = points[:, 2] - clearance > self.nodes[:, 2].min()
            if found.any():
                found[found] = points[found, 2] - clearance > self.elevations(points[found])
            return found

        return np.concatenate([np.empty(0, bool), *map(above, target.batches(1 << 20))])

    def may_be(self, surface: Floats) -> bool:
        """Whether points of a surface run through most nodes, as a seam's roof does not."""
        from scipy.interpolate import LinearNDInterpolator  # which is slow to import

        corner = self.nodes[0, :2]
        try:
            between = LinearNDInterpolator(surface[:, :2] - corner, surface[:, 2])
        except (RuntimeError, ValueError):  # Qhull's: the points cover no area
            return False
        gaps = np.abs(between(self.nodes[:, :2] - corner) - self.nodes[:, 2])
        return bool((gaps < SURVEY_ERROR).sum() > (gaps >= SURVEY_ERROR).sum())

    def _cells_above(self, grid: Grid, clearance: float) -> Booleans:
        columns = grid.counts[0] * grid.counts[1]
        ground = self.elevations(grid.centers(np.arange(columns)))
        levels = grid.centers(np.arange(grid.counts[2]) * columns)[:, 2]
        return (levels[:, None] > ground + clearance).ravel()

    @cached_property
    def _kriging(self) -> GlobalKriging:
        reach = np.linalg.norm(np.ptp(self.nodes * _PLAN, axis=0))
        linear = parse_variogram(f"power({reach})")
        return GlobalKriging(self.nodes * _PLAN, self.nodes[:, 2], linear)


def underground(collars: Floats, samples: Floats) -> Booleans:
    """Return whether each collar has another, or a sample, more steeply above it than ground is."""
    drilled = np.vstack([collars, samples])
    cliff, covers = _CLIFF * np.ptp(drilled[:, 2]), _highest(drilled, 10 * _MOST_NODES)

    def is_covered(rows: slice) -> Booleans:
        offsets = covers - (collars[rows, None] + (0, 0, cliff))
        rises, runs = offsets[..., 2], np.hypot(offsets[..., 0], offsets[..., 1])
        return (rises > _STEEPEST * runs).any(axis=1)

    return np.concatenate(run_tasks(is_covered, chunks(len(collars), 256)))


def tops_of_holes(points: Floats, holes: Integers) -> tuple[Floats, float] | None:
    """Return the highest sample of each hole, and the usual step between samples.

    Samples in a plane, and scattered ones, say nothing of the ground and give None.
    """
    downward = np.lexsort((-points[:, 2], holes))
    is_top = np.diff(holes[downward], prepend=-1) != 0
    if 2 * is_top.sum() > len(points) or not np.ptp(points[:, 2]):
        return None
    steps = np.linalg.norm(np.diff(points[downward], axis=0), axis=1)[~is_top[1:]]
    return points[downward[is_top]], float(np.median(steps))


def stand_over(collars: Floats, samples: Floats, depths: Floats) -> bool:
    """Whether samples lie within their depths of a collar, as they do not once they are moved."""
    shallowest = np.argsort(depths, kind="stable")[: len(collars)]
    gaps = cKDTree(collars).query(samples[shallowest])[0]
    return bool(np.median(gaps - depths[shallowest]) <= 0.01)


def _highest(points: Floats, most: int = _MOST_NODES) -> Floats:
    """Return the highest point in each small square of the map, larger ones if there are many."""
    points = points[np.argsort(-points[:, 2], kind="stable")]
    return points[one_per_cell(points[:, :2], np.ptp(points[:, :2], axis=0).max() / 500, most)[0]]
