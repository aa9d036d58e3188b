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
