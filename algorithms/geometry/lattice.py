"""Every so many cells of a grid, from which a smooth function is interpolated."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.threads import chunks, run_tasks

_CELLS_PER_TASK = 1 << 19


@dataclass(frozen=True, eq=False)
class Lattice:
    """Nodes at these `strides`, from the cell `first`, which lies before the grid."""

    grid: Grid
    strides: Integers
    first: Integers

    @classmethod
    def through(cls, anchor: Floats, grid: Grid, strides: Integers) -> Lattice:
        """Return the lattice that has a node in the cell of a point, and so suits any piece."""
        cell = np.floor(grid.to_cells([anchor])[0].round(6)).astype(np.int64)
        return cls(grid, strides, -(-cell % strides) - strides)

    @property
    def nodes(self) -> Grid:
        """The grid whose cell centres are the nodes. Two lie beyond each end."""
        grid, strides = self.grid, self.strides
        counts = (np.array(grid.counts) - 1 - self.first) // strides + 3
        corner = grid.to_world(self.first + 0.5 - strides / 2)
        return Grid(corner, grid.cell_size * strides, counts, grid.axes)

    def near(self, points: Floats, reach: Floats) -> Booleans:
        """Return the cells within `reach` cells of a point on each axis, and a stride at least."""
        margin = np.maximum(np.ceil(reach / self.strides), 1).astype(np.int64)
        boxes = np.zeros(np.add(self.nodes.counts, 2 * margin), bool)
        cells = np.floor(self.grid.to_cells(points).round(6)).astype(np.int64)
        held = (cells - self.first) // self.strides + margin
        boxes[tuple(held[((held >= 0) & (held < boxes.shape)).all(axis=1)].T)] = True
        x, y, z = (each.astype(np.int64) + own for each, own in zip(self._positions(), margin))
        return np.ravel(ndimage.maximum_filter(boxes, 2 * margin + 1).T[z][:, y][:, :, x])

    def add_to(self, values: Floats, at_nodes: Floats) -> None:
        """Add to the value of each cell what cubics through the nodes give there."""
        (x, y, z), cells = map(_cubics, self._positions()), values.reshape(self.grid.shape)
        coarse = at_nodes.reshape(self.nodes.shape)
        layers = chunks(len(z), 1 + _CELLS_PER_TASK // (len(x) * len(y)))
        run_tasks(lambda part: _add_between(coarse, x, y, z[part], cells[part]), layers)

    def _positions(self) -> list[Floats]:
        axes = zip(self.grid.counts, self.first, self.strides)
        return [(np.arange(count) - first) / stride for count, first, stride in axes]


def _cubics(positions: Floats) -> Floats:
    """Return rows of Lagrange's weights for four nodes, and then the number of the first."""
    nodes, t = np.divmod(positions, 1)
    a, b, c = t + 1, t - 1, t - 2
    return np.column_stack(
        [-t * b * c / 6, a * b * c / 2, -a * t * c / 2, a * t * b / 6, nodes - 1]
    )


@kernel
def _add_between(coarse: Floats, x: Floats, y: Floats, z: Floats, cells: Floats) -> None:
    _, lines, width = coarse.shape
    plane, rows = np.empty((lines, width)), np.empty((lines, len(x)))
    for k in range(len(z)):
        a, b, c, d, level = _taps(z, k)
        for line in range(lines):
            for node in range(width):
                lower = a * coarse[level, line, node] + b * coarse[level + 1, line, node]
                plane[line, node] = (
                    lower + c * coarse[level + 2, line, node] + d * coarse[level + 3, line, node]
                )
        for i in range(len(x)):
            a, b, c, d, node = _taps(x, i)
            for line in range(lines):
                lower = a * plane[line, node] + b * plane[line, node + 1]
                rows[line, i] = lower + c * plane[line, node + 2] + d * plane[line, node + 3]
        for j in range(len(y)):
            a, b, c, d, line = _taps(y, j)
            for i in range(len(x)):
                lower = a * rows[line, i] + b * rows[line + 1, i]
                cells[k, j, i] += lower + c * rows[line + 2, i] + d * rows[line + 3, i]


@inline
def _taps(cubics: Floats, at: int) -> tuple[float, float, float, float, int]:
    return cubics[at, 0], cubics[at, 1], cubics[at, 2], cubics[at, 3], int(cubics[at, 4])
