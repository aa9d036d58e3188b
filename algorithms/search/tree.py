"""A k-d tree laid out in flat arrays, and the small steps that the search kernels share."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel

LEAF_SIZE = 16
DEEPEST = 64
MIXED = -1
_NOWHERE = 1e38  # the centre of an empty node


class Tree(NamedTuple):
    """A complete binary tree: node n has children 2n + 1 and 2n + 2, and leaves come last."""

    points: Floats  # (leaves, 3, slots); empty slots are infinitely far away
    samples: Integers  # (leaves, slots): the sample in each slot
    boxes: Floats  # (nodes, 6): centre and half-widths
    holes: Integers  # (nodes,): the hole of all the node's samples, or MIXED


def build_tree(points: Floats, holes: Integers) -> Tree:
    """Halve the points across their widest extent until each part fits a leaf."""
    depth = max(0, math.ceil(math.log2(len(points) / LEAF_SIZE)))
    slots = -(-len(points) // 2**depth)
    columns = np.full((3, slots << depth), np.nan)
    columns[:, : len(points)] = points.T
    order = np.arange(slots << depth).reshape(1, -1)
    boxes, node_holes = [], []
    for level in range(depth + 1):
        low, high = _extents(columns, order)
        # A box is grown by a rounding error, so that it never seems farther than a point in it.
        half = (high - low) / 2 + 1e-14 * (np.abs(low) + np.abs(high))
        center = np.nan_to_num((low + high) / 2, nan=_NOWHERE)
        boxes.append(np.hstack([center, np.nan_to_num(half)]))
        hole = holes[np.minimum(order, len(points) - 1)]
        node_holes.append(np.where((hole == hole[:, :1]).all(axis=1), hole[:, 0], MIXED))
        if level < depth:
            along = columns[np.nan_to_num(high - low).argmax(axis=1)[:, None], order]
            halves = np.argpartition(along, order.shape[1] // 2, axis=1)
            order = np.take_along_axis(order, halves, axis=1).reshape(2 * len(order), -1)
    members = columns[:, order]
    return Tree(
        np.ascontiguousarray(np.where(np.isnan(members), np.inf, members).transpose(1, 0, 2)),
        np.minimum(order, len(points) - 1).astype(np.int32),
        np.ascontiguousarray(np.vstack(boxes)),
        np.concatenate(node_holes).astype(np.int32),
    )


@kernel
def _extents(columns: Floats, order: Integers) -> tuple[Floats, Floats]:
    """Return the lowest and highest coordinates of each row of points; NaN if all are."""
    low, high = np.empty((len(order), 3)), np.empty((len(order), 3))
    for node in range(len(order)):
        for axis in range(3):
            least, most = np.inf, -np.inf
            for point in order[node]:
                value = columns[axis, point]
                least, most = value if value < least else least, value if value > most else most
            low[node, axis], high[node, axis] = (least, most) if least <= most else (np.nan, np.nan)
    return low, high


@inline
def offset(
    metrics: Floats | None, target: int, dx: float, dy: float, dz: float
) -> tuple[float, float, float]:
    """Return an offset as the target's own metric, if it has one, sees it."""
    if metrics is None:
        return dx, dy, dz
    return (
        metrics[target, 0, 0] * dx + metrics[target, 0, 1] * dy + metrics[target, 0, 2] * dz,
        metrics[target, 1, 0] * dx + metrics[target, 1, 1] * dy + metrics[target, 1, 2] * dz,
        metrics[target, 2, 0] * dx + metrics[target, 2, 1] * dy + metrics[target, 2, 2] * dz,
    )


@inline
def half_widths(
    boxes: Floats, node: int, metrics: Floats | None, target: int
) -> tuple[float, float, float]:
    """Return the half-widths of a box that holds the node, as the target's metric sees it."""
    x, y, z = boxes[node, 3], boxes[node, 4], boxes[node, 5]
    if metrics is None:
        return x, y, z
    xx, xy, xz = offset(metrics, target, x, 0.0, 0.0)
    yx, yy, yz = offset(metrics, target, 0.0, y, 0.0)
    zx, zy, zz = offset(metrics, target, 0.0, 0.0, z)
    return abs(xx) + abs(yx) + abs(zx), abs(xy) + abs(yy) + abs(zy), abs(xz) + abs(yz) + abs(zz)


@inline
def box_distance(
    boxes: Floats, node: int, metrics: Floats | None, target: int, x: float, y: float, z: float
) -> float:
    """Return a lower bound on the squared distance from (x, y, z) to the node's samples."""
    dx, dy, dz = offset(metrics, target, boxes[node, 0] - x, boxes[node, 1] - y, boxes[node, 2] - z)
    wx, wy, wz = half_widths(boxes, node, metrics, target)
    dx, dy, dz = max(abs(dx) - wx, 0.0), max(abs(dy) - wy, 0.0), max(abs(dz) - wz, 0.0)
    return (dx * dx + dy * dy + dz * dz) * (1.0 - 1e-12)


@inline
def children(
    boxes: Floats, node: int, metrics: Floats | None, target: int, x: float, y: float, z: float
) -> tuple[int, int, float, float]:
    """Return the near and the far child of a node, and the `box_distance` of each."""
    near, far = 2 * node + 1, 2 * node + 2
    to_near = box_distance(boxes, near, metrics, target, x, y, z)
    to_far = box_distance(boxes, far, metrics, target, x, y, z)
    if to_far < to_near:
        near, far, to_near, to_far = far, near, to_far, to_near
    return near, far, to_near, to_far


@inline
def squared_length(lag: tuple[float, float, float]) -> float:
    """Return the square of a lag's length."""
    return lag[0] * lag[0] + lag[1] * lag[1] + lag[2] * lag[2]


@inline
def octant_of(lag: tuple[float, float, float]) -> int:
    """Return a lag's octant: a bit for each axis along which it is not negative."""
    return (lag[0] >= 0) + 2 * (lag[1] >= 0) + 4 * (lag[2] >= 0)


@inline
def octants_touched(
    boxes: Floats, node: int, metrics: Floats | None, target: int, x: float, y: float, z: float
) -> int:
    """Return a bit for each octant that the node's box reaches into."""
    dx, dy, dz = offset(metrics, target, boxes[node, 0] - x, boxes[node, 1] - y, boxes[node, 2] - z)
    wx, wy, wz = half_widths(boxes, node, metrics, target)
    along_x = 0x55 * (dx - wx < 0) | 0xAA * (dx + wx >= 0)
    along_y = 0x33 * (dy - wy < 0) | 0xCC * (dy + wy >= 0)
    along_z = 0x0F * (dz - wz < 0) | 0xF0 * (dz + wz >= 0)
    return along_x & along_y & along_z


@inline
def insert_sorted(neighbors: Integers, target: int, slot: int, sample: int) -> None:
    """Add a sample to the first `slot` of a target's neighbours, keeping them in order."""
    while slot > 0 and neighbors[target, slot - 1] > sample:
        neighbors[target, slot] = neighbors[target, slot - 1]
        slot -= 1
    neighbors[target, slot] = sample


@inline
def precedes(key: float, entry: int, other_key: float, other_entry: int) -> bool:
    """Whether one entry is nearer than another; of equals, the lower number is."""
    return (key < other_key) | ((key == other_key) & (entry < other_entry))
