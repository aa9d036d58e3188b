"""Regular block models."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import limits
from gossan.algorithms.arrays import Array, Floats, Integers, Triple, as_points, as_triple
from gossan.algorithms.compiled import kernel
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.memory import Footprint

_UNROTATED = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
_VERTICAL = 1 - 1e-10  # the cosine of a tilt that is only rounding: a centimetre in 700 m


def grid_axes(angles: ArrayLike) -> Floats:
    """Return the x, y and z axes, as rows, of a grid whose y axis has these GSLIB angles."""
    major, left, up = axes_from_angles(angles)
    return np.array([-left, major, up]) + 0.0


@dataclass(frozen=True, init=False)
class Grid:
    """Equal cells, numbered with x fastest and z slowest, as in VTK and GSLIB.

    `origin` is the outer corner of the first cell; the rows of `axes` are the grid's x, y and
    z directions.
    """

    origin: Triple
    cell_size: Triple
    counts: tuple[int, int, int]
    axes: tuple[Triple, Triple, Triple]

    def __init__(
        self,
        origin: ArrayLike,
        cell_size: ArrayLike,
        counts: ArrayLike,
        axes: ArrayLike = _UNROTATED,
    ) -> None:
        limits.CELLS.check(math.prod(as_triple(counts)))
        object.__setattr__(self, "origin", as_triple(origin))
        object.__setattr__(self, "cell_size", as_triple(cell_size))
        object.__setattr__(self, "counts", tuple(int(count) for count in as_triple(counts)))
        object.__setattr__(self, "axes", tuple(as_triple(axis) for axis in np.asarray(axes)))
        if not all(0 < size < np.inf for size in self.cell_size):
            raise InputError(f"Cell sizes must be positive, not {self.cell_size}.")
        if min(self.counts) < 1:
            raise InputError(f"A grid needs a cell or more along each axis, not {self.counts}.")

    @classmethod
    def around(
        cls, points: ArrayLike, cell_size: ArrayLike, angles: ArrayLike = 0.0, margin: float = 0.0
    ) -> Grid:
        """Return the smallest grid centred on the points that holds them and a margin.

        Along an axis on which the points do not vary there is one cell, and no margin.
        """
        points = as_points(points)
        axes, size = grid_axes(as_triple(angles)), np.array(as_triple(cell_size))
        local = (points - points[0]) @ axes.T
        low, high = local.min(axis=0), local.max(axis=0)
        spans = np.where(high - low > 1e-6 * size, high - low + 2 * margin, 0.0)
        counts = np.floor(spans / size + 1e-6) + 1
        return cls(points[0] + (low + high - counts * size) / 2 @ axes, size, counts, axes)

    @property
    def size(self) -> int:
        """The number of cells."""
        return math.prod(self.counts)

    @property
    def shape(self) -> tuple[int, int, int]:
        """The NumPy shape of one value per cell: (nz, ny, nx)."""
        return self.counts[2], self.counts[1], self.counts[0]

    @property
    def cell_volume(self) -> float:
        """The volume of one cell."""
        return math.prod(self.cell_size)

    @property
    def steps(self) -> Floats:
        """The vectors, as rows, from a cell to the next along x, y and z."""
        return np.array(self.axes) * np.array(self.cell_size)[:, None]

    @property
    def upright(self) -> bool:
        """Whether the z axis points straight up, however the grid is turned in plan."""
        return self.axes[2][2] > _VERTICAL

    @property
    def is_map(self) -> bool:
        """Whether the cells are one level layer."""
        return self.counts[2] == 1 and abs(self.axes[2][2]) > _VERTICAL

    def to_world(self, positions: ArrayLike) -> Floats:
        """Return the coordinates of (n, 3) positions counted in cells from the origin."""
        return np.asarray(positions, dtype=np.float64) @ self.steps + self.origin

    def to_cells(self, points: ArrayLike) -> Floats:
        """Return the positions of points, counted in cells from the origin."""
        return (as_points(points) - self.origin) @ np.array(self.axes).T / self.cell_size

    def indices(self, cells: Array) -> Integers:
        """Return the (i, j, k) of numbered cells."""
        return np.column_stack(np.unravel_index(cells, self.shape)[::-1])

    def centers(self, cells: Array | None = None) -> Floats:
        """Return the centres of numbered cells, or of all."""
        if cells is None:
            Footprint(32).check(self.size, self.size)
        cells = np.arange(self.size) if cells is None else np.require(cells, np.int64, ["C", "W"])
        return _centers(cells, self.counts, self.steps, self.origin)

    def corners(self) -> Floats:
        """Return the eight corners of the whole grid."""
        return self.to_world(np.array(list(np.ndindex(2, 2, 2))) * self.counts)

    def locate(self, points: ArrayLike) -> Integers:
        """Return the cell that holds each point, or -1 outside the grid."""
        # Rounding first puts a point on a face in the same cell at UTM coordinates as near zero.
        index = np.floor(self.to_cells(points).round(7)).astype(np.int64)
        inside = ((index >= 0) & (index < self.counts)).all(axis=1)
        nx, ny, _ = self.counts
        return np.where(inside, index @ np.array([1, nx, nx * ny]), -1)

    def leveled(self, points: Floats) -> Floats:
        """Return the points; 2-D ones are moved into a map's one layer, wherever that lies."""
        if not self.is_map or (points[:, 2] != points[:1, 2]).any():
            return points
        return np.column_stack([points[:, :2], np.full(len(points), self.corners()[:, 2].mean())])

    def discretization(self, counts: ArrayLike) -> Floats:
        """Return the offsets from a cell's centre to the centres of its equal parts."""
        parts = Grid(0.0, np.divide(self.cell_size, as_triple(counts)), counts, self.axes)
        return parts.centers() - self.steps.sum(axis=0) / 2


@kernel
def _centers(
    cells: Integers, counts: tuple[int, int, int], steps: Floats, origin: Triple
) -> Floats:
    centers = np.empty((len(cells), 3))
    for at in range(len(cells)):
        row, i = divmod(cells[at], counts[0])
        k, j = divmod(row, counts[1])
        x, y, z = i + 0.5, j + 0.5, k + 0.5
        for axis in range(3):
            offset = x * steps[0, axis] + y * steps[1, axis] + z * steps[2, axis]
            centers[at, axis] = offset + origin[axis]
    return centers
