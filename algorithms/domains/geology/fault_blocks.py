"""Fault blocks by name, alone and as domains within each rock."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gossan.algorithms.arrays import Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.geology.model import Geology, RockModel


class FaultBlocks:
    """Those that some targets reach. A rock is parted only by the faults that are younger."""

    def __init__(self, geology: Geology, models: Sequence[RockModel]) -> None:
        self._faults = geology.faults
        self._sides = np.unique([b.sides[0] for each in models for b in each.blocks[-1]], axis=0)
        depths, younger = {}, 0
        for event in geology.events:
            younger += bool(event.fault)
            depths.update(dict.fromkeys(event.rocks, younger))
        self.shifts: dict[str, list[float]] = {}  # that restore each domain
        self._domains = np.full((geology.rocks.count + 1, len(self._sides) + 1), MISSING, np.int16)
        for label, rock in enumerate(geology.rocks.names):
            for block, sides in enumerate(self._sides[:, : depths.get(label, younger)].tolist()):
                name = f"{rock}: {self._name(sides)}" if sides else rock
                shifts = (side * fault.shift for side, fault in zip(sides, self._faults))
                self.shifts[name] = sum(shifts, np.zeros(3)).tolist()
                self._domains[label, block] = list(self.shifts).index(name)

    def of(self, model: RockModel) -> Categories:
        """Return the block of each location."""
        labels = np.full(len(model.blocks[0][0].members), MISSING, np.int16)
        for block in model.blocks[-1]:
            labels[block.members] = (self._sides == block.sides).all(axis=1).argmax()
        return Categories.named(labels, tuple(map(self._name, self._sides.tolist())))

    def domains(self, rocks: Integers, blocks: Integers) -> Categories:
        """Return the domain of each location, given the labels of its rock and of its block."""
        return Categories.named(self._domains[rocks, blocks], tuple(self.shifts))

    def _name(self, sides: list[bool]) -> str:
        """Return such as 'F1 HW / F2 FW', for the hanging wall and the footwall."""
        reaching = (fault.acts(np.array([sides]))[0] for fault in self._faults[: len(sides)])
        walls = zip(self._faults, sides, reaching)
        return " / ".join(f"{f.name} {'HW' if side else 'FW'}" for f, side, acts in walls if acts)
