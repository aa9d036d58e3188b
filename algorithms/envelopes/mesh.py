"""Triangulated surfaces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin

_LARGEST_PATCH = 0.001  # of the area of the surface


@dataclass(frozen=True, eq=False)
class Mesh:
    """Vertices, and triangles as rows of their numbers."""

    vertices: Floats
    triangles: Integers

    @classmethod
    def welded(cls, vertices: ArrayLike, triangles: ArrayLike) -> Mesh:
        """Merge vertices that coincide, as an STL's do, and drop the triangles that collapse."""
        points, corners = as_points(vertices, "vertices"), np.reshape(triangles, (-1, 3))
        if not len(corners):
            raise InputError("The surface has no triangles.")
        local = LocalOrigin.of(points).shift(points)
        _, first, merged = np.unique(local, axis=0, return_index=True, return_inverse=True)
        corners = merged.ravel()[corners]
        return cls(points[first], corners[(corners != np.roll(corners, 1, axis=1)).all(axis=1)])

    def closed(self) -> Mesh:
        """Return the surface with its pinholes patched; refuse one that is plainly open."""
        edges, uses, balance = self._edges
        gaps = np.where(balance[:, None] > 0, edges[:, ::-1], edges)[uses % 2 == 1]
        if not len(gaps):
            return self
        count = len(self.vertices)
        graph = coo_matrix((np.ones(len(gaps)), tuple(gaps.T)), (count, count))
        rims = connected_components(graph, directed=False)[1][gaps[:, 0]]
        _, holes, sizes = np.unique(rims, return_inverse=True, return_counts=True)
        sums = [np.bincount(holes, axis) for axis in self.vertices[gaps].mean(axis=1).T]
        centers = np.column_stack(sums) / sizes[:, None]
        patches = Mesh(np.vstack([self.vertices, centers]), np.c_[gaps, count + holes])
        x, y, z = centers[sizes.argmax()]
        found = f"{len(gaps):,} open edges, around ({x:.1f}, {y:.1f}, {z:.1f}) for one"
        if patches.area > _LARGEST_PATCH * self.area:
            raise InputError(
                f"The surface is not closed: it has {found}. Close it, or use Flag Below for "
                "topography."
            )
        feedback.warn(f"The surface has {found}. An area of {patches.area:.3g} was patched.")
        return Mesh(patches.vertices, np.vstack([self.triangles, patches.triangles]))

    @property
    def area(self) -> float:
        """The area of all triangles."""
        first, second, third = self.vertices[self.triangles.T]
        return float(np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2)

    @property
    def oriented(self) -> bool:
        """Whether the surface is closed, with neighbouring triangles facing the same way."""
        return not self._edges[2].any()

    @property
    def rim(self) -> Integers:
        """The edges that only one triangle has, as (n, 2) vertex numbers."""
        edges, uses, _ = self._edges
        return edges[uses == 1]

    @property
    def volume(self) -> float:
        """The volume within an oriented surface: positive if its triangles face outward."""
        return float(np.linalg.det((self.vertices - self.vertices[0])[self.triangles]).sum() / 6)

    @cached_property
    def _edges(self) -> tuple[Integers, Integers, Floats]:
        """The distinct edges, how often each is used, and how much more often one way."""
        tails, heads = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        count = np.int64(len(self.vertices))
        keys = np.minimum(tails, heads) * count + np.maximum(tails, heads)
        keys, which, uses = np.unique(keys, return_inverse=True, return_counts=True)
        balance = np.bincount(which, np.sign(heads - tails))
        return np.column_stack(np.divmod(keys, count)), uses, balance
