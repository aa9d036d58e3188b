"""The mid-surface or the centre line of a body of blocks, by thinning."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid

# A section that meets a sheet at under about 40 degrees shows it 1.5 times too thick.
_MOST_APPARENT_DEPTH = 1.5
# Depth is level along a mid-surface, and climbs at 0.7 along a spur and at 1 on a face.
_MOST_DEPTH_SLOPE = 0.55
_MARGIN = 3


def mid_surface(grid: Grid, body: ArrayLike) -> Floats:
    """Return the centres of the cells midway through a tabular body, given a flag per cell.

    Every section along each axis is thinned (Zhang and Suen 1984), after Caixeta (2020). Sections
    that graze the body give false skeletons, and corners give spurs; both are left out. In a
    grid of one layer the result is the centre line.
    """
    from skimage.morphology import skeletonize

    if min(grid.counts) == 1:
        return center_line(grid, body)
    solid, corner = _cropped(grid, body)
    depth = ndimage.distance_transform_edt(solid)
    kept = np.zeros_like(solid)
    for axis in feedback.stages(range(3)):
        sections = zip(*(np.moveaxis(each, axis, 0) for each in (solid, depth, kept)))
        for section, true_depth, skeleton in feedback.stages(list(sections)):
            if section.any():
                apparent = ndimage.distance_transform_edt(section)
                steep = apparent <= _MOST_APPARENT_DEPTH * true_depth
                skeleton |= skeletonize(section.copy()) & steep
    signed = np.where(solid, depth - 0.5, 0.5 - ndimage.distance_transform_edt(~solid))
    level = kept & (ndimage.gaussian_gradient_magnitude(signed, 1.0) < _MOST_DEPTH_SLOPE)
    return _centers(grid, level if level.any() else depth == depth.max(), corner)


def center_line(grid: Grid, body: ArrayLike) -> Floats:
    """Return the centres of the cells along the axis of an elongated body (Lee et al. 1994)."""
    from skimage.morphology import skeletonize

    solid, corner = _cropped(grid, body)
    line = skeletonize(solid, method="lee") > 0
    # Thinning can erase a whole bar whose width is an even number of cells; an odd one survives.
    pieces, count = ndimage.label(solid, np.ones((3, 3, 3)))
    lost = np.isin(pieces, np.setdiff1d(np.arange(1, count + 1), pieces[line]))
    if lost.any():
        grown = ndimage.binary_dilation(lost, np.ones((2, 2, 2)))
        line |= skeletonize(grown, method="lee") > 0
    if not line.any():
        raise InputError("The body is too compact to have a centre line.")
    return _centers(grid, line, corner)


def _cropped(grid: Grid, body: ArrayLike) -> tuple[Booleans, Floats]:
    """Return the body in a margin of empty cells, and the (k, j, i) of that image's corner."""
    solid = np.asarray(body, dtype=bool).reshape(grid.shape)
    if not solid.any():
        raise InputError("The body has no blocks.")
    box = ndimage.find_objects(solid.view(np.uint8))[0]
    return np.pad(solid[box], _MARGIN), np.array([each.start for each in box]) - _MARGIN


def _centers(grid: Grid, cells: Booleans, corner: Floats) -> Floats:
    return grid.to_world((np.argwhere(cells) + corner)[:, ::-1] + 0.5)
