"""A geological model: its rocks on a target, its solids, and the bedding that it implies."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.frames import unit
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.common.solids import Envelope, Surfaces
from gossan.algorithms.domains.geology.blocks import Block, Wanted
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.events import FAULT, INTRUSION, VEIN, Event
from gossan.algorithms.domains.geology.faults import Fault
from gossan.algorithms.domains.geology.horizons import Horizons
from gossan.algorithms.domains.geology.inference import inferred
from gossan.algorithms.domains.geology.sequence import Structure, built
from gossan.algorithms.domains.geology.setups import OLDER
from gossan.algorithms.domains.geology.trials import EventTrial
from gossan.algorithms.envelopes.partition import Branch, Fork
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import TargetLike

_OVERLAP = 3  # cells of the solids' lattice, between fault blocks


@dataclass(frozen=True, eq=False)
class Geology:
    """Events, youngest first, and their structures. `trials` are those made to choose them.

    Examples
    --------
    >>> from gossan.algorithms.domains.common.samples import RockSamples
    >>> points = [(x, y, -z) for x in (0, 90, 200) for y in (0, 120) for z in range(1, 40, 2)]
    >>> rocks = ["till" if -z < 8 + x / 25 else "granite" for x, _, z in points]
    >>> geology = Geology.of(GeologicalData.logged(RockSamples.of(points, rocks)))
    >>> geology.events[0].row(geology.rocks)[:2]
    ('Cover', 'till')
    >>> geology.on([[50, 60, -2], [50, 60, -30]]).rocks().spelled().tolist()
    ['till', 'granite']
    """

    rocks: Categories
    events: Sequence[Event]
    structures: Sequence[Structure]
    trials: Sequence[EventTrial] = ()

    @classmethod
    def of(cls, data: GeologicalData, events: Sequence[Event] = ()) -> Geology:
        """Build some events, or else those that the data suggest."""
        if len(data.logs):
            named = {*data.logs.labels.tolist(), *(rock for each in events for rock in each.rocks)}
            data = data.without(tuple(set(data.present) - named))
        share = 0.0 if events else 0.6
        with feedback.stage(0.0, share):
            events, trials = (events, []) if events else inferred(data)
        with feedback.stage(share, 1.0):
            events, structures = zip(*built(data, events))
        return cls(data.rocks, events, structures, trials)

    @property
    def faults(self) -> list[Fault]:
        """The faults, youngest first."""
        return [each for each in self.structures if isinstance(each, Fault)]

    def on(self, target: Region | TargetLike) -> RockModel:
        """Return the model on some locations."""
        blocks = [[Block.of(Region.of(target))]]
        for fault in feedback.stages(self.faults):
            blocks.append([wall for block in blocks[-1] for wall in _walls(block, fault)[1]])
        return RockModel(self, blocks)


@dataclass(frozen=True, eq=False)
class RockModel:
    """A geology on a target. `blocks` lists its fault blocks after each number of faults."""

    geology: Geology
    blocks: Sequence[Sequence[Block]]

    def rocks(self, wanted: Wanted = None) -> Categories:
        """Return a realization, or the best model."""
        labels, depth = np.where(self.blocks[0][0].members, OLDER, MISSING).astype(np.int16), 0
        for structure in feedback.stages(self.geology.structures):
            if isinstance(structure, Fault):
                depth += 1
            elif isinstance(structure, int):
                labels[labels == OLDER] = structure
            else:
                for block in feedback.stages(self.blocks[depth]):
                    structure.classify(block, wanted, labels)
        return self.geology.rocks.relabelled(labels)

    def poles(self, rocks: Categories, reach: float) -> Floats:
        """Return the pole of the bedding or the vein at each location, or NaN if there are none.

        A location takes that of a vein within `reach`, or else of its own rock; failing those, that
        of the oldest surfaces.
        """
        poles, depth = np.full((len(rocks.labels), 3), np.nan), 0
        settled = np.zeros(len(poles), bool)
        for event, structure in zip(self.geology.events, self.geology.structures):
            depth += event.kind == FAULT
            if not isinstance(structure, Horizons) or event.kind == INTRUSION:
                continue
            for block in self.blocks[depth]:
                rows = np.flatnonzero(block.members & ~settled)
                poles[rows] = structure.slopes(block)[rows]
                settled[rows] = np.isin(rocks.labels[rows], event.rocks)
                if event.kind == VEIN:
                    hanging, foot = block.sampled(structure.fields(block, None))[:, rows]
                    settled[rows] |= (hanging < reach) & (foot > -reach) & (foot > hanging)
        return unit(poles)


class Solids:
    """The solids of a geology within an envelope, on a lattice of about so many nodes."""

    def __init__(self, geology: Geology, envelope: Envelope, nodes: int) -> None:
        self._geology, self._envelope, grid = geology, envelope, envelope.grid
        counts, spans = np.array(grid.counts), np.array(grid.counts) > 1
        finer = (nodes / grid.size) ** (1 / max(spans.sum(), 1))
        counts = np.where(spans, np.maximum(np.round(counts * finer), 2), 1).astype(np.int64)
        self._stations = [np.linspace(0, old, new + 1) for old, new in zip(grid.counts, counts)]
        steps = np.divide(grid.counts, counts)
        self.lattice = Grid(
            grid.to_world(-steps / 2), grid.cell_size * steps, counts + 1, grid.axes
        )
        self._whole = Block.of(Region.of(self.lattice), _OVERLAP)
        self._walls: dict[Block, tuple[Floats | None, list[Block]]] = {}

    def of(self, wanted: Wanted = None) -> Surfaces:
        """Return a closed surface for each rock of a realization, or of the best model."""
        with feedback.stage(0.0, 0.7):
            root = self._divided(self._geology.structures, self._whole, wanted)
        with feedback.stage(0.7, 1.0):
            return self._envelope.surfaces(root, self._stations, self._geology.rocks)

    def _divided(self, structures: Sequence[Structure], block: Block, wanted: Wanted) -> Branch:
        if not structures or isinstance(structure := structures[0], int):
            return structure if structures else MISSING  # type: ignore[return-value]
        if not isinstance(structure, Fault):
            return structure.divide(block, wanted, self._divided(structures[1:], block, wanted))
        if block not in self._walls:
            self._walls[block] = _walls(block, structure)
        heights, walls = self._walls[block]
        branches = [self._divided(structures[1:], wall, wanted) for wall in feedback.stages(walls)]
        if heights is None or len(branches) == 1:
            return branches[0]
        return Fork(heights.reshape(self.lattice.shape), branches[1], branches[0])


def _walls(block: Block, fault: Fault) -> tuple[Floats | None, list[Block]]:
    """Return the heights above a fault, if it reaches a block, and the walls, footwall first."""
    if not fault.acts(block.sides)[0]:
        return None, [block.wall(fault, False, block.members)]
    heights = block.heights(fault)
    parts = [(side, block.members & ((heights > 0) == side)) for side in (False, True)]
    return heights, [block.wall(fault, *part) for part in parts if part[1].any()]
