"""The faces between the regions into which some fields divide a box.

Each cell of a lattice is cut into six tetrahedra, in which every field is a plane. The planes are
cut by each other, and the pieces with different regions on their two sides are kept. So regions
share their faces exactly, edges are sharp, and a body thinner than a cell stays whole.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple, Union

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.streams import mix
from gossan.algorithms.threads import run_tasks

# Kuhn's tetrahedra, which match from cell to cell, by the bits of their corners' steps in x, y, z.
_TETRAHEDRA = np.array([np.cumsum([0, *order]) for order in permutations((1, 2, 4))])
_MOST_PLANES = 58  # in a tetrahedron: with its four faces, the bits of an integer
_CLEAR_OF_NODES = 0.002  # cells
_APART = 1e-7  # cells: how far fields are set apart, so that no two coincide
_LEAF = -2  # a branch to region r is stored as this less r


@dataclass(frozen=True, eq=False)
class Fork:
    """A field, shaped (z, y, x), and what lies where it is positive and elsewhere."""

    values: Floats
    positive: Branch
    otherwise: Branch


Branch = Union[Fork, int]  # a further division, or a region; `MISSING` is outside them all


class Faces(NamedTuple):
    """Triangles, with the (n, 2) regions that they face away from and toward."""

    vertices: Floats
    triangles: Integers
    sides: Integers

    def contacts(self) -> Faces:
        """Return the faces between two regions, each facing away from the lower-numbered."""
        both = self._both_ways()
        return both._only((both.sides[:, 0] != MISSING) & (both.sides[:, 0] < both.sides[:, 1]))

    def solids(self) -> Faces:
        """Return a closed surface, with vertices of its own, around each region."""
        both = self._both_ways()
        rows = np.argsort(both.sides[:, 0], kind="stable")
        return both._only(rows[both.sides[rows, 0] != MISSING])

    def _both_ways(self) -> Faces:
        triangles = np.vstack([self.triangles, self.triangles[:, ::-1]])
        return Faces(self.vertices, triangles, np.vstack([self.sides, self.sides[:, ::-1]]))

    def _only(self, rows: Integers | Booleans) -> Faces:
        count, sides = max(len(self.vertices), 1), self.sides[rows]
        used, corners = np.unique(self.triangles[rows] + count * sides[:, :1], return_inverse=True)
        return Faces(self.vertices[used % count], corners.reshape(-1, 3), sides)


def partition(root: Branch, stations: Sequence[Floats]) -> Faces:
    """Return the faces, given the positions of the lattice's nodes along x, y and z.

    >>> heights = np.array([-0.25, 0.75])[:, None, None] + np.zeros((2, 2, 2))
    >>> faces = partition(Fork(heights, 0, 1), [np.arange(2.0)] * 3).contacts()
    >>> np.unique(faces.vertices[:, 2].round(4)).tolist()
    [0.25]
    """
    forks: list[Fork] = []
    rules: list[tuple[int, int]] = []

    def number(branch: Branch) -> int:
        if not isinstance(branch, Fork):
            return _LEAF - branch
        if branch not in forks:
            rules.append((number(branch.positive), number(branch.otherwise)))
            forks.append(branch)
        return forks.index(branch)

    first, (x, y, z) = number(root), (np.array(each, np.float64) for each in stations)
    fields = np.empty((len(forks), len(z), len(y), len(x)), np.float32)
    for field, fork in zip(fields, forks):
        field[:] = _in_cells(fork.values)
    tree = np.array(rules, np.int64).reshape(-1, 2)

    def layer(level: int) -> tuple[Floats, Integers, Integers]:
        room = 8 * len(x) * len(y)
        while True:
            out = np.empty((room, 3, 3)), np.empty((room, 3), np.uint64), np.empty((room, 2), int)
            if (count := _layer(fields, tree, first, (x, y, z), level, out)) <= room:
                return out[0][:count].copy(), out[1][:count].copy(), out[2][:count].copy()
            room = count

    corners, keys, sides = map(np.concatenate, zip(*run_tasks(layer, range(len(z) - 1))))
    _, firsts, triangles = np.unique(keys, return_index=True, return_inverse=True)
    return Faces(corners.reshape(-1, 3)[firsts], triangles.reshape(-1, 3), sides.astype(np.int64))


def _in_cells(values: Floats) -> Floats:
    """Return a field over its usual change across a cell, and clear of zero."""
    steps = [np.abs(np.diff(values, axis=a))[np.diff(values > 0, axis=a)] for a in range(3)]
    usual = np.median(np.concatenate(steps)) if any(map(len, steps)) else 1.0
    return np.maximum(np.abs(values) / usual, _CLEAR_OF_NODES) * np.where(values > 0, 1, -1)


class _Work(NamedTuple):
    """One tetrahedron, and a stack of the polygons in it that are still to be cut."""

    places: Floats  # of its corners
    nodes: Integers
    above: Booleans  # for each field, the side that is being looked at
    planes: Integers  # the fields that cross it
    heights: Floats  # their values at its corners
    weights: Floats  # of its corners, in each polygon's vertices
    on: Integers  # bits for the three faces or planes that meet at each vertex
    polygons: Integers  # each one's count of vertices, next plane, and bits for its sides


@kernel
def _layer(
    fields: Floats,
    tree: Integers,
    root: int,
    stations: tuple[Floats, Floats, Floats],
    level: int,
    out: tuple[Floats, Integers, Integers],
) -> int:
    """Store as many of a layer's triangles as there is room for, and return their number."""
    count, depth, height, width = fields.shape
    most = _MOST_PLANES + 4
    work = _Work(
        np.empty((4, 3)),
        np.empty(4, np.int64),
        np.empty(count, np.bool_),
        np.empty(most, np.int64),
        np.empty((most, 4)),
        np.empty((most + 1, most, 4)),
        np.empty((most + 1, most), np.int64),
        np.empty((most + 1, 3), np.int64),
    )
    values, last, stored = fields.reshape(count, depth * height * width), (width, height, depth), 0
    for j in range(height - 1):
        for i in range(width - 1):
            on_box = min(i, j, level, width - 2 - i, height - 2 - j, depth - 2 - level) == 0
            if not on_box and _is_one_region(fields, tree, root, level, j, i):
                continue
            for corners in _TETRAHEDRA:
                walls = np.zeros(4, np.int64)  # bits for the sides of the box that each is on
                for at in range(4):
                    step = corners[at]
                    index = i + (step & 1), j + (step >> 1 & 1), level + (step >> 2)
                    work.nodes[at] = index[0] + width * (index[1] + height * index[2])
                    for axis in range(3):
                        work.places[at, axis] = stations[axis][index[axis]]
                        ends = (index[axis] == 0) + 2 * (index[axis] == last[axis] - 1)
                        walls[at] |= ends << 2 * axis
                planes = _find_planes(values, work)
                for cut in range(-4, planes):
                    if cut >= 0:
                        _start_on_plane(work, cut)
                    elif walls[(cut + 1) % 4] & walls[(cut + 2) % 4] & walls[(cut + 3) % 4]:
                        _start_on_face(work, cut + 4)
                    else:
                        continue
                    stored = _keep_pieces(work, planes, cut, tree, root, out, stored)
    return stored


