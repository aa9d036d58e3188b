"""Recovering a block model's grid from the centres of some of its blocks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from gossan.algorithms import limits
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid

_SLACK = 0.05  # how far, in cells, a rounded centre may lie from its place
_PROBES = 20_000
_PATCH = 100_000  # neighbouring blocks, which show the axes of a larger model
_CELLS = limits.Limit("cells", 500_000_000, "Read the blocks with Gossan Points Reader.")


@dataclass(frozen=True, eq=False)
class _Fit:
    corner: Floats
    size: Floats
    axes: Floats
    indices: Integers
    misfit: float  # of the centre that lies farthest from its place, in cells

    @cached_property
    def counts(self) -> Integers:
        return self.indices.max(axis=0) + 1

    @cached_property
    def cells(self) -> Integers:
        return self.indices @ np.cumprod([1, *self.counts[:2]])


def grid_through(centers: ArrayLike, cell_size: ArrayLike = 0.0) -> tuple[Grid, Integers]:
    """Return the smallest grid whose cells have these centres, and the cell of each.

    The centres may be unordered, partial, rounded and rotated. Sizes of zero are worked out; along
    an axis with one layer of blocks, that is the least of the other sizes.
    """
    centers, given = as_points(centers), np.broadcast_to(np.asarray(cell_size, float), 3)
    local = centers - centers[0]
    best = None
    if len(local) > _PATCH and (trial := _best_fit(patch := _patch(local), _frames(patch), given)):
        best = _best_fit(local, [(trial.axes, float(trial.size.min()))], given)
    best = best or _best_fit(local, _frames(local), given)
    if best:
        _CELLS.check(best.counts.prod(dtype=float))
        return Grid(centers[0] + best.corner, best.size, best.counts, best.axes), best.cells
    raise InputError(
        "The blocks do not fill a regular grid"
        + (f" with cells of {' x '.join(f'{each:g}' for each in given)}" if given.all() else "")
        + ". Read sub-blocks or scattered points with Gossan Points Reader; for a few far-flung "
        "blocks of one size, give the Cell Size."
    )


def _patch(points: Floats) -> Floats:
    """Return the points around one of them, measured from the first of these."""
    distances = sum((each - each[len(each) // 2]) ** 2 for each in points.T)
    patch = points[np.sort(np.argpartition(distances, _PATCH)[:_PATCH])]
    return patch - patch[0]


def _best_fit(points: Floats, frames: Iterable[tuple[Floats, float]], given: Floats) -> _Fit | None:
    """Return the grid through the points, if there is one with about the axes of a frame."""
    best: _Fit | None = None
    for axes, spacing in frames:
        fit = _fitted(points, axes, given, spacing)
        # A later frame must do far better, or rounded coordinates would pass for a rotation.
        is_better = fit.misfit <= (best.misfit / 3 if best else _SLACK)
        if is_better and (given.all() or _adjoin(fit.cells, fit.counts)):
            best = fit
        if best and best.misfit < 1e-6:
            break
        del fit
    return best


def _frames(points: Floats) -> Iterator[tuple[Floats, float]]:
    """Yield axes that the grid may have, likeliest first, with the distance between neighbours."""
    if not points.any():
        yield np.eye(3), 1.0
        return
    first = _shortest_step(points, points)
    spacing = float(np.linalg.norm(first))
    yield np.eye(3), spacing
    first /= spacing
    # Stretching along the first axis brings the neighbours across it nearest.
    second = _shortest_step(points, points + 300 * np.outer(points @ first, first))
    second -= (second @ first) * first
    if np.linalg.norm(second) < spacing / 2:  # one row of blocks
        second = np.cross(np.eye(3)[2 if abs(first[2]) < 0.9 else 1], first)
    second /= np.linalg.norm(second)
    frames = [np.array(each) for each in permutations([first, second, np.cross(first, second)])]
    for frame in sorted(frames, key=lambda each: -np.abs(np.diag(each)) @ [1, 1, 2]):
        frame[1:] *= np.where(np.diag(frame)[1:] < 0, -1, 1)[:, None]
        frame[0] = np.cross(frame[1], frame[2])
        yield frame, spacing


def _shortest_step(points: Floats, measured: Floats) -> Floats:
    """Return the mean of the steps between neighbours that are like the shortest one."""
    probes = np.arange(0, len(points), len(points) // _PROBES + 1)
    tree = KDTree(measured, balanced_tree=False, compact_nodes=False)
    distances, others = tree.query(measured[probes], k=min(5, len(points)))
    steps, distances = points[others] - points[probes, None], np.where(distances, distances, np.inf)
    shortest = steps.reshape(-1, 3)[distances.argmin()]
    steps = steps * np.sign(steps @ shortest)[..., None]
    alike = np.linalg.norm(steps - shortest, axis=2) <= 0.2 * np.linalg.norm(shortest)
    return steps[alike].mean(axis=0)


def _fitted(points: Floats, axes: Floats, given: Floats, spacing: float) -> _Fit:
    """Return the grid with about these axes that comes nearest to the points."""
    indices = np.empty((3, len(points)), dtype=np.int64)
    for index, axis, size in zip(indices, axes, given):
        index[:] = _layers(points @ axis, size, spacing)
    # Least squares by sums of products, so that a large model is never copied whole.
    varies, products, moments = indices.any(axis=1), np.empty((3, 3)), np.empty((3, 3))
    for axis, index in enumerate(indices):
        centered = index - index.mean()
        products[axis] = [centered @ (other - other.mean()) for other in indices]
        moments[axis] = [centered @ (each - each.mean()) for each in points.T]
    if not np.array_equal(axes, np.eye(3)) and np.linalg.matrix_rank(products) == varies.sum():
        steps = np.linalg.lstsq(products, moments, rcond=None)[0]
        left, _, right = np.linalg.svd(steps * np.ptp(indices, axis=1)[:, None] + 1e-9 * axes)
        axes = left @ right
    size = (moments * axes).sum(axis=1) / np.where(varies, np.diag(products), 1.0)
    size = np.where(varies, size, size[varies].min() if varies.any() else 1.0)
    size = np.where(given > 0, given, [float(f"{each:.9g}") for each in size])
    corner, misfit = np.empty(3), np.empty(3)
    for axis, index in enumerate(indices):
        offsets = points @ axes[axis] - (index + 0.5) * size[axis]
        corner[axis] = offsets.mean()
        misfit[axis] = np.abs(offsets - corner[axis]).max() / abs(size[axis])
    return _Fit(corner.round(9) @ axes, size, axes, indices.T, misfit.max())


def _layers(positions: Floats, size: float, spacing: float) -> Integers:
    """Return the layer of each position along one axis, counting the empty layers between."""
    apart = 0.25 * (size or spacing)
    bins = _bins(positions, apart / 16)
    counts, sums = np.bincount(bins), np.bincount(bins, positions)
    indices, filled = np.zeros(len(counts), dtype=np.int64), counts > 0
    counts, sums = counts[filled], sums[filled]
    layer = np.cumsum(np.append(0, np.diff(sums / counts) > apart))
    gaps = np.diff(np.bincount(layer, sums) / np.bincount(layer, counts))
    if len(gaps) and not size:
        size = gaps[gaps < 1.2 * gaps.min()].mean()
    indices[filled] = np.append(0, np.cumsum(np.round(gaps / (size or 1.0))))[layer]
    return indices[bins]


def _bins(positions: Floats, width: float) -> Integers:
    """Return each position's bin. Only where most bins are empty does this take a sort."""
    bins = np.floor((positions - positions.min()) / width)
    is_sparse = bins.max() > len(bins)
    return np.unique(bins, return_inverse=True)[1] if is_sparse else bins.astype(np.int64)


def _adjoin(cells: Integers, counts: Integers) -> bool:
    """Whether the blocks touch, as whole blocks do and the centres of sub-blocks do not."""
    touching = np.zeros(len(cells), dtype=bool)
    for count, stride in zip(counts, np.cumprod([1, *counts[:2]])):
        index = cells // stride % count
        beside = np.isin(cells + stride, cells) & (index < count - 1)
        if count > 1 and not beside.any():
            return False
        beside |= np.isin(cells - stride, cells) & (index > 0)
        apart = np.unique(index[~beside])
        if len(apart) > 2 and (~beside).sum() > 20 and np.gcd.reduce(np.diff(apart)) > 2:
            return False  # these are parent blocks, on every third layer of their sub-blocks' grid
        touching |= beside
    return len(cells) == 1 or touching.mean() > 0.8
