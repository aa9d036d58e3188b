"""Examples of the estimation filters."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanKriging")
def kriging(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.samples,
        Target=scene.grid,
        Array="Cu",
        Variogram="0.1 nug + sph(200, 150, 40)",
    )


@example("GossanKriging")
def kriging_onto_points(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.truth, Target=scene.samples, Array="true_Cu", Variogram="0.1 nug + exp(99)"
    )
