"""ContactSim (Boucher et al. 2014): SNESIM around the contacts of a model that trains it.

The zone is erased and drawn again. Each of its cells belongs to a contact class, the set of rocks
within the distance of it, and draws from the patterns of that class alone.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.legends import on_one_legend
from gossan.algorithms.domains.postprocessing.zones import cells_near, labels_present
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.limits import Limit
from gossan.algorithms.patterns.hard_data import HardData
from gossan.algorithms.patterns.learning import (
    CELLS,
    Multigrid,
    PatternSettings,
    TrainingSet,
    as_image,
)
from gossan.algorithms.patterns.sequential import FROZEN, PatternSimulation, SimulationGrid
from gossan.algorithms.patterns.template import multigrid_strides
from gossan.algorithms.patterns.thin_bodies import Trim, thin_cores
from gossan.algorithms.streams import stream
from gossan.algorithms.threads import run_tasks

_CLASSES = Limit("contact classes", 5_000, "Lower Distance, or group the rocks.")
# A model that trains itself is easily copied cell for cell; these leave the contacts freer.
CONTACT_SETTINGS = PatternSettings(min_replicates=5, servo=0.7, repairs=1, max_patterns=50_000)


@dataclass(frozen=True, eq=False)
class ContactSimulation:
    """All that realizations share; `classes` are missing outside the zone."""

    classes: Categories
    patterns: PatternSimulation
    trim: Trim

    def draw(self, seed: int, realization: int = 0) -> Integers:
        """Return the label of each cell, as `patterns.legend` names them."""
        labels = self.patterns.draw(seed, realization)
        image = labels.reshape(self.patterns.simulation_grid.labels.shape)
        self.trim.apply(image, stream(seed, "trim", realization))
        return labels


def contactsim(
    reference: Categories,
    grid: Grid,
    distance: float,
    settings: PatternSettings | None = None,
    *,
    data: HardData | None = None,
    within: Booleans | None = None,
    keep_thin_bodies: bool = True,
) -> ContactSimulation:
    """Prepare to redraw the cells that lie within a distance of another rock.

    Parameters
    ----------
    data
        They override the reference. Cells without a rock, such as air, stay so.
    within
        Confines the zone further.
    keep_thin_bodies
        Whether thin bodies keep their core and their volume, except near
        data that contradict the reference. See `thin_bodies`.
    """
    settings = settings or CONTACT_SETTINGS
    CELLS.check(grid.size)
    if not distance >= 0:
        raise InputError(f"Distance must be zero or more, not {distance}.")
    reference, data = _with_data(reference, data)
    image = as_image(reference, grid)
    if len(labels_present(image)) < 2:
        raise InputError(
            "The model needs two rocks or more to have a contact. Choose another array."
        )
    with feedback.stage(0.0, 0.2):
        classes = contact_classes(reference, grid, distance, within)
        zone = classes.known
        trusted = zone & ~_contradicted(data, reference, zone, grid, distance)
    with feedback.stage(0.2, 0.4):
        cores = np.zeros(grid.size, dtype=bool)
        if keep_thin_bodies:
            cores = trusted & thin_cores(image)
        trimmed = np.flatnonzero(trusted & cells_near(cores, grid, distance))

    # Air is learned like the outside of the grid: it is what keeps a cap rock at the surface.
    beyond = reference.count
    image[image == MISSING] = beyond
    labels = np.where(zone & ~cores, np.int8(MISSING), image.ravel())
    labels[data.cells] = data.categories.labels
    simulation_grid = SimulationGrid(
        labels.reshape(grid.shape),
        classes.labels.astype(np.int16).reshape(grid.shape),
        data.cells[zone[data.cells]],
        beyond,
        image,
    )
    training_sets = [TrainingSet(image, cells) for cells in _members(classes)]
    with feedback.stage(0.4, 1.0):
        multigrids = _learn(
            training_sets, cores.reshape(grid.shape), grid, distance, beyond, settings
        )
    counts = [np.bincount(image.ravel()[each.cells], minlength=beyond) for each in training_sets]
    proportions = np.reshape([each / each.sum() for each in counts], (-1, beyond))
    patterns = PatternSimulation(
        simulation_grid, multigrids, proportions, np.ones(1), settings, reference
    )
    trim = Trim(trimmed, simulation_grid.classes.ravel()[trimmed], image.ravel()[trimmed])
    return ContactSimulation(classes, patterns, trim)


def contact_classes(
    reference: Categories, grid: Grid, distance: float, within: Booleans | None = None
) -> Categories:
    """Return the set of rocks within a distance of each cell, where there are two or more.

    >>> beds = Categories.of(["A"] * 4 + ["B"] + ["C"] * 4)
    >>> contact_classes(beds, Grid(0, 10, (9, 1, 1)), 10).spelled().tolist()[2:7]
    ['', 'A + B', 'A + B + C', 'B + C', '']
    """
    image = as_image(reference, grid)
    kind = np.min_scalar_type(2**reference.count - 1).type
    sets, present = np.zeros(grid.size, dtype=kind), labels_present(image)

    near = run_tasks(lambda label: cells_near(image == label, grid, distance), present)
    for label, flags in zip(present, near):
        sets |= flags * kind(1 << label)
    zone = (sets & (sets - kind(1)) != 0) & reference.known
    if within is not None:
        zone &= within
    distinct = np.unique(sets[zone])
    _CLASSES.check(len(distinct))
    labels = np.full(grid.size, FROZEN, dtype=np.int32)
    labels[zone] = np.searchsorted(distinct, sets[zone])
    names = (
        " + ".join(name for label, name in enumerate(reference.names) if rocks >> label & 1)
        for rocks in distinct.tolist()
    )
    return Categories.named(labels, tuple(names))


def _members(classes: Categories) -> list[Integers]:
    cells = np.flatnonzero(classes.known)
    labels = classes.labels[cells].astype(np.int16)
    ends = np.cumsum(np.bincount(labels))
    return np.split(cells[np.argsort(labels, kind="stable")], ends)[:-1]


def _with_data(reference: Categories, data: HardData | None) -> tuple[Categories, HardData]:
    """Return the reference, and the data in those of its cells that have a rock, on one legend."""
    if not data:
        nothing = np.empty(0, dtype=np.int64)
        return reference, HardData(nothing, reference.relabelled(nothing))
    reference, drilled = on_one_legend(reference, data.categories, "the samples")
    kept = reference.known[data.cells]
    if not kept.all():
        feedback.note(f"{(~kept).sum():,} cells with samples have no rock, and stay empty.")
    return reference, HardData(data.cells[kept], drilled.relabelled(drilled.labels[kept]))


def _contradicted(
    data: HardData, reference: Categories, zone: Booleans, grid: Grid, distance: float
) -> Booleans:
    """Report the data that differ from the reference, and return the cells around them."""
    differing = np.zeros(grid.size, dtype=bool)
    differing[data.cells] = data.categories.labels != reference.labels[data.cells]
    if count := np.count_nonzero(differing):
        feedback.note(
            f"Samples override the model in {count:,} of their {len(data.cells):,} cells."
        )
    if stranded := np.count_nonzero(differing & ~zone):
        feedback.warn(
            f"Samples contradict the model in {stranded:,} cells outside the zone. Those cells "
            "change, but not their surroundings: raise Distance, or revise the model."
        )
    return cells_near(differing, grid, distance)


def _learn(
    training_sets: list[TrainingSet],
    cores: Booleans,
    grid: Grid,
    distance: float,
    count: int,
    settings: PatternSettings,
) -> list[Multigrid]:
    if not training_sets:
        feedback.warn("No cell lies within Distance of a contact, so nothing varies.")
        return []
    template = settings.template(np.array(grid.counts))
    # The coarsest template reaches across the zone to the frozen cells on both sides.
    widest = np.minimum(1.5 * distance / np.array(grid.cell_size), np.divide(grid.counts, 4))
    multigrids = []
    for strides in feedback.stages(multigrid_strides(widest, settings.multigrids)):
        copied = ndimage.maximum_filter(cores, strides[::-1] | 1)
        drawn = [_without(training, copied.ravel()) for training in training_sets]
        multigrid = Multigrid.learn(strides, template, drawn, count, settings.max_patterns)
        multigrids.append(replace(multigrid, copied=copied))
    return multigrids


def _without(training: TrainingSet, copied: Booleans) -> TrainingSet:
    """Learn only from cells like those to be drawn, or else a thin body gains ghosts beside it."""
    cells = training.cells[~copied[training.cells]]
    return TrainingSet(training.image, cells) if len(cells) else training
