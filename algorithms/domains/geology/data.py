"""All that a geological model is built from, as each event leaves it for the older ones."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Array, Booleans, Floats, Integers, as_points
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.solids import GroundSurface
from gossan.algorithms.domains.geology.logs import Logs

if TYPE_CHECKING:
    from gossan.algorithms.domains.geology.faults import Fault

_FAULT_ZONE = 0.02  # hole spacings, to each side: core there may be on either


@dataclass(frozen=True, eq=False)
class Marks:
    """Mapped points: each on the base or the top of a rock, or with the pole of its bedding."""

    points: Floats
    labels: Integers
    tops: Booleans
    poles: Floats
    sides: Booleans

    @classmethod
    def of(
        cls,
        points: ArrayLike = np.empty((0, 3)),  # noqa: B008
        labels: ArrayLike = MISSING,
        tops: ArrayLike = False,
        poles: ArrayLike = np.nan,
    ) -> Marks:
        """Accept one value in place of a value for each point."""
        points = as_points(points)
        labels, tops = (np.broadcast_to(each, len(points)) for each in (labels, tops))
        return cls(points, labels, tops, np.broadcast_to(poles, points.shape), points[:, :0] > 0)

    def __len__(self) -> int:
        return len(self.points)

    def take(self, chosen: Array) -> Marks:
        """Return some of them."""
        return Marks(*(each[chosen] for each in vars(self).values()))

    def restored(self, fault: Fault) -> Marks:
        """Return them as they lay before a fault moved."""
        moved = fault.moves(self.points, self.sides)
        points, sides = (
            self.points + np.outer(moved, fault.shift),
            np.column_stack([self.sides, moved]),
        )
        return replace(self, points=points, sides=sides)


@dataclass(frozen=True, eq=False)
class GeologicalData:
    """Logs, mapped contacts, dips and the points of each fault. Any of them may be empty.

    Attributes
    ----------
    samples
        Those that the logs were made from, as they lie today.
    are_exact
        Whether the contacts of the logs were measured, and not put halfway between samples.
    on_faults
        The samples, by `Logs.rows`, that lie on a restored fault.
    """

    rocks: Categories
    samples: RockSamples | None = None
    logs: Logs = field(default_factory=Logs.none)
    are_exact: bool = False
    contacts: Marks = field(default_factory=Marks.of)
    dips: Marks = field(default_factory=Marks.of)
    faults: Mapping[str, Marks] = field(default_factory=dict)
    ground: GroundSurface | None = None
    anisotropy: AnisotropyField | None = None
    restored_faults: tuple[Fault, ...] = ()
    on_faults: Integers = field(default_factory=lambda: np.empty(0, np.int64))

    @classmethod
    def logged(cls, samples: RockSamples) -> GeologicalData:
        """Return the data of samples alone."""
        return cls(samples.rocks, samples, Logs.of(samples))

    @cached_property
    def present(self) -> Group:
        """The rocks that are still to be modelled."""
        return tuple(np.union1d(self.logs.labels, self.contacts.labels).astype(int).tolist())

    @cached_property
    def clear_logs(self) -> Logs:
        """The logs but for the core on faults, where a change of rock is no contact."""
        return self.logs.take(~np.isin(self.logs.rows, self.on_faults))

    def restored(self, fault: Fault) -> GeologicalData:
        """Return the data as they lay before a fault moved."""
        logs = self.logs
        moved = fault.moves(logs.points, logs.sides)
        zone = np.maximum(logs.lengths, logs.step) + _FAULT_ZONE * logs.spacing
        near = fault.acts(logs.sides) & (np.abs(fault.heights(logs.points)) < zone)
        return replace(
            self,
            logs=logs.moved(np.outer(moved, fault.shift), moved),
            contacts=self.contacts.restored(fault),
            dips=self.dips.restored(fault),
            faults={name: each.restored(fault) for name, each in self.faults.items()},
            ground=None,
            restored_faults=(*self.restored_faults, fault),
            on_faults=np.union1d(self.on_faults, logs.rows[near]),
        )

    def without(self, rocks: Group, left: Integers | None = None) -> GeologicalData:
        """Return the data of the other rocks, and the samples whose `Logs.rows` are `left`."""
        kept = ~self.logs.are(rocks) | np.isin(self.logs.rows, [] if left is None else left)
        contacts, dips = (m.take(~np.isin(m.labels, rocks)) for m in (self.contacts, self.dips))
        return replace(self, logs=self.logs.take(kept), contacts=contacts, dips=dips)
