"""Removing stray cells from a rock model, without touching data or frozen cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.legends import as_shares, shares_of
from gossan.algorithms.domains.postprocessing.bodies import body_numbers
from gossan.algorithms.domains.postprocessing.zones import labels_present
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid

_DATA_VOTES = 4.0  # so that a sampled cell keeps some company
_CASTING_VOTE = 0.5


@dataclass(frozen=True, eq=False)
class Protection:
    """What cleaning must leave: the numbered cells that hold data, and all outside a zone."""

    data: Integers | None = None
    zone: Booleans | None = None

    def sampled(self, grid: Grid) -> Booleans:
        """Return whether each cell holds data."""
        sampled = np.zeros(grid.size, dtype=bool)
        if self.data is not None:
            sampled[self.data] = True
        return sampled

    def fixed(self, grid: Grid) -> Booleans:
        """Return whether each cell must stay as it is."""
        return self.sampled(grid) if self.zone is None else self.sampled(grid) | ~self.zone


def clean_by_vote(
    rocks: Categories,
    grid: Grid,
    window: ArrayLike = 3,
    protection: Protection | None = None,
    *,
    passes: int = 1,
    proportions: ArrayLike | None = None,
) -> Categories:
    """Give each cell the rock with the most votes in a window about it (Deutsch 1998).

    A rock's votes are multiplied by its target proportion, by default that before cleaning, over
    its present one. Bodies thinner than half of the window are worn away, real or not.

    >>> clean_by_vote(Categories.of([0, 0, 1, 0, 1, 1]), Grid(0, 1, (6, 1, 1))).labels.tolist()
    [0, 0, 0, 1, 1, 1]
    """
    sizes = np.broadcast_to(window, 3)[::-1]
    if (sizes < 1).any() or not (sizes % 2).all():
        raise InputError(f"Window Size takes odd numbers of cells, not {sizes[::-1].tolist()}.")
    sizes = np.minimum(sizes, 2 * np.array(grid.shape) - 1)
    protection, labels = protection or Protection(), rocks.labels
    free = rocks.known & ~protection.fixed(grid)
    votes = np.where(protection.sampled(grid), np.float32(_DATA_VOTES), np.float32(1))
    targets = shares_of(rocks) if proportions is None else as_shares(proportions, rocks)
    for _ in feedback.stages(range(passes)):
        factors = targets / np.maximum(shares_of(rocks.relabelled(labels)), 1e-300)
        winners = _winners(labels.reshape(grid.shape), votes.reshape(grid.shape), sizes, factors)
        labels = np.where(free & (winners != MISSING), winners, labels)
    return rocks.relabelled(labels)


def remove_small_bodies(
    rocks: Categories, grid: Grid, min_cells: int, protection: Protection | None = None
) -> Categories:
    """Give the cells of each smaller body to the rock around it. Thin sheets are left whole.

    A body stays if any of its cells is protected, or if it touches no larger body.

    >>> speck = Categories.of([0, 0, 1, 0, 0])
    >>> remove_small_bodies(speck, Grid(0, 1, (5, 1, 1)), 2).labels.tolist()
    [0, 0, 0, 0, 0]
    """
    bodies = body_numbers(rocks, grid)
    small = np.bincount(bodies) < min_cells
    small[0] = small[bodies[(protection or Protection()).fixed(grid)]] = False
    pending = np.flatnonzero(small[bodies])
    labels = np.where(small[bodies], MISSING, rocks.labels)
    while len(pending):
        feedback.progress(0.5)
        beside = _face_neighbors(labels, pending, grid)
        alike = (beside[:, :, None] == beside[:, None]) & (beside != MISSING)[:, None]
        agreeing = alike.sum(axis=2)
        labels[pending] = beside[np.arange(len(pending)), agreeing.argmax(axis=1)]
        if not agreeing.any():
            labels[pending] = rocks.labels[pending]
        pending = pending[labels[pending] == MISSING]
    return rocks.relabelled(labels)


def _winners(image: Array, votes: Floats, sizes: Integers, factors: Floats) -> Integers:
    winners, most = np.full(image.shape, MISSING, np.int32), np.zeros(image.shape, np.float32)
    for label in feedback.stages(labels_present(image)):
        own = image == label
        tally = votes * own
        for axis, size in enumerate(sizes):
            tally = ndimage.correlate1d(tally, np.ones(size), axis, mode="constant")
        tally = (tally + np.float32(_CASTING_VOTE) * own) * np.float32(factors[label])
        winners[tally > most] = label
        most = np.maximum(most, tally)
    return winners.ravel()


def _face_neighbors(labels: Integers, cells: Integers, grid: Grid) -> Integers:
    """Return six labels for each cell. Beyond the grid a cell is its own neighbour."""
    places = grid.indices(cells)[:, None] + np.vstack([np.eye(3), -np.eye(3)]).astype(np.int64)
    return labels[np.ravel_multi_index(tuple(places.T[::-1]), grid.shape, mode="clip").T]
