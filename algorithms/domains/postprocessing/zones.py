"""Uncertainty zones: where a rock model may change. Outside its zone a model is frozen.

Signed distances are negative inside a rock, and come as a column per rock.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.threads import run_tasks

ZONES = ("Buffer", "C Band", "U Coefficient", "Everywhere")
_USUAL_CELLS = 3.0
_ROUNDING = 1 + 1e-6


@dataclass(frozen=True)
class Zone:
    """A rule for the zone: one of `ZONES`, with its C, its cutoff of U, or its distance."""

    method: str
    size: float = 0.0

    def __post_init__(self) -> None:
        if self.method not in ZONES:
            raise InputError(f"A zone is one of {', '.join(ZONES)}; not '{self.method}'.")

    def cells(self, labels: Integers, distances: Floats, grid: Grid | None) -> Booleans:
        """Return the zone of a model. A buffer needs its grid, and the others its distances."""
        if self.method == "Buffer":
            if not grid:
                raise InputError("A buffer needs a block model (ImageData). Choose another zone.")
            return contact_buffer(labels, grid, self.size)
        if self.method == "C Band":
            return (labels != MISSING) & c_band(distances, self.size)
        if self.method == "U Coefficient":
            return (labels != MISSING) & (u_coefficient(distances) >= self.size)
        return labels != MISSING


def c_band(distances: ArrayLike, c: float) -> Booleans:
    """Return where any interpolated distance lies between -C and C (Munroe and Deutsch 2008)."""
    return np.abs(_columns(distances)).min(axis=1) < c


def u_coefficient(distances: ArrayLike) -> Floats:
    """Return U (Souza 2017): 1 at the location nearest to a contact, and 0 at the farthest.

    >>> u_coefficient([-100, -50, -10, 0]).tolist()
    [0.0, 0.5, 0.9, 1.0]
    """
    depths = np.abs(_columns(distances).min(axis=1))
    known = depths[np.isfinite(depths)]
    if not len(known) or not np.ptp(known):
        return np.where(np.isfinite(depths), 1.0, np.nan)
    return (known.max() - depths) / np.ptp(known)


def softmax_probabilities(distances: ArrayLike, gamma: float) -> Floats:
    """Return probabilities proportional to exp(-distance / gamma) (Silva and Deutsch 2013).

    They are a picture of the distances, not calibrated; a larger `gamma` flattens them.

    >>> softmax_probabilities([[-10, 0, 20]], gamma=10).round(4).tolist()
    [[0.7054, 0.2595, 0.0351]]
    """
    if not gamma > 0:
        raise InputError(f"Gamma must be positive, not {gamma}.")
    return special.softmax(-_columns(distances) / gamma, axis=1)


def typical_depth(distances: ArrayLike) -> float:
    """Return the distance from a contact within which a third of the locations lie, rounded."""
    depths = np.abs(_columns(distances)).min(axis=1)
    depths = depths[depths > 0]
    return float(f"{np.quantile(depths, 1 / 3):.2g}") if len(depths) else 1.0


def usual_buffer(grid: Grid) -> float:
    """Return three typical cells, or more if that would not reach a neighbour along some axis."""
    sizes = np.array(grid.cell_size)[np.array(grid.counts) > 1]
    if not len(sizes):
        return 0.0
    typical = float(f"{_USUAL_CELLS * np.exp(np.log(sizes).mean()):.2g}")
    return max(typical, float(sizes.max()))


def _squared_distances(inside: Booleans, grid: Grid, reach: float) -> Floats:
    """Return the squared distance from each cell to the nearest cell of a set, as (z, y, x).

    Distances are between centres, and infinite beyond `reach`.
    """
    inside, squares = inside.reshape(grid.shape), np.empty(grid.shape, dtype=np.float32)
    sizes, reach = np.array(grid.cell_size[::-1]), reach * _ROUNDING
    steps = np.minimum(reach / sizes, np.subtract(grid.shape, 1)).astype(np.int64)
    for k in feedback.stages(range(len(inside))):  # a layer at a time stays in the cache
        layer = np.full(inside.shape[1:], np.inf, dtype=np.float32)
        others = range(max(k - steps[0], 0), min(k + steps[0] + 1, len(inside)))
        for other in sorted(others, key=lambda other: -abs(other - k)):
            np.copyto(layer, np.float32(((other - k) * sizes[0]) ** 2), where=inside[other])
        layer = _spread(_spread(layer, sizes[1], steps[1]).T.copy(), sizes[2], steps[2]).T
        squares[k] = np.where(layer > reach**2, np.float32(np.inf), layer)
    return squares


def _spread(squares: Floats, size: float, steps: int) -> Floats:
    """Return the least squared distances by way of the rows within so many steps."""
    least = squares.copy()
    for step in range(1, steps + 1):
        moved = squares + np.float32((step * size) ** 2)
        np.minimum(least[step:], moved[:-step], out=least[step:])
        np.minimum(least[:-step], moved[step:], out=least[:-step])
    return least


def cells_near(inside: Booleans, grid: Grid, distance: float) -> Booleans:
    """Return whether each cell lies within a distance of a set of cells."""
    if not inside.any():
        return inside.ravel()
    return np.isfinite(_squared_distances(inside, grid, distance)).ravel()


def contact_depths(labels: Integers, grid: Grid, reach: float) -> Floats:
    """Return the distance from each cell to the nearest cell of another rock, as (z, y, x).

    It is infinite beyond `reach`, and where there is no rock.
    """
    labels = labels.reshape(grid.shape)
    depths = np.full(grid.shape, np.inf, dtype=np.float32)

    def measure(label: int) -> None:
        own = labels == label
        depths[own] = np.sqrt(_squared_distances(~own & (labels != MISSING), grid, reach)[own])

    run_tasks(measure, labels_present(labels))
    return depths


def contact_buffer(labels: Integers, grid: Grid, distance: float) -> Booleans:
    """Return the cells that have the centre of a cell of another rock within a distance.

    >>> grid = Grid(0, 10, (20, 1, 1))
    >>> np.flatnonzero(contact_buffer(np.repeat([0, 1], 10), grid, 30)).tolist()
    [7, 8, 9, 10, 11, 12]
    """
    return np.isfinite(contact_depths(labels, grid, distance)).ravel()


def labels_present(labels: Array) -> list[int]:
    """Return the labels that occur, in ascending order."""
    return np.flatnonzero(np.bincount(labels.ravel() + 1)[1:]).tolist()


def _columns(distances: ArrayLike) -> Floats:
    array = np.asarray(distances, dtype=np.float64)
    return array.reshape(len(array), -1)