@inline
def _is_one_region(fields: Floats, tree: Integers, rule: int, k: int, j: int, i: int) -> bool:
    while rule >= 0:
        above = 0
        for step in range(8):
            above += fields[rule, k + (step >> 2), j + (step >> 1 & 1), i + (step & 1)] > 0
        if 0 < above < 8:
            return False
        rule = tree[rule, 0 if above else 1]
    return True


@inline
def _find_planes(values: Floats, work: _Work) -> int:
    planes = 0
    for field in range(len(values)):
        above = 0
        for at in range(4):
            value = values[field, work.nodes[at]]
            work.heights[planes, at] = value + _APART * np.sqrt(field + 2.0)
            above += value > 0
        work.above[field] = above > 2
        if 0 < above < 4 and planes < _MOST_PLANES:
            work.planes[planes] = field
            planes += 1
    return planes


@kernel
def _start_on_plane(work: _Work, plane: int) -> None:
    """Begin the stack with the triangle or quadrilateral that a plane cuts, facing up its field."""
    heights, count, top = work.heights[plane], 0, 0
    for high in range(4):
        if heights[high] <= 0:
            continue
        for low in range(3, -1, -1) if count else range(0, 4, 1):  # so as to go round
            if heights[low] <= 0:
                share = heights[low] / (heights[low] - heights[high])
                work.weights[0, count] = 0.0
                work.weights[0, count, high], work.weights[0, count, low] = share, 1 - share
                work.on[0, count] = (15 ^ (1 << high) ^ (1 << low)) | (16 << plane)
                count, top = count + 1, high
    _face_toward(work, count, top)


@kernel
def _start_on_face(work: _Work, opposite: int) -> None:
    """Begin the stack with a face of the tetrahedron, facing inward."""
    for at in range(3):
        corner = (opposite + 1 + at) % 4
        work.weights[0, at] = 0.0
        work.weights[0, at, corner], work.on[0, at] = 1.0, 15 ^ (1 << corner)
    _face_toward(work, 3, opposite)


