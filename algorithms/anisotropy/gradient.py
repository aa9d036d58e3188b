"""Anisotropy from the gradients of an image: the structure tensor (Caixeta 2020).

Values change least along the major axis. The mean of the gradient's product with itself is
proportional to the inverse of the squared ranges, so range ratios are the square roots of its
eigenvalue ratios.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback, limits
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import oriented
from gossan.algorithms.anisotropy.principal import COLUMNS, ROWS, principal_axes
from gossan.algorithms.anisotropy.ratios import SMALLEST_RATIO, RatioLimits
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.rounding import round_number

_CELLS = limits.Limit(
    "cells", 50_000_000, "Find the field on larger cells, then use Interpolate Anisotropy."
)
_WINDOWS_ACROSS = 15
_FEATURELESS = 1e-12  # of the strongest tensor: what rounding leaves in a running sum
_NOISE = 1e-12  # of the largest value: a difference that is only rounding


def suggested_window(grid: Grid) -> float:
    """Return a round half-width of window: a fifteenth of the model, and two cells or more."""
    counts, sizes = np.array(grid.counts), np.array(grid.cell_size)
    used = counts > 1 if grid.size > 1 else counts > 0
    extent = np.exp(np.log(counts * sizes)[used].mean())
    return round_number(max(extent / _WINDOWS_ACROSS, 2 * sizes[used].min()))


def gradient_field(
    grid: Grid,
    images: Floats,
    window: float,
    rescale: RatioLimits | None = None,
    square_root: bool = True,
) -> AnisotropyField:
    """Return the field of (images, cells) values, such as grades or indicators; NaN is none.

    Tensors are summed over the images, and over a box that reaches `window` each way. Where
    nothing changes within it, the ratios are the highest and the axes are the nearest known.
    Without `square_root` the raw ratios are those of the eigenvalues, as Caixeta has them.
    """
    _CELLS.check(grid.size)
    if sum(count > 1 for count in grid.counts) < 2:
        raise InputError(f"Gradients need several cells along two axes or more, not {grid.counts}.")
    with feedback.stage(0.0, 0.6):
        tensors, known = _structure_tensors(grid, images, window)
    strength = tensors[:3].sum(axis=0)
    informed = known & (strength > _FEATURELESS * strength.max())
    flat = 1 in grid.counts
    if flat:  # the axis out of the plane must come last
        tensors[grid.counts.index(1)] = 2 * strength + ~informed
    with feedback.stage(0.6, 0.9):
        values, axes = principal_axes(tensors.T)
    axes = oriented((axes.reshape(-1, 3) @ np.array(grid.axes)).reshape(-1, 3, 3))
    ratios = np.ones((grid.size, 2))
    ratios[informed] = _ratios(values[informed], flat, square_root)
    if rescale:
        ratios[informed] = rescale.apply(ratios[informed], flat)
        ratios[~informed] = rescale.apply(np.ones((1, 2)), flat)
    if not informed.any():
        feedback.warn("The values are constant, so the field has no preferred direction.")
    elif (bare := np.flatnonzero(known & ~informed)).size:
        sure = AnisotropyField(grid, axes, np.where(informed[:, None], ratios, np.nan))
        axes[bare] = sure.frames(grid.centers(bare))
    axes[~known], ratios[~known] = np.nan, np.nan
    return AnisotropyField(grid, axes, ratios, flat=flat)


def gradients(grid: Grid, image: Floats) -> Floats:
    """Return Sobel's (3, cells) gradient along the grid's axes, per unit of length.

    Differences are one-sided at edges and gaps, which therefore bend no direction.
    """
    image = image.reshape(grid.shape)
    noise = _NOISE * np.fmax.reduce(np.abs(image), axis=None, initial=0.0)
    result = np.zeros((3, *grid.shape))
    for axis in np.flatnonzero(np.array(grid.shape) > 1):
        steps = np.diff(image, axis=axis, append=np.nan)
        total, weight = np.where(np.abs(steps) > noise, steps, 0.0), np.isfinite(steps) * 1.0
        for along in range(3):
            taps = (1, 1, 0) if along == axis else (1, 2, 1)
            for each in (total, weight):
                ndimage.correlate1d(each, taps, along, output=each, mode="constant")
        result[2 - axis] = total / np.maximum(weight, 1.0) / grid.cell_size[2 - axis]
    return np.where(np.isfinite(image), result, 0.0).reshape(3, -1)


def _structure_tensors(grid: Grid, images: Floats, window: float) -> tuple[Floats, Booleans]:
    """Return (6, cells) tensors in the grid's axes, and which cells have a value."""
    tensors, known = np.zeros((6, grid.size)), np.zeros(grid.size, bool)
    with feedback.stage(0.0, 0.6):
        for image in feedback.stages(list(images)):
            slopes = gradients(grid, image)
            known |= np.isfinite(image)
            for entry, row, column in zip(tensors, ROWS, COLUMNS):
                entry += slopes[row] * slopes[column]
    if not known.any():
        raise InputError("No cell has a value to take gradients of.")
    reach = np.clip(np.round(window / np.array(grid.cell_size)), 1, grid.counts)
    box = np.where(np.array(grid.counts) > 1, 2 * reach + 1, 1).astype(int)[::-1]
    with feedback.stage(0.6, 1.0):
        for entry in feedback.stages(list(tensors.reshape(6, *grid.shape))):
            ndimage.uniform_filter(entry, box, output=entry, mode="constant")
    return tensors, known


def _ratios(eigenvalues: Floats, flat: bool, square_root: bool) -> Floats:
    # The floor makes two eigenvalues that both vanish, as in perfect layers, count as equal.
    floor = eigenvalues[:, [1 if flat else 2]] * SMALLEST_RATIO ** (2 if square_root else 1)
    eigenvalues = np.maximum(eigenvalues, floor)
    ratios = eigenvalues[:, :1] / eigenvalues[:, [1, 1] if flat else [1, 2]]
    return np.sqrt(ratios) if square_root else ratios
