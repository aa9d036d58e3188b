"""Boundary simulation: each contact is where a smooth random field crosses its thresholds.

The thresholds hold all that the samples say, so a realization needs no kriging.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Callable, NamedTuple

import numpy as np
from scipy.special import ndtr

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.domains.common.hierarchy import Split
from gossan.algorithms.domains.common.lattice import Region, evaluate
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.threads import chunks, run_tasks

_LINES = 64  # sine waves in a field; the share above any threshold is right to 0.001
_NODES_PER_RANGE = 7  # so neighbouring nodes correlate by 0.94
_CELLS_PER_TASK = 1 << 19
_GAPS, _LONG_SHARES = (1.0, 4.0, 8.0), (0.05, 0.8, 0.97)  # in hole spacings; of the variance


@dataclass(frozen=True, eq=False)
class LongScale:
    """A second field, with these `ranges`, whose share grows away from the `samples`.

    Holes pin a contact here and there, so between them a surprise is local. Beyond them whole
    regions can turn out otherwise. `reach` is the spacing of the holes in each direction.
    """

    ranges: Ellipsoid
    reach: Ellipsoid
    samples: Floats

    def shares(self, target: Target) -> Floats:
        """Return its part of the variance at each location, in single precision."""
        finder = NeighborSearch(self.samples, Search(self.reach, max_neighbors=1))

        def share(points: Floats) -> Floats:
            gaps = self.reach.distance(self.samples[finder.find(points)[:, 0]] - points)
            return np.interp(gaps, _GAPS, _LONG_SHARES)[:, None]

        return evaluate(share, 1, Region(target))[0]


@dataclass(frozen=True, eq=False)
class Boundary:
    """One split. A place that reaches it goes inside if the field there exceeds its threshold.

    The field is standard normal, with a Gaussian variogram of these `ranges`, but for any
    `long_scale`. An infinite threshold leaves no doubt, and NaN leaves the place unclassified.
    """

    split: Split
    thresholds: Floats
    ranges: Ellipsoid
    long_scale: LongScale | None = None


class _Field(NamedTuple):
    """One realization of a boundary's two fields."""

    local: GaussianField
    long: GaussianField | None

    def on(self, places: TargetLike, long_shares: Floats | None) -> Floats:
        values = self.local.on(places)
        if not self.long or long_shares is None:
            return values
        values *= np.sqrt(1 - long_shares)
        values += np.sqrt(long_shares) * self.long.on(places)
        return values


