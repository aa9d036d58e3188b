"""The share of each cell, or whether each point, lies inside a solid or below a surface.

Lines along the grid's z axis, or a level one for a steep solid, are cut by the surface. Their
lengths inside a cell are exact, and a few lines per cell sample its footprint.
"""

from __future__ import annotations

from functools import cached_property
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.envelopes.rays import Crossings, VerticalRays
from gossan.algorithms.feedback import stages
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.limits import Limit
from gossan.algorithms.memory import Footprint
from gossan.algorithms.threads import chunks, run_tasks

_LINES = Limit("lines through the surface", 1_000_000_000, "Lower Subdivisions.")
_TRIALS_PER_TASK = 200_000
_STEEP = 2.0  # how much more area a body must show from the side than from above

# Takes crossings, and returns those at which a line enters (1) or leaves (-1) the region.
Region = Callable[[Crossings], Crossings]


def fraction_inside(solid: Mesh, locations: Grid | ArrayLike, subdivisions: int = 5) -> Floats:
    """Return the share of each cell inside a closed surface, or 0 or 1 for each point.

    Solids that overlap count once, and a shell that faces inward is a cavity. If the triangles
    do not face alike, each crossing of the surface changes sides.
    """
    solid = solid.closed()
    region = _by_winding if solid.oriented else _by_parity
    if isinstance(locations, Grid):
        turns = _turns_to_face(solid, locations)
        size, counts, axes = (
            np.roll(each, turns, axis=0)
            for each in (locations.cell_size, locations.counts, locations.axes)
        )
        turned = Grid(locations.origin, size, counts, axes)
        shares = _of_cells(solid, turned, subdivisions, region)[0].reshape(turned.shape)
        return shares.transpose(np.roll([0, 1, 2], turns)).ravel()
    return _of_points(solid, as_points(locations), region)[0]


def fraction_below(surface: Mesh, locations: Grid | ArrayLike, subdivisions: int = 5) -> Floats:
    """Return the share of each cell below a surface, or 0 or 1 for each point; NaN beyond it.

    Under an overhang the highest sheet counts.
    """
    if not isinstance(locations, Grid):
        below, covered = _of_points(surface, as_points(locations), _under_the_top)
    elif locations.upright:
        below, covered = _of_cells(surface, locations, subdivisions, _under_the_top)
    else:  # the columns of a tilted grid are not vertical, so its cells are sampled by points
        _LINES.check(locations.size * subdivisions**3)
        centers, sums = locations.centers(), np.zeros((2, locations.size))
        offsets = locations.discretization(subdivisions)
        for offset in stages(list(offsets)):
            sums += _of_points(surface, centers + offset, _under_the_top)
        below, covered = sums / len(offsets)
    return np.where(covered > 0, below / np.maximum(covered, 1e-300), np.nan).round(9)


class Terrain:
    """A surface as a height over the map. Threads may share it."""

    def __init__(self, surface: Mesh) -> None:
        self._vertices, self._origin = surface.vertices, LocalOrigin.of(surface.vertices)
        self._rays = VerticalRays(self._origin.shift(surface.vertices)[surface.triangles])

    def tops(self, plan: Floats) -> Floats:
        """Return the elevation of the highest sheet at (n, 2) places, or NaN beyond the edge."""
        tops, corner = np.full(len(plan), np.nan), self._origin.corner
        for rows in chunks(len(plan), _TRIALS_PER_TASK):
            lines, heights, _ = _under_the_top(self._rays.crossings(plan[rows] - corner[:2]))
            tops[rows][lines[1::2]] = heights[1::2] + corner[2]
        return tops

    def elevations(self, points: Floats) -> Floats:
        """Return the elevation over or under each point; beyond the edge, the nearest vertex's."""
        tops = self.tops(points[:, :2])
        if (beyond := np.isnan(tops)).any():
            tops[beyond] = self._vertices[self._finder.query(points[beyond, :2])[1], 2]
        return tops

    @cached_property
    def _finder(self) -> cKDTree:
        return cKDTree(self._vertices[:, :2])


def soundings(surface: Mesh, low: Floats, high: Floats, count: int = 32) -> Floats:
    """Return points on the top of a surface, on a lattice between two corners of the map."""
    plan = np.stack(np.meshgrid(*np.linspace(low[:2], high[:2], count).T), axis=-1).reshape(-1, 2)
    points = np.column_stack([plan, Terrain(surface).tops(plan)])
    return points[np.isfinite(points[:, 2])]


