"""Sequential simulation from stored patterns, on one multigrid after another."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.patterns.drawing import Lookup, Path, Servo, draw_cells, find_misfits
from gossan.algorithms.patterns.learning import Multigrid, PatternSettings
from gossan.algorithms.streams import stream, stream_key
from gossan.algorithms.threads import chunks

FROZEN = -1
_CELLS_PER_REPORT = 20_000
_CHECKED_NODES_PER_AXIS = 6
_MOST_ERASED = 0.4
_FEWEST_ROUNDS = 32


@dataclass(frozen=True, eq=False)
class SimulationGrid:
    """What is known before a realization is drawn.

    Attributes
    ----------
    labels
        A (z, y, x) image of int8, `MISSING` where nothing is known.
    classes
        The same shape: the class of each cell to fill, from 0, and `FROZEN` for the others.
    data
        The numbers of the cells with hard data.
    beyond
        The label that stands for outside the grid; `MISSING` if that says nothing.
    reference
        An image whose proportions the servo follows on each coarse grid. A thin bed may fill a
        layer of nodes or fall between two, so those differ from its proportions overall.
    """

    labels: Array
    classes: Integers
    data: Integers
    beyond: int = MISSING
    reference: Array | None = None


@dataclass(frozen=True, eq=False)
class PatternSimulation:
    """All that realizations share. Several threads may call `draw` at once.

    `proportions` has a row of targets for each class, and `legend` names the labels.
    """

    simulation_grid: SimulationGrid
    multigrids: list[Multigrid]
    proportions: Floats
    image_weights: Floats
    settings: PatternSettings
    legend: Categories

    @property
    def bytes_each(self) -> int:
        """About how much memory one realization takes to draw."""
        drawn = (self.simulation_grid.classes != FROZEN).sum()
        return int(8 * self.simulation_grid.labels.size + 40 * drawn)

    def draw(self, seed: int, realization: int = 0) -> Integers:
        """Return the label of each cell, `MISSING` in the frozen cells that had none."""
        image = self.simulation_grid.labels.copy()
        # Moving the coarse grids about keeps them from printing through in probability maps.
        shift = stream(seed, "multigrid origin", realization).integers(2**30, size=3)
        done = 0.0
        for level, multigrid in enumerate(self.multigrids):
            share = 1 / multigrid.strides.prod()
            with feedback.stage(done, share):
                lattice = _Lattice(self, multigrid, shift % multigrid.strides, image)
                lattice.fill(seed, "patterns", realization, level)
            done = share
        image[image == self.simulation_grid.beyond] = MISSING
        return image.ravel()


class _Lattice:
    """The nodes of one multigrid in one realization."""

    def __init__(
        self, simulation: PatternSimulation, multigrid: Multigrid, shift: Integers, image: Array
    ) -> None:
        simulation_grid, settings = simulation.simulation_grid, simulation.settings
        self._simulation, self._image, self._copied = simulation, image, multigrid.copied
        self._shift, self._strides = shift[::-1], multigrid.strides[::-1]
        self._coarse = self._strides.max() > 1
        self._window = window = tuple(
            slice(start, None, step) for start, step in zip(self._shift, self._strides)
        )
        self._labels, self._classes = image[window], simulation_grid.classes[window]
        self._free = (self._classes != FROZEN) & (simulation_grid.labels[window] == MISSING)
        self._lookup = Lookup(
            multigrid.stores,
            multigrid.template.offsets,
            simulation.image_weights,
            int(simulation_grid.beyond),
            int(settings.min_replicates),
        )
        self._checked = _CHECKED_NODES_PER_AXIS * np.count_nonzero(multigrid.template.reach)

    def fill(self, seed: int, *purpose: str | int) -> None:
        """Draw every free node, and then again those around patterns that were never seen."""
        if not self._free.any():
            return
        borrowed = self._borrow()
        settings = self._simulation.settings
        gain = settings.servo / (1 - settings.servo)
        servo = Servo(self._targets(), self._tally(self._labels), gain)
        repairs = settings.repairs // (1 if self._coarse else 2)
        for attempt in feedback.stages(range(1 + repairs)):
            nodes = self._around_misfits() if attempt else self._labels == MISSING
            self._draw(nodes & self._free, servo, seed, *purpose, attempt)
        self._labels[borrowed] = MISSING

    def _borrow(self) -> Booleans:
        """Give the empty nodes beside data and thin bodies a label for now, and return them.

        A coarse template steps over what lies between its nodes, and would contradict it.
        """
        simulation_grid, shape = self._simulation.simulation_grid, self._free.shape
        lent = np.full(shape, MISSING, dtype=np.int8)
        if simulation_grid.reference is not None and self._copied is not None:
            np.copyto(
                lent, simulation_grid.reference[self._window], where=self._copied[self._window]
            )
        indices = np.transpose(np.unravel_index(simulation_grid.data, self._image.shape))
        places = (indices - self._shift) / self._strides
        nodes = np.clip(np.rint(places), 0, np.subtract(shape, 1)).astype(np.int64)
        nearest_first = np.argsort(np.square(places - nodes).sum(axis=1), kind="stable")
        numbers = np.ravel_multi_index(tuple(nodes[nearest_first].T), shape)
        numbers, firsts = np.unique(numbers, return_index=True)
        lent.ravel()[numbers] = self._image.ravel()[simulation_grid.data[nearest_first[firsts]]]
        borrowed = self._free & (self._labels == MISSING) & (lent != MISSING)
        self._labels[borrowed], self._free[borrowed] = lent[borrowed], False
        return borrowed

    def _draw(self, nodes: Booleans, servo: Servo, seed: int, *purpose: str | int) -> None:
        (cells, groups), former = self._cells(nodes), self._labels[nodes]
        self._labels[nodes] = MISSING
        order = _random_order(len(cells), stream(seed, "path", *purpose))
        key = stream_key(seed, *purpose)
        for part in feedback.stages(chunks(len(cells), _CELLS_PER_REPORT)):
            visits = order[part]
            path = Path(cells[visits], groups[visits], former[visits])
            draw_cells(self._image, path, self._lookup, servo, key)

    def _targets(self) -> Floats:
        reference = self._simulation.simulation_grid.reference
        proportions = self._simulation.proportions
        if reference is None:
            return proportions
        tallies = self._tally(reference[self._window]) + proportions
        return tallies / tallies.sum(axis=1, keepdims=True)

    def _tally(self, labels: Array) -> Floats:
        """Count the free nodes of each class that have each label."""
        shape = self._simulation.proportions.shape
        known = self._free & (labels != MISSING)
        pairs = self._classes[known].astype(np.int64) * shape[1] + labels[known]
        return np.bincount(pairs, minlength=np.prod(shape)).reshape(shape).astype(np.float64)

    def _around_misfits(self) -> Booleans:
        cells, groups = self._cells(self._free)
        lookup = self._lookup._replace(offsets=self._lookup.offsets[: self._checked])
        misfits = np.zeros_like(self._free)
        found = [
            find_misfits(self._image, cells[part], groups[part], lookup)
            for part in feedback.stages(chunks(len(cells), _CELLS_PER_REPORT))
        ]
        misfits[self._free] = np.concatenate([np.empty(0, dtype=bool), *found])
        around = ndimage.maximum_filter(misfits, 3) & self._free
        # Erasing most of a grid would throw away the shapes that the coarser ones gave it.
        return around if around.sum() < _MOST_ERASED * len(cells) else misfits

    def _cells(self, chosen: Array) -> tuple[Integers, Integers]:
        """Return the numbers in the whole image of some nodes, and their classes."""
        cells = np.flatnonzero(chosen)
        if self._coarse:
            nodes = np.transpose(np.unravel_index(cells, chosen.shape))
            places = nodes * self._strides + self._shift
            cells = np.ravel_multi_index(tuple(places.T), self._image.shape)
        return cells.astype(np.int64), self._classes[chosen].astype(np.int64)


def _random_order(count: int, random: np.random.Generator) -> Integers:
    """Deal cells at random into rounds, each of which is visited in the order of memory.

    The cells of one round are too sparse to meet often, so this is as good as a permutation, and
    on a large grid it finds far more of each template in the processor's cache.
    """
    rounds = np.clip(2**24 // max(count, 1), _FEWEST_ROUNDS, 2**16)
    return np.argsort(random.integers(rounds, size=count, dtype=np.uint16), kind="stable")
