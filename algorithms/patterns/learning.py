"""Learning the patterns of training images, for each multigrid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Array, Booleans, Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.limits import Limit
from gossan.algorithms.patterns.store import PackedStores, PatternStore
from gossan.algorithms.patterns.template import Template
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import run_tasks

CELLS = Limit("cells", 200_000_000, "Use larger cells or a smaller model.")
CATEGORIES = Limit("categories", 63, "Group them, or check that the array is categorical.")
_BYTES = Limit("bytes to learn the patterns", 2_000_000_000, "Lower Max Patterns or Max Neighbors.")
_COPIES_WHILE_SORTING = 5


@dataclass(frozen=True)
class PatternSettings:
    """How patterns are learned and used.

    Attributes
    ----------
    template_size
        Odd numbers of cells along x, y and z; a 0 takes 9 in two dimensions and 5 in three.
    max_neighbors
        The template keeps this many of its cells, the nearest.
    multigrids
        The most grids, each twice as coarse as the next; the last has every cell.
    min_replicates
        A neighbour that leaves fewer patterns than this is ignored.
    servo
        From 0, which ignores the proportions, toward 1, which enforces them.
    repairs
        How often, on each coarse grid, the places whose pattern was never seen are drawn again.
        The finest grid, which costs most, gets half as many, rounded down.
    max_patterns
        The most cells that one store learns from; they are picked at random. This bounds memory.
    """

    template_size: tuple[int, ...] = (0, 0, 0)
    max_neighbors: int = 80
    multigrids: int = 4
    min_replicates: int = 2
    servo: float = 0.9
    repairs: int = 3
    max_patterns: int = 100_000

    def __post_init__(self) -> None:
        if not 0 <= self.servo < 1:
            raise InputError(f"Servo must be at least 0 and below 1, not {self.servo}.")
        for name in ("max_neighbors", "multigrids", "min_replicates", "max_patterns"):
            if getattr(self, name) < 1:
                raise InputError(f"{name} must be 1 or more, not {getattr(self, name)}.")

    def template(self, counts: Integers) -> Template:
        """Return the template for an image with these numbers of cells along x, y and z."""
        usual = 5 if (counts > 1).all() else 9
        fitting = np.minimum(usual, counts - 1 + counts % 2)
        size = np.where(counts > 1, np.where(self.template_size, self.template_size, fitting), 1)
        if fitting.max() < 3:
            raise InputError(f"A grid of {tuple(counts.tolist())} cells is too small for patterns.")
        return Template.box(size, self.max_neighbors)


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """The cells of a (z, y, x) image of int8 labels whose patterns go into one store."""

    image: Array
    cells: Integers


@dataclass(frozen=True, eq=False)
class Multigrid:
    """The grid of every so many cells along x, y and z, with its template and its patterns.

    Where `copied` holds, this grid copies a reference model and leaves the drawing to finer ones.
    """

    strides: Integers
    template: Template
    stores: PackedStores
    copied: Booleans | None = None

    @classmethod
    def learn(
        cls,
        strides: Integers,
        template: Template,
        training_sets: Sequence[TrainingSet],
        count: int,
        most: int,
    ) -> Multigrid:
        """Store up to `most` patterns of each training set, whose labels lie below `count`."""
        sizes = [min(len(training.cells), most) for training in training_sets]
        # A store's rows are at most a bit for each pattern, node and symbol that it has.
        symbols = [min(count + 1, size) for size in sizes]
        per_node = _COPIES_WHILE_SORTING * max(sizes) + np.dot(sizes, symbols) / 8
        _BYTES.check(per_node * len(template.offsets))
        spread = template.spread(strides)

        def scan(training: TrainingSet) -> PatternStore:
            cells = training.cells
            if len(cells) > most:
                cells = np.sort(stream(0, "training cells").choice(cells, most, replace=False))
            return PatternStore.scan(training.image, cells, spread, count)

        return cls(strides, spread, PackedStores.of(run_tasks(scan, training_sets)))


def as_image(categories: Categories, grid: Grid) -> Array:
    """Return a copy of the labels of a grid's cells as a (z, y, x) image of int8."""
    CATEGORIES.check(categories.count)
    if categories.labels.size != grid.size:
        raise InputError(f"There are {categories.labels.size:,} labels for {grid.size:,} cells.")
    return categories.labels.astype(np.int8).reshape(grid.shape)