@inline
def _face_toward(work: _Work, count: int, corner: int) -> None:
    x, y, z = _place(work, 0, 0)
    a, b, c = _place(work, 0, 1), _place(work, 0, 2), work.places[corner]
    volume = (
        (c[0] - x) * ((a[1] - y) * (b[2] - z) - (a[2] - z) * (b[1] - y))
        + (c[1] - y) * ((a[2] - z) * (b[0] - x) - (a[0] - x) * (b[2] - z))
        + (c[2] - z) * ((a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x))
    )
    if volume < 0:  # a triangle and a quadrilateral alike are reversed by this swap
        work.on[0, 0], work.on[0, 2] = work.on[0, 2], work.on[0, 0]
        for at in range(4):
            first, third = work.weights[0, 0, at], work.weights[0, 2, at]
            work.weights[0, 0, at], work.weights[0, 2, at] = third, first
    work.polygons[0, 0], work.polygons[0, 1], work.polygons[0, 2] = count, 0, 0


@inline
def _place(work: _Work, polygon: int, vertex: int) -> tuple[float, float, float]:
    x, y, z = 0.0, 0.0, 0.0
    for at in range(4):
        weight, corner = work.weights[polygon, vertex, at], work.places[at]
        x, y, z = x + weight * corner[0], y + weight * corner[1], z + weight * corner[2]
    return x, y, z


@kernel
def _keep_pieces(
    work: _Work,
    planes: int,
    cut: int,
    tree: Integers,
    root: int,
    out: tuple[Floats, Integers, Integers],
    stored: int,
) -> int:
    """Cut the first polygon by all other planes, and store the pieces that part two regions."""
    top = 0
    while top >= 0:
        count, plane, sides = work.polygons[top]
        if plane < planes:
            work.polygons[top, 1] += 1
            top += 0 if plane == cut else _split(work, top, plane)
            continue
        for other in range(planes):
            work.above[work.planes[other]] = sides >> other & 1
        behind = MISSING
        if cut >= 0:
            behind = _region(tree, root, work.above)
            work.above[work.planes[cut]] = True
        ahead = _region(tree, root, work.above)
        for second in range(1, count - 1 if behind != ahead else 0):
            if stored < len(out[0]):
                out[2][stored, 0], out[2][stored, 1] = behind, ahead
                for at, vertex in enumerate((0, second, second + 1)):
                    corner = out[0][stored, at]
                    corner[0], corner[1], corner[2] = _place(work, top, vertex)
                    out[1][stored, at] = _key(work, planes, work.on[top, vertex])
            stored += 1
        top -= 1
    return stored


@kernel
def _split(work: _Work, top: int, plane: int) -> int:
    """Leave the part of a polygon below a plane, and push any above; return 1 if both exist."""
    count, spare, above = work.polygons[top, 0], len(work.on) - 1, 0
    for vertex in range(count):
        above += _height(work, top, vertex, plane) > 0
    if above in (0, count):
        work.polygons[top, 2] |= (above > 0) << plane
        return 0
    work.weights[spare, :count], work.on[spare, :count] = (
        work.weights[top, :count],
        work.on[top, :count],
    )
    work.polygons[top, 0] = work.polygons[top + 1, 0] = 0
    work.polygons[top + 1, 1] = work.polygons[top, 1]
    work.polygons[top + 1, 2] = work.polygons[top, 2] | 1 << plane
    for here in range(count):
        there = (here + 1) % count
        first, second = _height(work, spare, here, plane), _height(work, spare, there, plane)
        _push(work, top + (first > 0), here, there, 0.0, work.on[spare, here])
        if (first > 0) != (second > 0):
            on = work.on[spare, here] & work.on[spare, there] | 16 << plane
            for part in (top, top + 1):
                _push(work, part, here, there, first / (first - second), on)
    return 1


@inline
def _height(work: _Work, polygon: int, vertex: int, plane: int) -> float:
    total = 0.0
    for at in range(4):
        total += work.weights[polygon, vertex, at] * work.heights[plane, at]
    return total


@inline
def _push(work: _Work, polygon: int, here: int, there: int, share: float, on: int) -> None:
    """Add to a polygon a point between two vertices of the spare one."""
    vertex, spare = work.polygons[polygon, 0], work.weights[len(work.on) - 1]
    for at in range(4):
        work.weights[polygon, vertex, at] = (1 - share) * spare[here, at] + share * spare[there, at]
    work.on[polygon, vertex] = on
    work.polygons[polygon, 0] += 1


@inline
def _region(tree: Integers, rule: int, above: Booleans) -> int:
    while rule >= 0:
        rule = tree[rule, 0 if above[rule] else 1]
    return _LEAF - rule


@inline
def _key(work: _Work, planes: int, on: int) -> np.uint64:
    """Name a vertex by its nodes and fields, which are the same from every tetrahedron."""
    key = np.uint64(0)
    for at in range(4):
        if not on >> at & 1:
            key += mix(np.uint64(0), work.nodes[at])
    for plane in range(planes):
        if on >> (4 + plane) & 1:
            key += mix(np.uint64(1), work.planes[plane])
    return key
