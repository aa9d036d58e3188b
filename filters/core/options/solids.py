"""The ground at which a rock model and its solids are cut."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.domains.common.solids import Envelope, GroundSurface, Surfaces
from gossan.algorithms.envelopes.flagging import Terrain
from gossan.algorithms.extent.topography import Topography
from gossan.algorithms.geometry.target import Target
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import surface
from gossan.filters.core.datasets.meshes import ground_mesh
from gossan.filters.core.declarations.ports import ExtraInput

GROUND = ExtraInput(
    "The topography, as a surface, points or contours. Above it there is no rock. Without it, "
    "solids end where the target's mask does."
)


def terrain_of(ground: Dataset | None) -> Terrain | None:
    """Return the ground that is connected, if any."""
    return Terrain(ground_mesh(ground)) if ground else None


def below(ground: GroundSurface | None, target: Target) -> Target:
    """Return the target without what lies above a ground."""
    if not ground:
        return target
    if target.grid:
        return target.within(Envelope(target.grid, ground=ground).below_ground())
    points = target.points(np.arange(target.size))
    return target.within(points[:, 2] <= ground.elevations(points) + 1e-6)


def cutting(target: Target, through_collars: Topography | None) -> Topography | None:
    """Return the ground through the collars, if it is what the mask of a grid was cut at."""
    if not (target.grid and through_collars) or target.mask is None:
        return None
    under = Envelope(target.grid, ground=through_collars).below_ground()
    return through_collars if not under.all() and not (target.mask & ~under).any() else None


def surfaces_dataset(found: Surfaces, array: str) -> Dataset:
    """Return the triangles, with their rock and the rock on their other side."""
    sides = {array: found.rock, f"{array}_neighbor": found.neighbor}
    return surface(found.vertices, found.triangles, sides)