@dataclass(frozen=True, eq=False)
class Boundaries:
    """The boundaries of a whole hierarchy, each after its parent, on one region."""

    samples: RockSamples
    region: Region
    members: Sequence[Boundary]

    def honoring_cells(self) -> Boundaries:
        """Give each cell that holds samples their commonest rock, in every realization."""
        region, members = self.region, []
        cells, labels = sampled_cells(self.samples, region)
        for boundary in self.members:
            thresholds = boundary.thresholds.copy()
            thresholds[cells[np.isin(labels, boundary.split.inside)]] = -np.inf
            thresholds[cells[np.isin(labels, boundary.split.outside)]] = np.inf
            members.append(replace(boundary, thresholds=thresholds))
        return replace(self, members=members)

    def probabilities(self) -> Floats:
        """Return the (rocks, locations) shares that many realizations tend to."""
        splits = [boundary.split for boundary in self.members]
        thresholds = [boundary.thresholds for boundary in self.members]
        return rock_chances(splits, thresholds, self.samples.rocks.count)

    @cached_property
    def zone(self) -> Booleans:
        """Whether each location's rock can differ between realizations."""
        reached = {self.members[0].split.rocks: np.ones(self.region.target.size, bool)}
        zone = np.zeros(self.region.target.size, bool)
        for boundary in self.members:
            split, thresholds = boundary.split, boundary.thresholds
            here = reached.pop(split.rocks)
            zone |= here & np.isfinite(thresholds)
            reached[split.inside] = here & (thresholds < np.inf)
            reached[split.outside] = here & (thresholds > -np.inf)
        return zone

    def draw(self, seed: int, realization: int) -> Categories:
        """Return one realization."""
        # Until it is down to one rock, a group goes by its lowest label.
        labels = np.full(self.region.target.size, self.members[0].split.rocks[0], np.int16)
        for number, boundary in enumerate(feedback.stages(self.members)):
            field = self._field(number, seed, realization)
            strides = self._strides(boundary.ranges)
            # A long scale leaves most cells in doubt, and whole rows of them are cheaper.
            if strides.prod() > 2 or (
                boundary.long_scale and self.region.whole and self.region.target.grid
            ):
                self._descend_on_lattice(boundary, field, strides, labels)
            else:
                self._descend_exactly(boundary, field, labels)
        return self.samples.rocks.relabelled(labels)

    def likeliest(self) -> Categories:
        """Return the model that takes the likelier side of every boundary."""
        labels = np.full(self.region.target.size, self.members[0].split.rocks[0], np.int16)
        for boundary in self.members:
            settled = np.sign(boundary.thresholds + np.float32(1e-30)) * np.float32(np.inf)
            _descend_where_sure(settled, _groups(boundary.split), labels)
        return self.samples.rocks.relabelled(labels)

    def field(self, number: int, seed: int, realization: int) -> Floats:
        """Return one boundary's random field at every location."""
        target, long = self.region.target, self.members[number].long_scale
        return self._field(number, seed, realization).on(
            target, long.shares(target) if long else None
        )

    def _field(self, number: int, seed: int, realization: int) -> _Field:
        boundary, corner = self.members[number], self.samples.points.min(axis=0)

        def smooth(ranges: Ellipsoid, purpose: str) -> GaussianField:
            variogram = Variogram(0.0, (Structure("gaussian", 1.0, ranges),))
            key = (purpose, number, realization)
            return GaussianField(variogram, seed, *key, lines=_LINES, origin=corner)

        long = boundary.long_scale
        return _Field(
            smooth(boundary.ranges, "boundary"), smooth(long.ranges, "long scale") if long else None
        )

    def _long_shares(self, boundary: Boundary, places: Callable[[], Target]) -> Floats | None:
        """Return the long scale's shares at a boundary's places, which never change."""
        if boundary.long_scale and boundary not in self._shares:
            self._shares[boundary] = boundary.long_scale.shares(places())
        return self._shares.get(boundary)

    @cached_property
    def _shares(self) -> dict[Boundary, Floats]:
        return {}

    def _strides(self, ranges: Ellipsoid) -> Integers:
        whole = self.region.whole
        if not whole or not self.region.target.grid:
            return np.ones(3, np.int64)
        reach = 1 / (_NODES_PER_RANGE * ranges.distance(whole.steps))
        return np.clip(reach.round(6), 1, whole.counts).astype(np.int64)

    def _descend_exactly(self, boundary: Boundary, field: _Field, labels: Integers) -> None:
        groups = _, inside, outside = _groups(boundary.split)
        target, thresholds = self.region.target, boundary.thresholds
        shares = self._long_shares(boundary, lambda: target.within(np.isfinite(thresholds)))

        def descend(rows: slice) -> None:
            in_doubt = rows.start + _descend_where_sure(thresholds[rows], groups, labels[rows])
            if len(in_doubt):
                own = None if shares is None else shares[in_doubt]
                values = field.on(target.points(in_doubt), own)
                labels[in_doubt] = np.where(values > thresholds[in_doubt], inside, outside)

        run_tasks(descend, chunks(len(labels), _CELLS_PER_TASK))

    def _descend_on_lattice(
        self, boundary: Boundary, field: _Field, strides: Integers, labels: Integers
    ) -> None:
        start, counts = self.region.window
        first = start // strides * strides
        nodes = self.region.nodes(strides, first, (start + counts - 1 - first) // strides + 2)
        values = field.on(nodes, self._long_shares(boundary, lambda: Target(nodes))).reshape(
            nodes.shape
        )
        correlations = np.exp(-3 * boundary.ranges.distance(nodes.steps) ** 2)
        along_x, along_y, along_z = (
            _between_nodes(
                start[axis] - first[axis], counts[axis], strides[axis], correlations[axis]
            )
            for axis in range(3)
        )
        groups, shape = _groups(boundary.split), counts[::-1]
        thresholds, cells = boundary.thresholds.reshape(shape), labels.reshape(shape)

        def descend(layers: slice) -> None:
            _descend(
                values, along_x, along_y, along_z[layers], thresholds[layers], groups, cells[layers]
            )

        run_tasks(descend, chunks(counts[2], 1 + _CELLS_PER_TASK // (counts[0] * counts[1])))


def sampled_cells(samples: RockSamples, region: Region) -> tuple[Integers, Integers]:
    """Return the active cells of a region that hold samples, and the commonest rock in each."""
    if not region.whole or not region.target.grid:
        return np.empty(0, np.int64), np.empty(0, np.int32)
    cells, labels = samples.in_cells(region.whole)
    cells = region.target.grid.locate(region.whole.centers(cells))
    kept = cells >= 0
    if region.target.mask is not None:
        kept &= region.target.mask[cells]
    return cells[kept], labels[kept]


def rock_chances(
    splits: Sequence[Split], thresholds: Sequence[Floats] | Floats, count: int
) -> Floats:
    """Return the (rocks, ...) probabilities: the product of the branches down to each rock."""
    chances = np.zeros((count, *thresholds[0].shape), thresholds[0].dtype)
    chances[splits[0].rocks[0]] = 1.0
    for split, threshold in zip(splits, thresholds):
        reaching = chances[split.rocks[0]].copy()
        outside = np.where(reaching == 0, 0.0, ndtr(threshold))
        chances[split.inside[0]] = reaching * (1 - outside)
        chances[split.outside[0]] = reaching * outside
    chances[:, np.isnan(chances).any(axis=0)] = np.nan
    return chances


def _between_nodes(offset: int, count: int, stride: int, correlation: float) -> Floats:
    """Return for each cell on an axis the node before it, and the weights of that and the next.

    The weights are scaled up to give back the variance that interpolation takes away.
    """
    node, step = np.divmod(offset + np.arange(count), stride)
    after = step / stride
    deviation = np.sqrt(1 - 2 * after * (1 - after) * (1 - correlation))
    return np.column_stack([node, (1 - after) / deviation, after / deviation])


def _groups(split: Split) -> tuple[int, int, int]:
    """Return the labels that stand for a split's rocks, for those inside and for those outside."""
    return split.rocks[0], split.inside[0], split.outside[0]


@kernel
def _descend_where_sure(
    thresholds: Floats, groups: tuple[int, int, int], labels: Integers
) -> Integers:
    """Settle the places that need no field, and return the others that reach the split."""
    parent, inside, outside = groups
    in_doubt, count = np.empty(len(labels), np.int64), 0
    for place in range(len(labels)):
        if labels[place] != parent:
            continue
        if np.isfinite(thresholds[place]):
            in_doubt[count] = place
            count += 1
        elif np.isnan(thresholds[place]):
            labels[place] = MISSING
        else:
            labels[place] = inside if thresholds[place] < 0 else outside
    return in_doubt[:count]


@kernel
def _descend(
    field: Floats,
    along_x: Floats,
    along_y: Floats,
    along_z: Floats,
    thresholds: Floats,
    groups: tuple[int, int, int],
    labels: Integers,
) -> None:
    parent, inside, outside = groups
    width, (first, last) = len(along_x), (int(along_z[0, 0]), int(along_z[-1, 0]) + 1)
    rows = np.empty((last + 1 - first, field.shape[1], width), np.float32)  # at every cell along x
    for k in range(len(rows)):
        for j in range(rows.shape[1]):
            for i in range(width):
                node = np.uint64(along_x[i, 0])
                before, after = field[first + k, j, node], field[first + k, j, node + np.uint64(1)]
                rows[k, j, i] = before * along_x[i, 1] + after * along_x[i, 2]
    for k in range(len(along_z)):
        level, below, above = _node_and_weights(along_z, k)
        lower, upper = rows[level - first], rows[level - first + 1]
        for j in range(len(along_y)):
            row, front, back = _node_and_weights(along_y, j)
            for i in range(width):  # free of branches, so that it compiles to vector instructions
                value = below * (front * lower[row, i] + back * lower[row + 1, i])
                value += above * (front * upper[row, i] + back * upper[row + 1, i])
                label, threshold = labels[k, j, i], thresholds[k, j, i]
                side = inside if value > threshold else outside
                side = MISSING if np.isnan(threshold) else side
                labels[k, j, i] = side if label == parent else label


@inline
def _node_and_weights(along: Floats, cell: int) -> tuple[int, np.float32, np.float32]:
    return int(along[cell, 0]), np.float32(along[cell, 1]), np.float32(along[cell, 2])
