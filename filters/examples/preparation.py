"""Examples of the filters that prepare samples."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanStatistics")
def statistics(scene: Scene) -> Proxy:
    return simple.GossanStatistics(Input=scene.samples, Array="Cu", DomainArray="rock")


@example("GossanCorrelations")
def correlations(scene: Scene) -> Proxy:
    return simple.GossanCorrelations(Input=scene.samples, Arrays=["Cu", "Zn"], DomainArray="rock")


@example("GossanDecluster")
def decluster(scene: Scene) -> Proxy:
    return simple.GossanDecluster(Input=scene.samples, Array="Cu")


@example("GossanTopCut")
def top_cut(scene: Scene) -> Proxy:
    return simple.GossanTopCut(Input=scene.samples, Array="Cu", DomainArray="rock")


@example("GossanMergeCategories")
def merge_categories(scene: Scene) -> Proxy:
    groups = ["Ore", "Massive Sulphide, Stockwork"]
    return simple.GossanMergeCategories(Input=scene.samples, Array="rock", Groups=groups)


@example("GossanIndicators")
def indicators(scene: Scene) -> Proxy:
    return simple.GossanIndicators(Input=scene.samples, Array="rock")


@example("GossanNormalScores")
def normal_scores(scene: Scene) -> Proxy:
    return simple.GossanNormalScores(Input=scene.samples, Array="Cu")


@example("GossanBackTransform")
def back_transform(scene: Scene) -> Proxy:
    scores = simple.GossanNormalScores(Input=scene.samples, Array="Cu")
    return simple.GossanBackTransform(Input=scores, Array="Cu_score")


@example("GossanContactAnalysis")
def contact_analysis(scene: Scene) -> Proxy:
    return simple.GossanContactAnalysis(Input=scene.samples, Array="Cu", DomainArray="rock")
