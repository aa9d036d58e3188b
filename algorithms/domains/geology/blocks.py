"""A fault block of a target, moved back to where it lay before some faults."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Optional

import numpy as np
from scipy import ndimage

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.geology.components import Components, Field
from gossan.algorithms.domains.geology.faults import Fault
from gossan.algorithms.domains.geology.observations import NO_SIDES
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.threads import chunks, run_tasks

LOCATIONS_PER_TASK = 1 << 16


class Realization(NamedTuple):
    """Which one to draw."""

    seed: int
    number: int


Wanted = Optional[Realization]  # None asks for the best model


@dataclass(frozen=True, eq=False)
class Block:
    """The `members` of a region that lie on these `sides` of faults, which `shift` restores.

    For solids, the `margin` is by how many cells blocks overlap, and fields are then smoother.
    """

    region: Region
    members: Booleans
    sides: Booleans
    shift: Floats
    margin: int = 0

    @classmethod
    def of(cls, region: Region, margin: int = 0) -> Block:
        """Return the whole of a region as it lies today."""
        target = region.target
        members = np.ones(target.size, bool) if target.mask is None else target.mask
        return cls(region, members, NO_SIDES, np.zeros(3), margin)

    def points(self, rows: Integers) -> Floats:
        """Return where some locations lay."""
        return self.region.target.points(rows) + self.shift

    def fields(
        self, components: Components, loadings: Floats, sides: Booleans | None = None
    ) -> Field:
        """Return what gives, at restored points, a row for each of some sums of components."""
        own, whole = self.sides if sides is None else sides, self.region.whole
        if not whole:
            return lambda points: loadings @ components.at(points, own).T
        corners, order = whole.corners() + self.shift, 3 if self.margin else 1
        return components.across(corners, min(whole.cell_size), loadings, own, order)

    def sampled(self, fields: Field) -> Floats:
        """Return rows of fields at the members, in single precision, and -1 at other locations."""
        rows = np.flatnonzero(self.members)
        count = len(fields(self.points(rows[:1])))
        values = np.full((count, len(self.members)), -1.0, np.float32)

        def fill(part: slice) -> None:
            values[:, rows[part]] = fields(self.points(rows[part]))

        run_tasks(fill, chunks(len(rows), LOCATIONS_PER_TASK))
        return values

    def heights(self, fault: Fault) -> Floats:
        """Return how far each member lies above a fault."""
        return np.asarray(self.sampled(self.fields(fault.surface, np.ones((1, 1)), NO_SIDES))[0])

    def wall(self, fault: Fault, hanging: bool, members: Booleans) -> Block:
        """Return some members as a block on one side of a fault."""
        if self.margin and self.region.target.grid:
            cells = members.reshape(self.region.target.grid.shape)
            members = ndimage.maximum_filter(cells, 2 * self.margin + 1).ravel()
        sides, shift = (
            np.append(self.sides, [[hanging]], axis=1),
            self.shift + hanging * fault.shift,
        )
        return replace(self, members=members & self.members, sides=sides, shift=shift)

    @cached_property
    def restored(self) -> tuple[Region, Integers | slice]:
        """The least region that holds the members where they lay, and its locations' numbers."""
        grid, whole = self.region.target.grid, self.region.whole
        if not self.sides.size:
            return self.region, slice(None)
        if not (grid and whole):
            rows = np.flatnonzero(self.members)
            return Region(Target(self.points(rows))), rows
        cells = self.members.reshape(grid.shape)
        box = next(iter(ndimage.find_objects(cells.view(np.uint8))), (slice(0, 1),) * 3)
        corner = grid.to_world([each.start for each in box[::-1]]) + self.shift
        piece = Grid(corner, grid.cell_size, cells[box].shape[::-1], grid.axes)
        whole = Grid(whole.origin + self.shift, whole.cell_size, whole.counts, whole.axes)
        rows = np.ravel_multi_index(np.ogrid[box], grid.shape).ravel()
        return Region(Target(piece, cells[box].ravel()), whole), rows
