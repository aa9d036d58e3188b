"""The compiled loops of SNESIM: drawing cells along a path, and finding those that fit badly."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.patterns.store import (
    PackedStores,
    count_replicates,
    match_workspace,
    occurs,
    read_event,
)
from gossan.algorithms.streams import uniform_at

_PRIOR_CELLS = 20.0  # keeps the servo calm until a class has cells enough to have proportions


class Lookup(NamedTuple):
    """How a cell finds its probabilities on one grid.

    Class c has a store for each training image, from number `c * len(image_weights)` on.
    `beyond` is what a node outside the grid reads as.
    """

    stores: PackedStores
    offsets: Integers
    image_weights: Floats
    beyond: int
    min_replicates: int


class Path(NamedTuple):
    """Numbered cells in the order of their visits, their classes, and the labels erased from them.

    An erased label counts for the servo until it is replaced: repairs erase near contacts, and
    what they leave is no fair sample.
    """

    cells: Integers
    groups: Integers
    former: Array


class Servo(NamedTuple):
    """For each class, the proportions to aim at and the cells of each category so far."""

    targets: Floats
    tallies: Floats
    gain: float


@inline
def steer(probabilities: Floats, servo: Servo, group: int) -> None:
    """Shift probabilities toward a class's target; what no pattern allows stays impossible.

    A category under about a quarter of the cells is steered by its relative error, because its
    absolute error is never large enough to matter.
    """
    targets, tallies, gain = servo
    cells = _PRIOR_CELLS
    for label in range(len(probabilities)):
        cells += tallies[group, label]
    for label in range(len(probabilities)):
        if probabilities[label] > 0:
            target = targets[group, label]
            current = (tallies[group, label] + _PRIOR_CELLS * target) / cells
            rarity = min(1.0, 2.0 * (target + current) + 1e-12)
            shifted = probabilities[label] + gain * (target - current) / rarity
            probabilities[label] = max(shifted, 1e-9 * probabilities[label])


@inline
def _pick(weights: Floats, uniform: float) -> int:
    remaining, picked = uniform * weights.sum(), 0
    for label in range(len(weights)):
        if weights[label] > 0 and remaining >= 0:
            remaining, picked = remaining - weights[label], label
    return picked


@kernel
def draw_cells(image: Array, path: Path, lookup: Lookup, servo: Servo, key: np.uint64) -> None:
    """Draw a label for each cell of a path into a (z, y, x) image."""
    cells, groups, former = path
    stores, offsets, image_weights, beyond, least = lookup
    labels, event, lists = image.ravel(), np.empty(len(offsets), np.int8), match_workspace(stores)
    counts, probabilities = np.empty(servo.targets.shape[1]), np.empty(servo.targets.shape[1])
    for visit in range(len(cells)):
        read_event(image, cells[visit], offsets, beyond, event)
        probabilities[:] = 0.0
        for source in range(len(image_weights)):
            store = groups[visit] * len(image_weights) + source
            count_replicates(stores, store, event, least, lists, counts)
            scale = image_weights[source] / counts.sum()
            for label in range(len(counts)):
                probabilities[label] += scale * counts[label]
        steer(probabilities, servo, groups[visit])
        label = _pick(probabilities, uniform_at(key, cells[visit]))
        labels[cells[visit]] = label
        servo.tallies[groups[visit], label] += 1
        if former[visit] != MISSING:
            servo.tallies[groups[visit], former[visit]] -= 1


@kernel
def find_misfits(image: Array, cells: Integers, groups: Integers, lookup: Lookup) -> Booleans:
    """Return which cells lie on a contact and make a pattern that no training image has."""
    stores, offsets, image_weights, beyond, _ = lookup
    labels, event = image.ravel(), np.empty(len(offsets), np.int8)
    misfits = np.zeros(len(cells), np.bool_)
    for visit in range(len(cells)):
        read_event(image, cells[visit], offsets, beyond, event)
        label, misfit = labels[cells[visit]], False
        for neighbor in event:
            misfit |= neighbor != label and neighbor != MISSING and neighbor != beyond
        for source in range(len(image_weights)):
            store = groups[visit] * len(image_weights) + source
            misfit = misfit and not occurs(stores, store, label, event)
        misfits[visit] = misfit
    return misfits
