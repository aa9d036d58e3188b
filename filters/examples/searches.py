"""Examples that reach each kernel of the neighbour search, with and without a local field."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


def _kriging(scene: Scene, follows_field: bool, **quota: int) -> Proxy:
    target = scene.truth
    if follows_field:
        target = simple.GossanGradientAnisotropy(Input=target, Array="true_height")
    return simple.GossanKriging(
        Samples=scene.samples, Target=target, Array="Cu", Variogram="0.1 nug + sph(150)", **quota
    )


@example("GossanKriging")
def search_by_octant(scene: Scene) -> Proxy:
    return _kriging(scene, False, MaxPerOctant=2)


@example("GossanKriging")
def search_by_octant_in_a_field(scene: Scene) -> Proxy:
    return _kriging(scene, True, MaxPerOctant=2)


@example("GossanKriging")
def search_by_hole(scene: Scene) -> Proxy:
    return _kriging(scene, False, MaxPerHole=4, MaxNeighbors=12)


@example("GossanKriging")
def search_by_hole_in_a_field(scene: Scene) -> Proxy:
    return _kriging(scene, True, MaxPerHole=4, MaxNeighbors=12)
