"""Averaging ellipsoids, to interpolate or to smooth a field.

Axes have no sign, so neither angles nor vectors can be averaged: azimuths of 10 and 170 degrees
must give 0, not 90. Each axis's product with itself has no sign either, and those are averaged.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import oriented
from gossan.algorithms.anisotropy.principal import outer, principal_axes
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.kriging.solver import weighted_sums
from gossan.algorithms.rounding import round_number
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.threads import run_tasks

_GAUSSIAN_NEIGHBORS = 64  # of nodes pooled a standard deviation apart, so 2.5 of those or more
_RADII_ACROSS = 30
_TIE_BREAK = 1e-9  # keeps a sphere's or a disc's axes, which its logarithm does not hold
Blend = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Averaging:
    """How ellipsoids are weighted and combined.

    Attributes
    ----------
    radius
        The standard deviation of Gaussian weights; 0 for inverse distance.
    power, neighbors
        Those of inverse distance. One neighbour gives the nearest ellipsoid.
    log_euclidean
        Whether whole ellipsoids are averaged (Arsigny et al. 2006), so that those that disagree
        give a rounder one. Otherwise axes and ratios are averaged apart.
    """

    radius: float = 0.0
    power: float = 2.0
    neighbors: int = 8
    log_euclidean: bool = False


def suggested_radius(field: AnisotropyField) -> float:
    """Return a round radius for smoothing: a thirtieth of the field's longest side."""
    low, high = Target(field.nodes).bounds()
    return round_number((high - low).max() / _RADII_ACROSS or 1.0)


def interpolate(
    field: AnisotropyField, target: TargetLike, averaging: Averaging | None = None
) -> tuple[Floats, Floats]:
    """Return the axes and ratios at each location of a target; NaN where it is masked."""
    target, averaging = Target.of(target), averaging or Averaging()
    terms = _terms(field, averaging.log_euclidean)
    with feedback.stage(0.0, 0.3):
        if averaging.radius and isinstance(field.nodes, Grid):
            blend = _blurred(field, field.nodes, terms, averaging.radius)
        else:
            blend = _weighted(field, terms[field.known], averaging)
    axes, ratios = np.full((target.size, 3, 3), np.nan), np.full((target.size, 2), np.nan)

    def average(numbers: Integers) -> None:
        means = blend(target.points(numbers))
        logarithms, vectors = principal_axes(means[:, :6])
        axes[numbers] = oriented(vectors[:, ::-1])
        if averaging.log_euclidean:
            means = logarithms[:, [1, 1] if field.flat else [1, 0]] - logarithms[:, 2:]
        ratios[numbers] = np.exp(means[:, -2:])

    with feedback.stage(0.3, 1.0):
        run_tasks(average, target.batches())
    return axes, ratios


def _terms(field: AnisotropyField, log_euclidean: bool) -> Floats:
    """Return what is averaged: a tensor, and unless that holds them, the ratios' logarithms."""
    logarithms = np.log(field.proportions)
    directions = outer(field.axes[:, 0]) - outer(field.axes[:, 2])
    if not log_euclidean:
        return np.column_stack([directions, logarithms])
    if field.flat:
        logarithms[:, 1] -= 1.0  # the axis out of the plane must stay the shortest
    shape = logarithms[:, :1] * outer(field.axes[:, 1]) + logarithms[:, 1:] * outer(
        field.axes[:, 2]
    )
    return shape + _TIE_BREAK * directions


def _blurred(field: AnisotropyField, grid: Grid, terms: Floats, radius: float) -> Blend:
    cells = np.where(np.array(grid.counts) > 1, radius / np.array(grid.cell_size), 0.0)
    deviations = np.minimum(cells, 10 * np.array(grid.counts))[::-1]

    def blur(values: Floats) -> Floats:
        image = np.where(field.known, values, 0.0).reshape(grid.shape)
        return ndimage.gaussian_filter(image, deviations, mode="constant").ravel()

    weight, *sums = run_tasks(blur, [np.ones(grid.size), *terms.T])
    means = np.column_stack(sums) / np.where(field.known, weight, 1.0)[:, None]
    return lambda points: means[field.nearest(points)]


def _weighted(field: AnisotropyField, terms: Floats, averaging: Averaging) -> Blend:
    nodes = Target(field.nodes, field.known).points()
    origin = LocalOrigin.of(nodes)
    nodes, counts = origin.shift(nodes), np.ones(len(nodes))
    if averaging.radius:
        nodes, terms, counts = _pooled(nodes, terms, averaging.radius)
    width = _GAUSSIAN_NEIGHBORS if averaging.radius else averaging.neighbors
    finder = NeighborSearch(nodes, Search(max_neighbors=width))
    normal = field.axes[np.argmax(field.known), 2] * field.flat

    def blend(points: Floats) -> Floats:
        points = origin.shift(points)
        points -= ((points - nodes[0]) @ normal)[:, None] * normal  # onto a 2-D field's plane
        neighbors = finder.find(points)
        offsets = nodes[neighbors] - points[:, None]
        squares = np.einsum("ijk,ijk->ij", offsets, offsets) + np.finfo(np.float64).tiny
        nearest = squares.min(axis=1, keepdims=True)
        if averaging.radius:
            weights = counts[neighbors] * np.exp((nearest - squares) / (2 * averaging.radius**2))
        else:
            weights = (nearest / squares) ** (averaging.power / 2)
        weights /= weights.sum(axis=1, keepdims=True)
        return weighted_sums(neighbors, weights, terms)

    return blend


def _pooled(nodes: Floats, terms: Floats, size: float) -> tuple[Floats, Floats, Floats]:
    """Merge the nodes in each cube, so that a few neighbours span the Gaussian at any density."""
    _, pools, counts = np.unique(nodes // size, axis=0, return_inverse=True, return_counts=True)
    columns = np.column_stack([nodes, terms]).T
    means = np.column_stack([np.bincount(pools.ravel(), each) / counts for each in columns])
    return means[:, :3], np.ascontiguousarray(means[:, 3:]), counts
