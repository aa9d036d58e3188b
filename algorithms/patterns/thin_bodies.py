"""Keeping thin bodies, such as a cap rock or a dyke, whole and at their volume.

A body that the zone covers from side to side has no frozen cell to hold it, and the coarse grids
step over it. So its core is frozen. That lets it grow more easily than shrink, and a few wrong
cells are much of a thin body; so each realization is then trimmed back to the reference's volume.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from gossan.algorithms.arrays import Array, Booleans, Integers
from gossan.algorithms.categories import MISSING
from gossan.algorithms.compiled import kernel
from gossan.algorithms.domains.zones import contact_depths, labels_present
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.store import read_event
from gossan.algorithms.patterns.template import Template
from gossan.algorithms.threads import run_tasks

_THIN = 4  # cells


def thin_cores(labels: Array) -> Booleans:
    """Return the middle cells of the bodies of a (z, y, x) image that are up to four cells thick.

    The core of a body that lies against the air, or the edge of the image, is on that side.

    >>> thin_cores(np.array([[[0] * 5 + [1] * 3 + [0] * 5]])).nonzero()[0].tolist()
    [6]
    """
    depths = contact_depths(labels, Grid(0.0, 1.0, labels.shape[::-1]), _THIN)
    window = np.where(np.greater(labels.shape, 1), 3, 1)
    exposed = ndimage.maximum_filter(labels == MISSING, window, mode="constant", cval=True)
    cores, shallow = (
        np.zeros(labels.shape, dtype=bool),
        depths <= np.where(exposed, np.int8(_THIN), np.int8(_THIN // 2)),
    )

    def mark(label: int) -> None:
        own = labels == label
        deepest = ndimage.maximum_filter(np.where(own, depths, np.float32(0)), 3)
        cores[own & shallow & (depths >= deepest)] = True

    run_tasks(mark, labels_present(labels))
    return cores.ravel()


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
