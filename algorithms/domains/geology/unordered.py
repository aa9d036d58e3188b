"""Rocks with no structure of their own, which are left to Classifier C."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np
from scipy import ndimage

from gossan.algorithms.arrays import Integers
from gossan.algorithms.domains.calibration.calibrated import Calibrated
from gossan.algorithms.domains.calibration.model_selection import ModelSelection
from gossan.algorithms.domains.common.boundaries import Boundaries
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.geology.blocks import Block, Wanted
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.setups import OLDER
from gossan.algorithms.envelopes.partition import Branch, Fork

_BESIDE = 0.1  # of a sample's length: how far from a measured contact each side is pinned
_SURE = 3.5  # in place of an infinite margin
_SMOOTHING = 0.9  # cells of the solids' lattice


@dataclass(frozen=True, eq=False)
class Unordered:
    """Some `rocks`. Any other label of the method's stands for all that is older."""

    rocks: Group
    method: Calibrated
    _boundaries: WeakKeyDictionary[Block, Boundaries] = field(default_factory=WeakKeyDictionary)

    @classmethod
    def learned(cls, rocks: Group, data: GeologicalData) -> Unordered:
        """Learn the method from the samples that younger events left."""
        logs, older = data.logs, data.logs.labels[~data.logs.are(rocks)]
        logs = replace(
            logs, labels=np.where(logs.are(rocks), logs.labels, older.min(initial=1 << 15))
        )
        points, rows = logs.points[np.argsort(logs.rows)], np.argsort(logs.rows)
        if data.are_exact:
            upper, lower = logs.contacts, logs.contacts + 1
            beside = np.concatenate([upper, lower])
            ends = np.vstack([logs.ends[upper], logs.starts[lower]])
            pins = ends + 2 * _BESIDE * (logs.points[beside] - ends)
            points, rows = np.vstack([points, pins]), np.append(rows, beside)
        samples = RockSamples.of(points, data.rocks.relabelled(logs.labels[rows]), logs.holes[rows])
        return cls(
            rocks, Calibrated.learned(samples, (), ModelSelection(samples, None, data.anisotropy))
        )

    def classify(self, block: Block, wanted: Wanted, labels: Integers) -> None:
        """Give its rocks to those members of a block that no younger event took."""
        boundaries, rows = self._on(block), block.restored[1]
        found = (
            boundaries.draw(self._seed(wanted.seed), wanted.number)
            if wanted
            else boundaries.likeliest()
        ).labels
        free = block.members[rows] & (labels[rows] == OLDER)
        if self._has_older:
            free &= np.isin(found, self.rocks)
        labels[rows] = np.where(free, found, labels[rows])

    def divide(self, block: Block, wanted: Wanted, older: Branch) -> Branch:
        """Return the forks that part its rocks from each other, and from what is `older`."""
        boundaries, (region, rows) = self._on(block), block.restored
        assert region.target.grid and block.region.whole, "solids need a grid"
        branches: dict[Group, Branch] = {
            (label,): label if label in self.rocks else older
            for label in self.method.samples.present
        }
        for number, boundary in reversed(list(enumerate(boundaries.members))):
            free = boundaries.field(number, self._seed(wanted.seed), wanted.number) if wanted else 0
            margins = np.nan_to_num(np.clip(free - boundary.thresholds, -_SURE, _SURE))
            values = np.full(len(block.members), -1.0, np.float32)
            cells = margins.reshape(region.target.grid.shape)
            values[rows] = ndimage.gaussian_filter(cells, _SMOOTHING, mode="nearest").ravel()
            sides = (branches[each] for each in (boundary.split.inside, boundary.split.outside))
            branches[boundary.split.rocks] = Fork(values.reshape(block.region.whole.shape), *sides)
        return branches[boundaries.members[0].split.rocks]

    @property
    def _has_older(self) -> bool:
        return not set(self.method.samples.present) <= set(self.rocks)

    def _seed(self, seed: int) -> int:
        """Return Classifier C's own seed for the last event, and another for each younger one."""
        return seed + self._has_older * (1 + min(self.rocks) << 32)

    def _on(self, block: Block) -> Boundaries:
        if block not in self._boundaries:
            boundaries = self.method.boundaries(block.restored[0])
            self._boundaries[block] = boundaries if block.margin else boundaries.honoring_cells()
        return self._boundaries[block]
