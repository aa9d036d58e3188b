"""SNESIM (Strebelle 2002): realizations with the patterns of one or more training images."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.legends import as_shares, on_one_legend, shares_of
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.hard_data import HardData
from gossan.algorithms.patterns.learning import (
    CATEGORIES,
    CELLS,
    Multigrid,
    PatternSettings,
    TrainingSet,
    as_image,
)
from gossan.algorithms.patterns.sequential import FROZEN, PatternSimulation, SimulationGrid
from gossan.algorithms.patterns.template import Template, multigrid_strides

_WIDEST_TEMPLATE = 0.55  # of the image, so that most of it is left to learn from


@dataclass(frozen=True, eq=False)
class TrainingImage:
    """The category of each cell of a grid, and the weight of the image beside others."""

    grid: Grid
    categories: Categories
    weight: float = 1.0


def snesim(
    images: Sequence[TrainingImage],
    grid: Grid,
    settings: PatternSettings | None = None,
    *,
    data: HardData | None = None,
    mask: Booleans | None = None,
    proportions: ArrayLike | None = None,
) -> PatternSimulation:
    """Learn from training images, and return the simulation that draws realizations on a grid.

    A cell of an image stands for a cell of the grid, whatever their sizes. The probabilities of
    several images are averaged by their weights. `proportions`, one for each category of the
    images, default to the images' own.

    >>> beds = Categories.of(np.tile([0, 0, 0, 1, 1, 1], 8))
    >>> line = Grid(0, 1, (48, 1, 1))
    >>> snesim([TrainingImage(line, beds)], line).draw(seed=1).shape
    (48,)
    """
    settings = settings or PatternSettings()
    CELLS.check(grid.size)
    weights = np.array([image.weight for image in images], dtype=np.float64)
    if not ((weights >= 0).all() and 0 < weights.sum() < np.inf):
        raise InputError(f"Weights must be zero or more, and one positive, not {weights.tolist()}.")
    images = [image for image in images if image.weight]
    weights = weights[weights > 0] / weights.sum()
    legend, pictures = images[0].categories, []
    for image in images:
        legend, categories = on_one_legend(legend, image.categories, "a further training image")
        pictures.append(as_image(categories, image.grid))
    targets = _proportions(pictures, weights, legend, proportions)

    labels, pins = np.full(grid.shape, MISSING, dtype=np.int8), np.empty(0, dtype=np.int64)
    classes = np.zeros(grid.shape, dtype=np.int8)
    if mask is not None:
        classes[~np.reshape(mask, grid.shape)] = FROZEN
    if data:
        legend, drilled = on_one_legend(legend, data.categories, "the samples")
        CATEGORIES.check(legend.count)
        kept = classes.ravel()[data.cells] != FROZEN
        pins = data.cells[kept]
        labels.ravel()[pins] = drilled.labels[kept]
        if not kept.all():
            feedback.note(f"{(~kept).sum():,} cells with samples are masked, and were not used.")
    multigrids = _learn(pictures, grid, legend.count, settings)
    targets = np.pad(targets, (0, legend.count - len(targets)))[None]
    return PatternSimulation(
        SimulationGrid(labels, classes, pins), multigrids, targets, weights, settings, legend
    )


def _proportions(
    pictures: list[Array], weights: Floats, legend: Categories, stated: ArrayLike | None
) -> Floats:
    shares = np.array([shares_of(legend.relabelled(picture)) for picture in pictures])
    if (np.count_nonzero(shares, axis=1) < 2).any():
        raise InputError("A training image needs two categories or more. Choose another array.")
    return weights @ shares if stated is None else as_shares(stated, legend)


def _learn(
    pictures: list[Array], grid: Grid, count: int, settings: PatternSettings
) -> list[Multigrid]:
    smallest = np.min([picture.shape[::-1] for picture in pictures], axis=0)
    template = settings.template(_shared_counts(smallest, grid))
    span = np.maximum(2 * template.reach, 1)
    widest = np.minimum(
        np.where(template.reach, _WIDEST_TEMPLATE * smallest / span, 1), grid.counts
    )
    multigrids = []
    for strides in feedback.stages(multigrid_strides(widest, settings.multigrids)):
        training_sets = [_eroded(picture, template.spread(strides)) for picture in pictures]
        multigrids.append(
            Multigrid.learn(strides, template, training_sets, count, settings.max_patterns)
        )
    return multigrids


def _shared_counts(image_counts: Integers, grid: Grid) -> Integers:
    """Return the images' numbers of cells, and 1 along the axes on which the grid is flat."""
    grid_axes, image_axes = np.greater(grid.counts, 1), image_counts > 1
    if (unlearned := grid_axes & ~image_axes).any():
        sizes = f"{tuple(image_counts.tolist())} cells and the target {grid.counts}"
        if (image_axes & ~grid_axes).any():
            raise InputError(f"The training image has {sizes}. They must lie in the same plane.")
        feedback.warn(
            f"The training image has {sizes}, so the slices along "
            f"{'xyz'[unlearned.argmax()]} are unrelated to each other."
        )
    return np.where(grid_axes | ~grid_axes.any(), image_counts, 1)


def _eroded(picture: Array, template: Template) -> TrainingSet:
    """Return the cells with a category around which the whole template fits."""
    inner = np.zeros(picture.shape, dtype=bool)
    inner[tuple(slice(edge, -edge or None) for edge in template.reach[::-1])] = True
    cells = np.flatnonzero(inner & (picture != MISSING))
    if not len(cells):
        raise InputError(
            f"A template of {tuple((2 * template.reach + 1).tolist())} cells fits nowhere in a "
            f"training image of {picture.shape[::-1]}. Lower Template Size or Multigrids."
        )
    return TrainingSet(picture, cells)