def share_of_both(first: Floats, second: Floats, sides: tuple[str, str]) -> tuple[Floats, Floats]:
    """Return the share of each cell in both of two regions, and by how much that is in doubt.

    A side is "below" or "above" a surface, or else "". Two surfaces that do not cross inside a cell
    settle its share; between other regions, it is that of two that are unrelated.

    >>> roof, floor = np.array([0.75]), np.array([0.5])
    >>> share_of_both(roof, floor, ("below", "above"))[0], share_of_both(roof, floor, ("", ""))[0]
    (array([0.25]), array([0.375]))
    """
    least, most = np.maximum(first + second - 1, 0).round(9), np.minimum(first, second)
    if not all(sides):
        return first * second, most - least
    return most if sides[0] == sides[1] else least, np.zeros(len(first))


def _turns_to_face(solid: Mesh, grid: Grid) -> int:
    """Return how far to roll the grid's axes, so that lines cross a steep body, not graze it."""
    corners = grid.to_cells(solid.vertices)[solid.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.abs(normals).sum(axis=0)
    return 2 - int(areas.argmax()) if areas.max() > _STEEP * areas[2] else 0


def _by_winding(crossings: Crossings) -> Crossings:
    inside = np.cumsum(crossings.facing) != 0  # the sum is back at zero at the end of each line
    return crossings._replace(facing=np.diff(inside.astype(np.int64), prepend=0))


def _by_parity(crossings: Crossings) -> Crossings:
    return crossings._replace(facing=1 - 2 * (np.arange(len(crossings.lines)) % 2))


def _under_the_top(crossings: Crossings) -> Crossings:
    top = np.flatnonzero(np.diff(crossings.lines, append=-1))
    heights = np.column_stack([np.full(len(top), -np.inf), crossings.heights[top]]).ravel()
    return Crossings(np.repeat(crossings.lines[top], 2), heights, np.tile([1, -1], len(top)))


def _of_points(mesh: Mesh, points: Floats, region: Region) -> tuple[Floats, Floats]:
    """Return whether each point is in the region, and whether its line meets the surface."""
    origin = LocalOrigin.of(mesh.vertices)
    rays, local = VerticalRays(origin.shift(mesh.vertices)[mesh.triangles]), origin.shift(points)
    inside, covered = np.zeros(len(points)), np.zeros(len(points))

    def flag(chunk: slice) -> None:
        lines, heights, steps = region(rays.crossings(local[chunk, :2]))
        # A point on the surface, such as a collar on the topography, is inside.
        above = local[chunk, 2][lines] - heights
        passed = np.where(steps > 0, above >= 0, above > 0)
        inside[chunk] = np.bincount(lines, steps * passed, len(local[chunk])) > 0
        covered[chunk][lines] = 1.0

    run_tasks(flag, chunks(len(points), int(_TRIALS_PER_TASK / rays.crowding) + 1))
    return inside, covered


def _of_cells(mesh: Mesh, grid: Grid, subdivisions: int, region: Region) -> tuple[Floats, Floats]:
    """Return the share of each cell in the region, and of its lines that meet the surface."""
    (nx, ny, nz), per_column = grid.counts, subdivisions**2
    _LINES.check(nx * ny * per_column)
    Footprint(16).check(grid.size, grid.size)
    rays = VerticalRays(grid.to_cells(mesh.vertices).round(7)[mesh.triangles])
    footprint = (np.array(list(np.ndindex(subdivisions, subdivisions))) + 0.5) / subdivisions
    inside, covered = np.zeros((nz, nx * ny)), np.zeros(nx * ny)

    def flag(chunk: slice) -> None:
        count = chunk.stop - chunk.start
        positions = grid.indices(np.arange(chunk.start, chunk.stop))[:, None, :2] + footprint
        lines, heights, steps = region(rays.crossings(positions.reshape(-1, 2)))
        lengths = _lengths(lines // per_column, np.clip(heights, 0, nz), steps, (count, nz))
        inside[:, chunk] = np.abs(lengths.T / per_column).round(9)
        covered[chunk] = np.bincount(np.unique(lines) // per_column, minlength=count) / per_column

    run_tasks(flag, chunks(nx * ny, int(_TRIALS_PER_TASK / rays.crowding / per_column) + 1))
    return inside.ravel(), np.tile(covered, nz)


def _lengths(columns: Integers, heights: Floats, steps: Integers, shape: tuple[int, int]) -> Floats:
    """Sum the length inside each cell: a step counts in part in its own cell, and fully above."""
    layers, parts = np.divmod(heights, 1.0)
    changes = np.zeros((shape[0], shape[1] + 2))
    np.add.at(changes, (columns, layers.astype(np.int64)), steps * (1.0 - parts))
    np.add.at(changes, (columns, layers.astype(np.int64) + 1), steps * parts)
    return changes.cumsum(axis=1)[:, :-2]
