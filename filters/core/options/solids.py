"""The ground at which a rock model and its solids are cut."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.common.solids import Envelope, GroundSurface, Surfaces
from gossan.algorithms.envelopes.flagging import Terrain
from gossan.algorithms.extent.topography import SURVEY_ERROR, Topography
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


def warn_of_other_ground(ground: Terrain, samples: Floats) -> None:
    """Warn of a ground that does not reach the samples, or that runs well below some."""
    heights = samples[:, 2] - ground.tops(samples[:, :2])
    if np.isnan(heights).mean() > 0.5:
        feedback.warn("Most samples lie beyond the edge of the Ground. Check its coordinates.")
    elif (share := np.mean(heights > SURVEY_ERROR)) > 0.02:
        feedback.warn(
            f"{share:.0%} of the samples lie well above the Ground. Unless they were mined, its "
            "elevations have another datum or unit."
        )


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
