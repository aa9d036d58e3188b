"""Examples of the estimation filters."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example

_MODEL = "0.1 nug + sph(200, 150, 40)"


@example("GossanKriging")
def kriging(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram=_MODEL
    )


@example("GossanKriging")
def kriging_onto_points(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.truth, Target=scene.samples, Array="true_Cu", Variogram="0.1 nug + exp(99)"
    )


def _with_field(data: Proxy, where: str) -> Proxy:
    """Add a field that dips by the height above the sulphide horizon, or by the grade."""
    tilt = "true_height / 400" if where == "Cell Data" else "Cu / 10"
    for name, vector in (("major_axis", f"iHat + {tilt} * kHat"), ("minor_axis", "kHat")):
        data = simple.Calculator(Input=data, AttributeType=where, ResultArrayName=name)
        data.Function = vector
    return data


@example("GossanKriging")
def block_kriging_by_domain_in_passes(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.samples,
        Target=scene.truth,
        Array="Cu",
        Variogram=_MODEL,
        Support="Block",
        DomainArray="rock",
        TargetDomainArray="true_rock",
        Boundaries="Soft",
        SearchRadii=[150, 150, 50],
        MinNeighbors=4,
        MaxPerHole=6,
        LaterPasses=["20", "1", "16"],
        Diagnostics=1,
    )


@example("GossanKriging")
def kriging_with_external_drift(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.samples,
        Target=scene.truth,
        Array="Cu",
        Variogram=_MODEL,
        Type="External Drift",
        SecondaryArray="true_Zn",
    )


@example("GossanKriging")
def kriging_by_kernel_convolution(scene: Scene) -> Proxy:
    return simple.GossanKriging(
        Samples=scene.samples,
        Target=_with_field(scene.truth, "Cell Data"),
        Array="Cu",
        Variogram=_MODEL,
        LocalMethod="Kernel Convolution",
    )


@example("GossanInverseDistance")
def inverse_distance(scene: Scene) -> Proxy:
    return simple.GossanInverseDistance(Samples=scene.samples, Target=scene.grid, Array="Cu")


@example("GossanNearestNeighbor")
def nearest_rock(scene: Scene) -> Proxy:
    return simple.GossanNearestNeighbor(Samples=scene.samples, Target=scene.grid, Array="rock")


@example("GossanGlobalKriging")
def global_kriging(scene: Scene) -> Proxy:
    return simple.GossanGlobalKriging(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram=_MODEL
    )


@example("GossanIndicatorKriging")
def indicator_kriging_of_rocks(scene: Scene) -> Proxy:
    return simple.GossanIndicatorKriging(
        Samples=scene.samples, Target=scene.grid, Array="rock", Variogram=_MODEL
    )


@example("GossanIndicatorKriging")
def indicator_kriging_of_thresholds(scene: Scene) -> Proxy:
    return simple.GossanIndicatorKriging(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram=_MODEL, Thresholds=[0.1, 1]
    )


@example("GossanClassify")
def classify(scene: Scene) -> Proxy:
    return simple.GossanClassify(Input=indicator_kriging_of_rocks(scene))


@example("GossanCrossValidation")
def cross_validation(scene: Scene) -> Proxy:
    return simple.GossanCrossValidation(Samples=scene.samples, Array="Cu", Variogram=_MODEL)


@example("GossanCrossValidation")
def cross_validation_in_moving_windows(scene: Scene) -> Proxy:
    return simple.GossanCrossValidation(
        Samples=_with_field(scene.samples, "Point Data"), Array="Cu", Variogram=_MODEL, Buffer=15
    )


@example("GossanSwathPlot")
def swath_plot(scene: Scene) -> Proxy:
    return simple.GossanSwathPlot(Samples=scene.samples, Model=kriging(scene), Array="Cu")


def _searching(scene: Scene, follows_field: bool, **quota: int) -> Proxy:
    """Reach one kernel of the neighbour search, with or without a local field."""
    target = scene.truth
    if follows_field:
        target = simple.GossanGradientAnisotropy(Input=target, Array="true_height")
    return simple.GossanKriging(
        Samples=scene.samples, Target=target, Array="Cu", Variogram="0.1 nug + sph(150)", **quota
    )


@example("GossanKriging")
def search_by_octant(scene: Scene) -> Proxy:
    return _searching(scene, False, MaxPerOctant=2)


@example("GossanKriging")
def search_by_octant_in_a_field(scene: Scene) -> Proxy:
    return _searching(scene, True, MaxPerOctant=2)


@example("GossanKriging")
def search_by_hole(scene: Scene) -> Proxy:
    return _searching(scene, False, MaxPerHole=4, MaxNeighbors=12)


@example("GossanKriging")
def search_by_hole_in_a_field(scene: Scene) -> Proxy:
    return _searching(scene, True, MaxPerHole=4, MaxNeighbors=12)


@example("GossanNeighborhoodAnalysis")
def neighborhood_analysis(scene: Scene) -> Proxy:
    return simple.GossanNeighborhoodAnalysis(
        Samples=scene.samples,
        Target=scene.grid,
        Array="Cu",
        Variogram="0.1 nugget + 0.4 spherical(250, 250, 60)",
        Against="Block Size",
        Blocks=40,
    )


@example("GossanSearchEllipsoid")
def search_ellipsoid(scene: Scene) -> Proxy:
    return simple.GossanSearchEllipsoid(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram="spherical(200)"
    )
