"""Examples of the sources of block models and of the Example Deposit."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanExampleDeposit")
def example_deposit(scene: Scene) -> Proxy:
    return scene.deposit


@example("GossanBlockModel")
def block_model(scene: Scene) -> Proxy:
    return simple.GossanBlockModel(CellCounts=[7, 5, 3], Angles=[30, 0, 0])


@example("GossanFitBlockModel")
def fit_block_model(scene: Scene) -> Proxy:
    return simple.GossanFitBlockModel(Input=scene.samples, CellSize=[50, 50, 50], MaskDistance=60)


@example("GossanFitBlockModel")
def fit_below_the_collars(scene: Scene) -> Proxy:
    holes = simple.Transform(Input=scene.drillholes)
    holes.Transform.Rotate = [5, 0, 0]
    return simple.GossanFitBlockModel(Input=holes, CellSize=[50, 50, 20], BelowCollars=1, Reach=1)


@example("GossanFitBlockModel")
def fit_below_a_surface(scene: Scene) -> Proxy:
    ground = simple.Plane(Origin=[-99, -99, 400], Point1=[999, -99, 250], Point2=[-99, 999, 400])
    return simple.GossanFitBlockModel(Input=scene.samples, Topography=ground, CellSize=[50, 50, 20])
