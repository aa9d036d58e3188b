"""Examples of the variography filters."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanExperimentalVariogram")
def experimental_variogram(scene: Scene) -> Proxy:
    return simple.GossanExperimentalVariogram(Input=scene.samples, Array="Cu")


@example("GossanExperimentalVariogram")
def gridded_variogram(scene: Scene) -> Proxy:
    return simple.GossanExperimentalVariogram(Input=scene.truth, Array="true_rock", LagCount=6)


@example("GossanBigaussianCheck")
def bigaussian_check(scene: Scene) -> Proxy:
    return simple.GossanBigaussianCheck(Input=scene.samples, Array="Cu", Directions="Down Hole")


@example("GossanVariogramMap")
def variogram_map(scene: Scene) -> Proxy:
    return simple.GossanVariogramMap(Input=scene.samples, Array="Cu", LagCounts=[4, 4, 4])


@example("GossanVariogramModel")
def variogram_model(scene: Scene) -> Proxy:
    return simple.GossanVariogramModel(Input=scene.samples, Array="Cu")
