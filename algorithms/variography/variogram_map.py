"""The variogram as a function of the lag vector, on a grid (Isaaks and Srivastava 1989)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.compiled import kernel
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.lanes import WIDTH
from gossan.algorithms.limits import Limit
from gossan.algorithms.variography.blocks import MOST_IN_BLOCK, Blocks, within_reach
from gossan.algorithms.variography.measures import (
    SUMS,
    Experimental,
    Variables,
    add_pairs,
    reversed_pairs,
)

_CELLS = Limit("cells in the variogram map", 300_000, "Use fewer lags.")
_HALF = 0.5 - 1e-9


def map_grid(center: ArrayLike, lag_sizes: ArrayLike, lag_counts: ArrayLike) -> Grid:
    """Return the grid with this many lags on each side of a cell that stands for no lag."""
    counts = 2 * np.asarray(lag_counts, dtype=np.float64) + 1
    _CELLS.check(counts.prod())
    return Grid(np.asarray(center) - counts * np.asarray(lag_sizes) / 2, lag_sizes, counts)


def variogram_map(
    points: ArrayLike, values: ArrayLike, grid: Grid, *, measure: str = "Variogram"
) -> Experimental:
    """Return a measure in each cell of a `map_grid`, of the pairs whose lag falls in that cell."""
    points = as_points(points, "samples")
    variables = Variables.of(values, len(points), measure)
    sizes, counts = np.array(grid.cell_size), np.array(grid.counts, dtype=np.int64)
    reach = float(np.linalg.norm(sizes * counts)) / 2
    blocks = Blocks.of(points[variables.known], reach)
    columns = variables.columns[variables.known][blocks.rows]
    sums = blocks.total(
        lambda tails: _map_sums(blocks, tails, columns, variables.measure, sizes, counts, reach)
    )
    # Each pair has been seen from one end; from the other it lies in the opposite cell.
    sums += reversed_pairs(sums)[::-1]
    sums[len(sums) // 2] /= 2
    return variables.experimental(sums.reshape(*grid.shape, SUMS))


@kernel
def _map_sums(
    blocks: Blocks,
    tails: Integers,
    columns: Floats,
    measure: int,
    sizes: Floats,
    counts: Integers,
    reach: float,
) -> Floats:
    sums, packs = np.zeros((counts[0] * counts[1] * counts[2], SUMS)), blocks.packs
    found, runs = np.ones((3, MOST_IN_BLOCK**2)), np.empty((MOST_IN_BLOCK, 4), np.int64)
    for one in tails:
        for other in range(one, len(blocks.starts)):
            if not within_reach(blocks.centers, blocks.radii, one, other, reach):
                continue
            count, position, stop = 0, 0, blocks.stops[other]
            for tail in range(blocks.starts[one], blocks.stops[one]):
                first = max(blocks.starts[other], tail + 1)
                runs[count, 0], runs[count, 1], runs[count, 2] = tail, first, stop
                runs[count, 3] = position
                count += 1
                for head in range(first, stop):
                    cell, square, inside = 0, 0.0, True
                    for axis in range(2, -1, -1):
                        lag = packs[head // WIDTH, axis, head % WIDTH]
                        lag -= packs[tail // WIDTH, axis, tail % WIDTH]
                        # Halves round inward, alike for a lag and its opposite.
                        steps, middle = int(abs(lag) / sizes[axis] + _HALF), counts[axis] // 2
                        inside &= steps <= middle
                        cell = cell * counts[axis] + middle + (steps if lag > 0.0 else -steps)
                        square += lag * lag
                    found[0, position] = cell if inside and square > 0.0 else -1
                    found[1, position] = math.sqrt(square)
                    position += 1
            add_pairs(sums, measure, columns, runs[:count], found)
    return sums
