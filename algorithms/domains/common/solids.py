"""Solids of a rock model, cut at its box, at the ground and at the edge of its mask."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import ndimage

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.envelopes.partition import Branch, Fork, partition
from gossan.algorithms.geometry.grid import Grid

_ROUNDING = 0.8  # cells, over which the steps of a mask are smoothed


class GroundSurface(Protocol):
    """Such as a `Terrain` or a `Topography`."""

    def elevations(self, points: Floats) -> Floats:
        """Return the elevation of the ground over or under each point."""


@dataclass(frozen=True, eq=False)
class Surfaces:
    """Triangles, each facing away from its `rock` and toward its `neighbor`."""

    vertices: Floats
    triangles: Integers
    rock: Categories
    neighbor: Categories


@dataclass(frozen=True, eq=False)
class Envelope:
    """What a model fills: the part of a grid that is in the `mask` and below the `ground`."""

    grid: Grid
    mask: Booleans | None = None
    ground: GroundSurface | None = None

    def below_ground(self) -> Booleans:
        """Return whether the centre of each cell is."""
        centers = [np.arange(count) + 0.5 for count in self.grid.counts]
        return (self._heights(centers) <= 1e-6).ravel()

    def surfaces(
        self, root: Branch, stations: Sequence[Floats], rocks: Categories, closed: bool = True
    ) -> Surfaces:
        """Return a solid for each rock, or else each contact once.

        The fields of `root` have nodes at these `stations` along x, y and z, counted in cells.
        """
        if self.mask is not None and not (kept := self._without_ground(self.mask)).all():
            smooth = ndimage.gaussian_filter(kept - np.float32(0.5), _ROUNDING, mode="nearest")
            places = np.meshgrid(*(each - 0.5 for each in stations[::-1]), indexing="ij")
            root = Fork(
                ndimage.map_coordinates(smooth, places, order=1, mode="nearest"), root, MISSING
            )
        if self.ground:
            root = Fork(self._heights(stations), MISSING, root)
        faces = partition(root, stations)
        vertices, triangles, sides = faces.solids() if closed else faces.contacts()
        if np.linalg.det(self.grid.axes) < 0:
            triangles = triangles[:, ::-1]
        return Surfaces(self.grid.to_world(vertices), triangles, *map(rocks.relabelled, sides.T))

    def _heights(self, stations: Sequence[Floats]) -> Floats:
        """Return the height of each node above the ground, shaped (z, y, x)."""
        assert self.ground, "heights need a ground"
        x, y, z = stations
        levels = z[:1] if self.grid.upright else z
        places = np.stack(np.meshgrid(levels, y, x, indexing="ij")[::-1], axis=-1)
        points = self.grid.to_world(places.reshape(-1, 3))
        heights = (points[:, 2] - self.ground.elevations(points)).reshape(places.shape[:3])
        rises = (z - levels)[:, None, None] * self.grid.cell_size[2]
        return heights.astype(np.float32) + rises.astype(np.float32)

    def _without_ground(self, mask: Booleans) -> Booleans:
        """Return the mask with each column carried up into the air, for the ground to cut."""
        kept = mask.reshape(self.grid.shape).copy()
        if self.ground and self.grid.upright:
            near = self._heights([np.arange(count) + 0.5 for count in self.grid.counts])
            near = near > -self.grid.cell_size[2] / 2
            for level in range(1, len(kept)):
                kept[level] |= near[level] & kept[level - 1]
        return kept
