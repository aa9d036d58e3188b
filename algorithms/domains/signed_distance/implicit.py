"""The deterministic model: each place takes the rock of least distance (Silva and Deutsch 2012)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.boundaries import sampled_cells
from gossan.algorithms.domains.common.distances import signed_distances
from gossan.algorithms.domains.common.interpolation import Interpolation
from gossan.algorithms.domains.common.lattice import Refinement, Region, evaluate
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.grid import Grid


@dataclass(frozen=True, eq=False)
class Surfaces:
    """Triangles, each facing away from its `rock` and toward its `neighbor`."""

    vertices: Floats
    triangles: Integers
    rock: Categories
    neighbor: Categories


@dataclass(frozen=True, eq=False)
class ImplicitRocks:
    """Signed distances on a region: a row for each rock in `samples.present`."""

    samples: RockSamples
    region: Region
    distances: Floats

    @classmethod
    def interpolated(
        cls,
        samples: RockSamples,
        region: Region,
        interpolation: Interpolation,
        coarsen: bool = True,
    ) -> ImplicitRocks:
        """Measure the distances at the samples, and krige them all with the same weights."""
        metric, present = interpolation.metric, list(samples.present)
        with feedback.stage(0.0, 0.1):
            measured = signed_distances(samples.points, samples.rocks, metric)[:, present]
            function = interpolation.through(samples, measured)
        refinement = Refinement(metric.reach(samples), _least, samples.points)
        with feedback.stage(0.1, 1.0):
            values = evaluate(function, len(present), region, refinement if coarsen else None)
        return cls(samples, region, values)

    def rocks(self, honor_cells: bool = True) -> Categories:
        """Return the rock at each location; a cell that holds samples may take theirs."""
        labels = np.array(self.samples.present, np.int32)[self.distances.argmin(axis=0)]
        labels[np.isnan(self.distances[0])] = MISSING
        if honor_cells:
            cells, logged = sampled_cells(self.samples, self.region)
            labels[cells] = logged
        return self.samples.rocks.relabelled(labels)

    def surfaces(self, closed: bool = False) -> Surfaces:
        """Return each contact once, or else a closed solid for each rock. The target is a grid."""
        grid, present = self.region.target.grid, np.array([*self.samples.present, MISSING])
        assert grid, "surfaces need a grid"
        parts, count = [], 0
        for row in feedback.stages(range(len(self.distances))):
            positions, triangles, neighbors = self._skin(row, grid)
            kept = np.ones(len(triangles), bool) if closed else neighbors > row
            used, corners = np.unique(triangles[kept], return_inverse=True)
            sides = np.column_stack([np.full(kept.sum(), row), neighbors[kept]])
            parts.append((grid.to_world(positions[used]), corners.reshape(-1, 3) + count, sides))
            count += len(used)
        vertices, triangles, sides = (np.concatenate(each) for each in zip(*parts))
        if np.linalg.det(grid.axes) < 0:
            triangles = triangles[:, ::-1]
        return Surfaces(vertices, triangles, *map(self.samples.rocks.relabelled, present[sides.T]))

    def _skin(self, row: int, grid: Grid) -> tuple[Floats, Integers, Integers]:
        """Return a rock's closed surface, in cells, and the row of the rock across each face."""
        from skimage.measure import marching_cubes

        others = np.delete(np.arange(len(self.distances)), row)
        lead = self.distances[row] - self.distances[others].min(axis=0)
        if not (lead < 0).any():
            return np.empty((0, 3)), np.empty((0, 3), np.int64), np.empty(0, np.int64)
        lead = np.where(np.isnan(lead), np.nanmax(np.abs(lead)), lead).reshape(grid.shape)
        # One copied layer carries contacts out to the box, and a second closes the solid on it.
        padded = np.pad(np.pad(lead, 1, mode="edge"), 1, constant_values=np.abs(lead).max())
        corners, triangles = marching_cubes(padded, 0.0, gradient_direction="ascent")[:2]
        positions = corners[:, ::-1].astype(np.float64) - 1.5
        counts = np.array(grid.counts)
        on_box = ((positions < -0.5) | (positions > counts + 0.5)).any(axis=1)
        positions = np.clip(positions, 0, counts)
        cells = np.minimum(positions[triangles].mean(axis=1), counts - 1).astype(np.int64)
        cells = np.ravel_multi_index(tuple(cells.T[::-1]), grid.shape)
        around = self.distances[:, cells][others]
        free = on_box[triangles].any(axis=1) | np.isnan(around[0])
        return positions, triangles, np.where(free, -1, others[around.argmin(axis=0)])


def _least(distances: Array) -> Array:
    return (distances == distances.min(axis=0)).astype(np.float32)
