"""The reference surface of an unfolding, as evenly spaced nodes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.spatial import KDTree

from gossan.algorithms import feedback, limits
from gossan.algorithms.anisotropy.pca import sheet_field
from gossan.algorithms.arrays import Booleans, Floats, Integers, as_points
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.grid_recovery import grid_through
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.unfolding.skeleton import mid_surface

NODES = 5_000
_LEAST_NODES = 12
_STRAYS = 0.05  # the share of a body's blocks that may lie apart from it
_SLENDER = 1.5  # the least width of a sheet, in thicknesses
_NODES_PER_THICKNESS = 4
_SMOOTHING_NEIGHBORS, _SMOOTHING_PASSES = 16, 2
_RIBBON = np.arange(-2, 3)  # the rows of nodes that turn a section's centre line into a surface
_CELLS = limits.Limit("cells around the body", 200_000_000, "Use larger blocks, or give a Surface.")
_ROUNDED = (
    "The body is rounded or rod-like, not tabular: it is {:.3g} thick and only about {:.3g} wide, "
    "so it has no mid-surface to unfold. Use local anisotropy, or give a Surface."
)


@dataclass(frozen=True, eq=False)
class Reference:
    """Nodes on a surface, about `spacing` apart.

    `thickness` is that of the body, if the surface is its middle. A body with one layer of
    blocks is a folded band in a plane, and `section` is then that plane's normal.
    """

    nodes: Floats
    spacing: float
    thickness: float = 0.0
    section: Floats | None = None

    def __post_init__(self) -> None:
        if len(self.nodes) < _LEAST_NODES:
            raise InputError(
                f"The reference surface has only {len(self.nodes)} nodes. Use smaller blocks, or "
                "give a Surface with more points."
            )

    @classmethod
    def of_points(cls, points: ArrayLike, count: int = NODES) -> Reference:
        """Take points that cover a surface, merging them where they are crowded."""
        points = as_points(points)
        spacing = _usual_gap(points)
        while len(nodes := _merged(points, spacing)) > count:
            spacing *= 1.05 * math.sqrt(len(nodes) / count)
        return cls(nodes, spacing)

    @classmethod
    def of_mesh(cls, mesh: Mesh, count: int = NODES) -> Reference:
        """Cover triangles of any size and shape with nodes."""
        if not mesh.area:
            raise InputError("The Surface has no area.")
        spacing = math.sqrt(mesh.area / count)
        return cls(_merged(_covering(mesh.vertices[mesh.triangles], spacing), spacing), spacing)

    @classmethod
    def of_blocks(cls, grid: Grid, cells: Integers, count: int = NODES) -> Reference:
        """Find the smoothed mid-surface of a body, which must be tabular and in one piece."""
        grid, solid = _main_piece(*_boxed(grid, cells))
        spans = np.array(grid.counts) > 1
        sizes = np.array(grid.cell_size)[spans]
        thickness = _thickness(solid.squeeze(), sizes[::-1])
        reach = solid.sum() * sizes.prod() / thickness  # the sheet's area, or the band's length
        width = reach if len(sizes) < 3 else math.sqrt(reach)
        if width < _SLENDER * thickness:
            raise InputError(_ROUNDED.format(thickness, width))
        spacing = max(sizes.max(), thickness / _NODES_PER_THICKNESS, width / math.sqrt(count))
        nodes = _merged(mid_surface(grid, solid), spacing)
        section = None if spans.all() else np.array(grid.axes[np.argmin(spans)])
        if section is not None:
            nodes = np.vstack([nodes + row * spacing * section for row in _RIBBON])
        if len(nodes) < _LEAST_NODES or np.linalg.matrix_rank(nodes - nodes[0], 0.1 * spacing) < 2:
            raise InputError(_ROUNDED.format(thickness, min(width, thickness)))
        return cls(_smoothed(nodes), spacing, thickness, section)

    @classmethod
    def of_centers(cls, centers: ArrayLike, count: int = NODES) -> Reference:
        """Find the mid-surface of a body given by the centres of its blocks or sub-blocks."""
        centers = as_points(centers)
        try:
            grid, cells = grid_through(centers)
        except InputError:
            grid = Grid.around(centers, _usual_gap(centers, neighbor=8, share=0.95))
            cells = np.unique(grid.locate(centers))
            feedback.note(
                f"The body's points are not on a grid, and were put in cells of "
                f"{grid.cell_size[0]:.3g} to find its mid-surface."
            )
        return cls.of_blocks(grid, cells[cells >= 0], count)

    def require_sheet(self, flat: Floats) -> None:
        """Refuse a body whose mid-surface, at these flat positions, is a narrow strip."""
        width = math.sqrt(12 * max(np.linalg.eigvalsh(np.cov(flat.T))[0], 0.0))
        if width < 0.75 * self.thickness and self.section is None:
            raise InputError(_ROUNDED.format(self.thickness, max(width, self.thickness)))


def _boxed(grid: Grid, cells: Integers) -> tuple[Grid, Booleans]:
    """Return the part of a grid that holds the cells, and a flag for each of its own."""
    if len(cells) < _LEAST_NODES:
        raise InputError(f"The body has only {len(cells)} blocks. Check its mask.")
    indices = grid.indices(cells)
    low, counts = indices.min(axis=0), np.ptp(indices, axis=0) + 1
    _CELLS.check(counts.prod(dtype=float))
    box = Grid(grid.to_world(low), grid.cell_size, counts, grid.axes)
    solid = np.zeros(box.shape, dtype=bool)
    solid[tuple((indices - low).T[::-1])] = True
    return box, solid


def _main_piece(grid: Grid, solid: Booleans) -> tuple[Grid, Booleans]:
    pieces, count = ndimage.label(solid, np.ones((3, 3, 3)))
    sizes = np.bincount(pieces[solid])
    strays = sizes.sum() - sizes.max()
    if strays > _STRAYS * sizes.sum():
        x, y, z = grid.centers(np.flatnonzero(pieces == np.argsort(sizes)[-2])).mean(axis=0)
        raise InputError(
            f"The body is disconnected: it has {count:,} pieces, and the largest holds "
            f"{sizes.max() / sizes.sum():.0%} of its blocks. The next is around ({x:.0f}, {y:.0f}, "
            f"{z:.0f}). Unfold each piece by itself, or give a Surface that runs through them all."
        )
    if strays:
        feedback.warn(
            f"{strays:,} blocks are disconnected from the body. They follow the mid-surface of "
            "the rest."
        )
    return grid, pieces == sizes.argmax()


def _thickness(solid: Booleans, sizes: Floats) -> float:
    """Return the diameter of the largest ball that fits in the body."""
    return 2 * float(ndimage.distance_transform_edt(np.pad(solid, 1), sizes).max()) - sizes.min()


def _usual_gap(points: Floats, neighbor: int = 3, share: float = 0.5) -> float:
    distinct = np.unique(LocalOrigin.of(points).shift(points), axis=0)
    if len(distinct) < _LEAST_NODES:
        raise InputError(f"{len(distinct)} distinct points are too few to give a surface.")
    probes = distinct[:: len(distinct) // NODES + 1]
    return float(np.quantile(KDTree(distinct).query(probes, k=[neighbor + 1])[0], share))


def _merged(points: Floats, spacing: float) -> Floats:
    """Return the mean of the points in each cube of a lattice."""
    origin = LocalOrigin.of(points)
    local = origin.shift(points)
    cubes = np.floor(local / spacing + 0.499).astype(np.int64)  # no border on a block's centre
    groups = np.unique(cubes, axis=0, return_inverse=True)[1].ravel()
    sums = np.column_stack([np.bincount(groups, axis) for axis in local.T])
    return origin.corner + sums / np.bincount(groups)[:, None]


def _covering(corners: Floats, spacing: float) -> Floats:
    """Return points all over (n, 3, 3) triangles, by halving the longest sides until short."""
    found = []
    while len(corners):
        sides = np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)
        small = sides.max(axis=1) <= spacing
        found.append(corners[small].mean(axis=1))
        order = (sides[~small].argmax(axis=1)[:, None] + np.arange(3)) % 3
        start, end, apex = np.take_along_axis(corners[~small], order[..., None], 1).swapaxes(0, 1)
        middle = (start + end) / 2
        corners = np.vstack([np.stack([tip, middle, apex], axis=1) for tip in (start, end)])
    return np.vstack(found)


def _smoothed(nodes: Floats) -> Floats:
    """Move each node onto the plane of its neighbours, which irons out the blocks' steps."""
    search = Search(max_neighbors=_SMOOTHING_NEIGHBORS)
    for _ in range(_SMOOTHING_PASSES):
        normals = sheet_field(nodes, _SMOOTHING_NEIGHBORS).frames(nodes)[:, 2]
        offsets = (nodes[NeighborSearch(nodes, search).find(nodes)] - nodes[:, None]).mean(axis=1)
        nodes = nodes + normals * (offsets * normals).sum(axis=1, keepdims=True)
    return nodes
