"""The mean of each column of a block model: a virtual hole at every node of the map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, as_values
from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid


@dataclass(frozen=True, eq=False)
class Span:
    """Which part of each column counts, in the grid's own z: one number, or one per column.

    The mean runs up from `floor` to `ground`; None stands for the end of the column's values.
    With a `datum` it runs to there instead, and what lies above the ground has the value `fill`.
    """

    floor: Floats | float | None = None
    ground: Floats | float | None = None
    datum: Floats | float | None = None
    fill: float = 0.0


@dataclass(frozen=True, eq=False)
class ColumnMeans:
    """One entry per column.

    `coverage` is the share of the rock that has values; the rest is taken to be like it.
    `fill_share` is the fill's part of the sum, which for velocity is its part of the travel time.
    """

    means: Floats
    thickness: Floats
    coverage: Floats
    fill_share: Floats


def map_of(grid: Grid) -> Grid:
    """Return the grid's top layer, which has a cell for each column."""
    if not grid.upright:
        raise InputError("The block model is tilted, so its columns are not vertical.")
    nx, ny, nz = grid.counts
    return Grid(grid.to_world([0, 0, nz - 1]), grid.cell_size, (nx, ny, 1), grid.axes)


def column_means(grid: Grid, values: ArrayLike, span: Span, harmonic: bool) -> ColumnMeans:
    """Average each column, weighing a cell by its height within the span. NaN counts for nothing.

    The mean velocity is distance over time, which is the `harmonic` mean.

    >>> column_means(Grid(0, 1, (1, 1, 2)), [2000, 4000], Span(), True).means.round(1).tolist()
    [2666.7]
    """
    layers = as_values(values, grid.size).reshape(-1, map_of(grid).size)
    known, height = ~np.isnan(layers), grid.cell_size[2]
    if harmonic and (layers <= 0).any():
        raise InputError(
            f"A harmonic mean needs positive values, but one is {np.nanmin(layers):g}."
        )
    bottoms = grid.origin[2] + height * np.arange(len(layers))
    floor = bottoms[known.argmax(axis=0)] if span.floor is None else span.floor
    ground = bottoms[::-1][known[::-1].argmax(axis=0)] + height
    ground = ground if span.ground is None else np.broadcast_to(span.ground, ground.shape)
    top = ground if span.datum is None else span.datum
    roof = np.minimum(ground, top)

    sums, measured = np.zeros((2, layers.shape[1]))
    for layer, has_value, bottom in zip(layers, known, bottoms):
        inside = np.minimum(roof, bottom + height) - np.maximum(floor, bottom)
        inside = np.maximum(inside, 0.0) * has_value
        sums += inside * np.nan_to_num(1 / layer if harmonic else layer)
        measured += inside

    rock, filled = np.maximum(roof - floor, 0.0), np.maximum(top - np.maximum(roof, floor), 0.0)
    of_fill = ratio(filled, span.fill or 1.0) if harmonic else filled * span.fill
    if harmonic and span.fill <= 0 and filled.any():
        raise InputError(f"A harmonic mean needs a positive Fill Value, not {span.fill:g}.")
    total = rock * ratio(sums, measured) + of_fill
    means = ratio(rock + filled, total) if harmonic else ratio(total, rock + filled)
    return ColumnMeans(means, rock + filled, ratio(measured, rock), ratio(of_fill, total))
