"""The shape of a rock model in numbers: its contact areas and its connected bodies."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.geometry.grid import Grid


def contact_areas(rocks: Categories, grid: Grid) -> Floats:
    """Return the symmetric matrix of the areas of the cell faces that each two rocks share.

    These are staircases, larger than the smooth contact by up to the root of three.

    >>> contact_areas(Categories.of([0, 1, 1]), Grid(0, (1, 2, 3), (3, 1, 1))).tolist()
    [[0.0, 6.0], [6.0, 0.0]]
    """
    image, count = rocks.labels.reshape(grid.shape), rocks.count
    areas = np.zeros(count * count)
    for axis, size in enumerate(grid.cell_size[::-1]):
        layers = np.moveaxis(image, axis, 0)
        near, far = layers[:-1], layers[1:]
        meeting = (near != far) & (near != MISSING) & (far != MISSING)
        pairs = near[meeting].astype(np.int64) * count + far[meeting]
        areas += np.bincount(pairs, minlength=len(areas)) * (grid.cell_volume / size)
    matrix = areas.reshape(count, count)
    return matrix + matrix.T


def body_numbers(rocks: Categories, grid: Grid) -> Integers:
    """Return each cell's body, from 1, and 0 where it has no rock. Bodies join across faces."""
    from skimage import measure

    image = rocks.labels.reshape(grid.shape)
    return measure.label(image, background=MISSING, connectivity=1).ravel()


def body_sizes(rocks: Categories, grid: Grid) -> list[Integers]:
    """Return, for each rock, the numbers of cells in its bodies, largest first.

    >>> [each.tolist() for each in body_sizes(Categories.of([0, 1, 0, 0]), Grid(0, 1, (4, 1, 1)))]
    [[2, 1], [1]]
    """
    bodies = body_numbers(rocks, grid)
    sizes = np.bincount(bodies)
    owners = np.full(len(sizes), MISSING)
    owners[bodies] = rocks.labels
    return [np.sort(sizes[owners == label])[::-1] for label in range(rocks.count)]
