"""Looking up a map at other places."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.preparation.spacing import sample_spacing

OFF_MAP = -1


def nearest_nodes(nodes: Grid | Floats, points: Floats, name: str = "The map") -> Integers:
    """Return the node of a map that is nearest to each point in plan, or `OFF_MAP`.

    A grid ends with its cells, and scattered nodes reach as far as their usual spacing.
    """
    if isinstance(nodes, Grid):
        if not nodes.is_map:
            raise InputError(
                f"{name} must be a map: one level layer of cells. Column Means makes one."
            )
        return nodes.locate(nodes.leveled(as_points(points[:, :2])))
    gaps, nearest = KDTree(nodes[:, :2]).query(points[:, :2])
    return np.where(gaps <= sample_spacing(nodes[:, :2]), nearest, OFF_MAP)


def looked_up(values: Floats, nodes: Integers) -> Floats:
    """Return the values at the nodes that `nearest_nodes` found; NaN off the map."""
    return np.where(nodes == OFF_MAP, np.nan, values[nodes])
