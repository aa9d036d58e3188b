"""Looking up a map at other places."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.preparation.spacing import sample_spacing

OFF_MAP = -1


def nearest_nodes(nodes: Grid | Floats, points: Floats, name: str = "The map") -> Integers:
    """Return the node of a map that is nearest to each point in plan, or `OFF_MAP`.

    A grid ends with its cells, and scattered nodes reach as far as their usual spacing.
    """
    if isinstance(nodes, Grid):
        if nodes.counts[2] > 1 or abs(nodes.axes[2][2]) < 1 - 1e-9:
            raise InputError(
                f"{name} must be a map: one level layer of cells. Column Means makes one."
            )
        level = nodes.to_world([0.5, 0.5, 0.5])[2]
        return nodes.locate(np.column_stack([points[:, :2], np.full(len(points), level)]))
    gaps, nearest = KDTree(nodes[:, :2]).query(points[:, :2])
    return np.where(gaps <= sample_spacing(nodes[:, :2]), nearest, OFF_MAP)


def looked_up(values: Floats, nodes: Integers) -> Floats:
    """Return the values at the nodes that `nearest_nodes` found; NaN off the map."""
    return np.where(nodes == OFF_MAP, np.nan, values[nodes])
