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


@example("GossanClassifierC")
def classifier_calibrated(scene: Scene) -> Proxy:
    return simple.GossanClassifierC(
        Samples=scene.samples, Target=scene.grid, Array="rock", Realizations=3
    )


@example("GossanClassifierC")
def classifier_along_a_field(scene: Scene) -> Proxy:
    return simple.GossanClassifierC(
        Samples=scene.samples,
        Target=simple.GossanGradientAnisotropy(Input=scene.truth, Array="true_height"),
        Array="rock",
        Ranges=[4, 4, 1],
        Realizations=3,
    )


@example("GossanCalibrateC")
def calibrate_c(scene: Scene) -> Proxy:
    return simple.GossanCalibrateC(
        Samples=scene.samples, Array="rock", Ranges=[2, 2, 1], Folds=3, Tolerance=10
    )


@example("GossanValidateDomains")
def validate_domains(scene: Scene) -> Proxy:
    return simple.GossanValidateDomains(
        Samples=scene.samples, Array="rock", Ranges=[2, 2, 1], Folds=2, Realizations=10
    )
