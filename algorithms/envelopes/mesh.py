"""Triangulated surfaces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin

_LARGEST_PATCH = 0.001  # of the area of the surface
_WIDEST_CRACK = 0.01  # of the shortest open edge at a vertex
_FEW_REVERSED = 0.25  # of a sheet's triangles; with more, which side is out is anyone's guess


@dataclass(frozen=True, eq=False)
class Mesh:
    """Vertices, and triangles as rows of their numbers."""

    vertices: Floats
    triangles: Integers

    @classmethod
    def welded(cls, vertices: ArrayLike, triangles: ArrayLike) -> Mesh:
        """Merge vertices that coincide, as an STL's do, and drop the triangles that collapse."""
        points, corners = as_points(vertices, "vertices"), np.reshape(triangles, (-1, 3))
        if len(corners):
            points, numbers = distinct_vertices(points)
            corners = _uncollapsed(numbers[corners])
        if not len(corners):
            raise InputError("The surface has no triangles.")
        return cls(points, corners)

    def distinct(self) -> Mesh:
        """Return the surface with only the first of triangles that have the same corners."""
        firsts, _ = self._copies
        if len(firsts) == len(self.triangles):
            return self
        feedback.note(f"{len(self.triangles) - len(firsts):,} repeated triangles were dropped.")
        return Mesh(self.vertices, self.triangles[firsts])

    def closed(self) -> Mesh:
        """Return the surface as the skin of a solid; refuse one that is plainly open.

        Cracks are stitched, repeated triangles and the walls that solids share are dropped,
        pinholes are patched, and stray triangles are turned to face as their neighbours do.
        """
        return self._stitched()._without_repeats()._patched()._aligned()

    @property
    def area(self) -> float:
        """The area of all triangles."""
        first, second, third = self.vertices[self.triangles.T]
        return float(np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2)

    @property
    def oriented(self) -> bool:
        """Whether the surface is closed, with neighbouring triangles facing the same way."""
        return not self._edges.balance.any()

    @property
    def parts(self) -> Integers:
        """A number for each vertex, which those that triangles join share."""
        return _components(
            len(self.vertices), self.triangles[:, :2].ravel(), self.triangles[:, 1:].ravel()
        )

    @property
    def rim(self) -> Integers:
        """The edges that only one triangle has, as (n, 2) vertex numbers."""
        return self._edges.ends[self._edges.uses == 1]

    @property
    def volume(self) -> float:
        """The volume within an oriented surface: positive if its triangles face outward."""
        return float(np.linalg.det((self.vertices - self.vertices[0])[self.triangles]).sum() / 6)

    def _stitched(self) -> Mesh:
        """Merge vertices of the rim that only rounding has set apart."""
        if not len(rim := self.rim):
            return self
        lengths = np.linalg.norm(np.subtract(*self.vertices[rim.T]), axis=1)
        shortest = np.full(len(self.vertices), np.inf)
        np.minimum.at(shortest, rim, lengths[:, None])
        loose = np.unique(rim)
        points = self.vertices[loose]
        near = cKDTree(points).query_ball_point(points, _WIDEST_CRACK * shortest[loose])
        links = np.repeat(loose, list(map(len, near))), loose[np.concatenate(near)]
        groups = _components(len(self.vertices), *links)
        kept = np.unique(groups, return_index=True)[1][groups]
        mesh = Mesh(self.vertices, _uncollapsed(kept[self.triangles]))
        if len(mesh.rim) >= len(rim):
            return self
        widest = np.linalg.norm(self.vertices[kept] - self.vertices, axis=1).max()
        feedback.warn(f"The surface has cracks up to {widest:.3g} wide, which were closed.")
        return mesh

    def _without_repeats(self) -> Mesh:
        """Keep one copy of each triangle, and none of a wall that two solids each have."""
        mesh = self.distinct()
        if mesh is self:
            return self
        edges = mesh._edges
        sheets = _components(len(mesh.triangles), *(edges.facing_sides // 3))
        layers = np.full(sheets.max() + 1, len(self.triangles))
        np.minimum.at(layers, sheets, self._copies[1])
        # Where an odd number of sheets meet, the wall is the one that was given most often.
        sides = np.flatnonzero(((edges.uses > 1) & (edges.uses % 2 == 1))[edges.of_side])
        meeting, junctions = sheets[sides // 3], edges.of_side[sides]
        most = np.zeros(len(edges.uses), np.int64)
        np.maximum.at(most, junctions, layers[meeting])
        leads = layers[meeting] == most[junctions]
        walls = meeting[leads & (np.bincount(junctions, leads)[junctions] == 1)]
        return Mesh(mesh.vertices, mesh.triangles[~np.isin(sheets, walls)])

    def _patched(self) -> Mesh:
        edges = self._edges
        odd = edges.uses % 2 == 1
        gaps = np.where(edges.balance[:, None] > 0, edges.ends[:, ::-1], edges.ends)[odd]
        if not len(gaps):
            return self
        count = len(self.vertices)
        rims = _components(count, *gaps.T)[gaps[:, 0]]
        _, holes, sizes = np.unique(rims, return_inverse=True, return_counts=True)
        sums = [np.bincount(holes, axis) for axis in self.vertices[gaps].mean(axis=1).T]
        centers = np.column_stack(sums) / sizes[:, None]
        patches = Mesh(np.vstack([self.vertices, centers]), np.c_[gaps, count + holes])
        x, y, z = centers[sizes.argmax()]
        is_open = (edges.uses == 1).any()
        kind = "open edges" if is_open else "edges at which three faces meet"
        found = f"{len(gaps):,} {kind}, around ({x:.1f}, {y:.1f}, {z:.1f}) for one"
        if patches.area > _LARGEST_PATCH * self.area:
            raise InputError(
                f"The surface is not closed: it has {found}. Close it, or use Flag Below for "
                "topography."
                if is_open
                else f"The surface has {found}. Delete the inner wall or the doubled face there."
            )
        feedback.warn(f"The surface has {found}. An area of {patches.area:.3g} was patched.")
        return Mesh(patches.vertices, np.vstack([self.triangles, patches.triangles]))

    def _aligned(self) -> Mesh:
        """Turn the few triangles of each sheet that face against the rest."""
        if self.oriented:
            return self
        count, edges = len(self.triangles), self._edges
        first, second = edges.facing_sides
        # Triangle t is node t, and turned over it is node t + count. Linked nodes face alike.
        turn = count * (edges.balance[edges.of_side[first]] != 0)
        tails, heads = first // 3, second // 3
        faces = _components(
            2 * count, np.r_[tails, tails + count], np.r_[heads + turn, heads + count - turn]
        )
        votes = np.bincount(faces[:count], minlength=faces.max() + 1)
        alike, against = votes[faces[:count]], votes[faces[count:]]
        stray = alike <= _FEW_REVERSED * (alike + against)
        return Mesh(
            self.vertices, np.where(stray[:, None], self.triangles[:, ::-1], self.triangles)
        )

    @cached_property
    def _copies(self) -> tuple[Integers, Integers]:
        """The first of each set of triangles with the same corners, and how many the set has."""
        _, firsts, counts = np.unique(
            np.sort(self.triangles), axis=0, return_index=True, return_counts=True
        )
        return np.sort(firsts), counts[np.argsort(firsts)]

    @cached_property
    def _edges(self) -> _Edges:
        tails, heads = self.triangles.ravel(), np.roll(self.triangles, -1, axis=1).ravel()
        count = np.int64(len(self.vertices))
        keys = np.minimum(tails, heads) * count + np.maximum(tails, heads)
        keys, which, uses = np.unique(keys, return_inverse=True, return_counts=True)
        balance = np.bincount(which, np.sign(heads - tails))
        return _Edges(np.column_stack(np.divmod(keys, count)), uses, balance, which)


@dataclass(frozen=True, eq=False)
class _Edges:
    """The distinct edges of a mesh. Side 3t + k is the kth side of triangle t."""

    ends: Integers
    uses: Integers
    balance: Floats  # how much more often an edge is run one way than the other
    of_side: Integers

    @property
    def facing_sides(self) -> Integers:
        """The (2, n) sides along the edges that join just two triangles, into sheets."""
        order = np.argsort(self.of_side, kind="stable")
        return order[self.uses[self.of_side[order]] == 2].reshape(-1, 2).T


def distinct_vertices(points: Floats) -> tuple[Floats, Integers]:
    """Return the points without those that coincide, and the new number of each old one."""
    local = LocalOrigin.of(points).shift(points)
    _, first, merged = np.unique(local, axis=0, return_index=True, return_inverse=True)
    return points[first], merged.ravel()


def _uncollapsed(triangles: Integers) -> Integers:
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]


def _components(count: int, tails: Integers, heads: Integers) -> Integers:
    """Label `count` nodes by the connected part of the graph that each is in."""
    graph = coo_matrix((np.ones(len(tails)), (tails, heads)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1])
