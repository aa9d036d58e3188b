"""Examples of the filters that model rocks from signed distances."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanSignedDistanceC")
def signed_distance_c(scene: Scene) -> Proxy:
    return simple.GossanSignedDistanceC(Input=scene.samples, Array="rock", C=40, Ranges=[3, 3, 1])


@example("GossanImplicitModel")
def implicit_model(scene: Scene) -> Proxy:
    return simple.GossanImplicitModel(Samples=scene.samples, Target=scene.grid, Array="rock")


@example("GossanClassifierC")
def classifier_fixed_c(scene: Scene) -> Proxy:
    return simple.GossanClassifierC(
        Samples=signed_distance_c(scene),
        Target=scene.grid,
        Array="rock",
        Method="Fixed C",
        Interpolator="Local Kriging",
        Hierarchy=["Cover", "10", ""],
        FieldRange=900,
        Realizations=3,
    )
