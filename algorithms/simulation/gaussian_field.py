"""Unconditional Gaussian random fields by turning bands."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, as_points, as_triple
from gossan.algorithms.compiled import kernel
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.shapes import CUBIC, GAUSSIAN
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.limits import Limit
from gossan.algorithms.simulation.line_processes import (
    Lines,
    add_lines,
    draw_lines,
    ramps_along_rows,
    waves_along_rows,
)
from gossan.algorithms.streams import mix, normal_at, stream, stream_key
from gossan.algorithms.threads import chunks, run_tasks

DEFAULT_LINES, FEWEST_LINES = 1000, 200
_MOST_SUGGESTED_LINES = 20_000
_LINES_PER_CELL_IN_RANGE = 16  # about eight steps then fall between neighbouring cells, and blend
_LINES = Limit("lines", 100_000, "Lower Lines.")
_EVALUATIONS_PER_TASK = 8_000_000  # of one line at one point, which is the unit of cost
_COST_OF_A_POINT = 200
_COST_OF_AN_ENTRY = 4  # of a row into an interval of a line
_COST_OF_A_WAVE = 0.2  # at one cell of a row
_MOST_WAVE_VALUES = 4_000_000  # in the table that each thread holds
_CELLS_PER_TASK, _FEWEST_ROWS = 8192, 64
_ONE_PLACE = 1e-5  # of the shortest range: points closer than this may share their nugget
_OFF_ROUND_NUMBERS = 0.381966  # keeps round coordinates away from the borders between places


def require_sill(variogram: Variogram) -> Variogram:
    """Return a model that can be simulated, or refuse it."""
    if not variogram.bounded:
        raise InputError("Simulation needs a variogram with a sill; a power structure has none.")
    return variogram


def suggested_lines(variogram: Variogram, grid: Grid | None, sparing: bool = False) -> list[int]:
    """Return enough lines for each structure that no single line shows on the grid.

    A ramp ends in a step. Where a range spans many cells, the steps of a thousand lines lie
    cells apart and draw a web. `sparing` counts on the rest of the model to hide small steps.
    """
    counts = []
    for structure in variogram.structures:
        count = float(DEFAULT_LINES)
        if grid and structure.shape in ("spherical", "exponential"):
            steps = grid.steps[np.array(grid.counts) > 1]
            spacings = structure.ellipsoid.distance(steps)
            finest_plane = np.sort(spacings[spacings > 1e-12])[:2].max(initial=0.0)
            count = _LINES_PER_CELL_IN_RANGE / (finest_plane or 1.0)
            if sparing:
                own = Variogram(0.0, (structure,)).gamma(steps)
                count *= math.sqrt(own.sum() / variogram.gamma(steps).sum())
        fewest = FEWEST_LINES if sparing else DEFAULT_LINES
        counts.append(int(np.clip(round(count, -2), fewest, _MOST_SUGGESTED_LINES)))
    return counts


class GaussianField:
    """One realization of a field of mean zero, defined everywhere.

    Its value depends on the arguments and the location alone, so it may be evaluated piece by
    piece, in any order and from several threads.

    Parameters
    ----------
    variogram
        Any nested model that has a sill, which is the field's variance.
    seed, purpose
        Fields that differ in either are independent; put the realization's number in `purpose`.
    lines
        How many lines each structure has: one number, or one for each.
    origin
        Locations count from here. A point of the data makes the field move with the data.

    Examples
    --------
    >>> from gossan.algorithms.covariance.text import parse_variogram
    >>> field = GaussianField(parse_variogram("spherical(50)"), 1, "contacts", 0)
    >>> grid = Grid(0, 10, (4, 3, 2))
    >>> np.allclose(field.on(grid)[5], field.at([[15, 15, 5]]))
    True
    """

    def __init__(
        self,
        variogram: Variogram,
        seed: int,
        *purpose: str | int,
        lines: int | Sequence[int] = DEFAULT_LINES,
        origin: ArrayLike = 0.0,
    ) -> None:
        require_sill(variogram)
        counts = np.broadcast_to(lines, len(variogram.structures)).tolist()
        if min(counts, default=1) < 1:
            raise InputError(f"Turning bands need one line or more, not {lines}.")
        _LINES.check(max(counts, default=1))
        self._origin = np.array(as_triple(origin))
        self._lines = [
            draw_lines(structure, counts[number], stream(seed, *purpose, "lines", number))
            for number, structure in enumerate(variogram.structures)
        ]
        self._nugget_deviation = math.sqrt(variogram.nugget)
        self._nugget_key = stream_key(seed, *purpose, "nugget")
        ranges = [min(structure.ellipsoid.ranges) for structure in variogram.structures]
        self._place = _ONE_PLACE * min([*ranges, 100.0] if ranges else [1.0])

    def at(self, points: ArrayLike) -> Floats:
        """Return the field at (n, 2) or (n, 3) points."""
        return self.on(as_points(points))

    def on(self, target: TargetLike) -> Floats:
        """Return the field at every location of a target, and NaN where it is masked."""
        target = Target.of(target)
        field = np.zeros(target.size) if target.mask is None else np.where(target.mask, 0.0, np.nan)
        by_points = [lines for lines in self._lines if not self._add_by_rows(lines, target, field)]

        def evaluate(numbers: Integers) -> None:
            points = np.ascontiguousarray(target.points(numbers) - self._origin)
            sums = np.zeros(len(numbers))
            for lines in by_points:
                add_lines(lines, points, sums)
            if self._nugget_deviation:
                sums += self._nugget_deviation * _white_noise(self._nugget_key, points, self._place)
            field[numbers] += sums

        if by_points or self._nugget_deviation:
            cost = sum(len(lines.keys) for lines in by_points) + _COST_OF_A_POINT
            run_tasks(evaluate, target.batches(_EVALUATIONS_PER_TASK // cost))
        return field

    def _add_by_rows(self, lines: Lines, target: Target, field: Floats) -> bool:
        """Add the lines a row of cells at a time, if that is possible and cheaper."""
        grid = target.grid
        if not grid or lines.shape == CUBIC:
            return False
        counts = np.array(grid.counts)
        if lines.shape == GAUSSIAN:
            fits = counts * len(lines.keys) <= _MOST_WAVE_VALUES
            along_rows = waves_along_rows
            row_costs = np.where(fits, 2 + _COST_OF_A_WAVE * counts, np.inf)
        else:
            entries = 1 + np.abs(lines.projections[:, :3] @ grid.steps.T).mean(axis=0) * counts
            along_rows, row_costs = ramps_along_rows, _COST_OF_AN_ENTRY * entries
        axis = int(np.argmin(row_costs / counts))
        length, stride = grid.counts[axis], math.prod(grid.counts[:axis])
        wanted = np.ones(grid.size, bool) if target.mask is None else target.mask
        wanted = wanted.reshape(-1, length, stride)
        outer, inner = np.nonzero(wanted.any(axis=1))
        if row_costs[axis] * max(len(outer), 1) >= np.count_nonzero(wanted):
            return False

        def evaluate(rows: slice) -> None:
            first, last = 0, length - 1
            if target.mask is not None:
                places = np.flatnonzero(wanted[outer[rows], :, inner[rows]].any(axis=0))
                first, last = places[[0, -1]].tolist()
            starts = (
                grid.centers((outer[rows] * length + first) * stride + inner[rows]) - self._origin
            )
            sums = along_rows(lines, starts, grid.steps[axis], last + 1 - first)
            field.reshape(wanted.shape)[outer[rows], first : last + 1, inner[rows]] += sums

        run_tasks(evaluate, chunks(len(outer), max(_CELLS_PER_TASK // length, _FEWEST_ROWS)))
        return True


@kernel
def _white_noise(key: np.uint64, points: Floats, place: float) -> Floats:
    noise = np.empty(len(points))
    for at in range(len(points)):
        x = math.floor(points[at, 0] / place + _OFF_ROUND_NUMBERS)
        y = math.floor(points[at, 1] / place + _OFF_ROUND_NUMBERS)
        z = math.floor(points[at, 2] / place + _OFF_ROUND_NUMBERS)
        noise[at] = normal_at(mix(mix(key, x), y), z)
    return noise
