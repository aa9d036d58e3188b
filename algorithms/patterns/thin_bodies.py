"""Keeping thin bodies, such as a cap rock or a dyke, whole and at their volume.

A body that the zone covers from side to side has no frozen cell to hold it, and the coarse grids
step over it. So its core is frozen. That lets it grow more easily than shrink, and a few wrong
cells are much of a thin body; so each realization is then trimmed back to the reference's volume.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.compiled import kernel
from gossan.algorithms.domains.postprocessing.zones import contact_depths
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.store import read_event
from gossan.algorithms.patterns.template import Template

_THIN_DEPTH, _CAP_DEPTH = 2, 8  # cells from a core to the nearest cell of another rock


def thin_cores(labels: Array) -> Booleans:
    """Return the innermost cells of the thin bodies of a (z, y, x) image.

    A body is thin up to four cells, or up to eight if it lies at the surface: against cells with
    no rock, or in the top layer of the image (in two dimensions, the last row).

    >>> thin_cores(np.array([[[0] * 5 + [1] * 3 + [0] * 12]])).nonzero()[0].tolist()
    [6]
    """
    depths = contact_depths(labels, Grid(0.0, 1.0, labels.shape[::-1]), _CAP_DEPTH)
    surface = ndimage.maximum_filter(labels == MISSING, 3)
    np.atleast_1d(surface.squeeze())[-1] = True
    shallow = (depths <= _THIN_DEPTH) | (surface & np.isfinite(depths))
    cells = np.flatnonzero(shallow)
    for offset in feedback.stages(Template.box((3, 3, 3)).offsets.tolist()):
        places = np.transpose(np.unravel_index(cells, labels.shape)) + offset
        beside = np.ravel_multi_index(tuple(places.T), labels.shape, mode="clip")
        deeper = depths.ravel()[beside] > depths.ravel()[cells]
        cells = cells[~deeper | (labels.ravel()[beside] != labels.ravel()[cells])]
    cores = np.zeros(labels.size, dtype=bool)
    cores[cells] = True
    return cores


@dataclass(frozen=True, eq=False)
class Trim:
    """Numbered cells around thin bodies, with their contact classes and their reference labels."""

    cells: Integers
    classes: Integers
    reference: Array

    def apply(self, image: Array, random: np.random.Generator) -> None:
        """Put cells of a (z, y, x) image back to the reference, until the volumes agree with it.

        The cells that stand out most go first, so contacts get smoother and not rougher.
        """
        changed = random.permutation(np.flatnonzero(image.ravel()[self.cells] != self.reference))
        if not len(changed):
            return
        cells, reference = self.cells[changed], self.reference[changed]
        classes, drawn = self.classes[changed].astype(np.int64), image.ravel()[cells]
        excess = np.zeros((classes.max() + 1, max(drawn.max(), reference.max()) + 1), np.int64)
        np.add.at(excess, (classes, drawn), 1)
        np.add.at(excess, (classes, reference), -1)
        around = Template.box(np.where(np.greater(image.shape[::-1], 1), 3, 1)).offsets
        _trim(image, cells.astype(np.int64), classes, reference, excess, around)


@kernel
def _trim(
    image: Array,
    cells: Integers,
    classes: Integers,
    reference: Array,
    excess: Integers,
    around: Integers,
) -> None:
    labels, neighbors = image.ravel(), np.empty(len(around), np.int8)
    for least_lead in range(len(around) // 2, -len(around) - 1, -1):
        for visit in range(len(cells)):
            drawn, original, group = labels[cells[visit]], reference[visit], classes[visit]
            if excess[group, drawn] - excess[group, original] < 2:
                continue
            read_event(image, cells[visit], around, MISSING, neighbors)
            lead = 0
            for neighbor in neighbors:
                lead += int(neighbor == original) - int(neighbor == drawn)
            if lead >= least_lead:
                labels[cells[visit]] = original
                excess[group, drawn] -= 1
                excess[group, original] += 1
