"""Examples of the filters that model, redraw, clean and compare rocks."""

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


def _with_distances(scene: Scene) -> Proxy:
    return simple.GossanImplicitModel(
        Samples=scene.samples, Target=scene.grid, Array="rock", Ranges=[2, 2, 1], OutputDistances=1
    )


@example("GossanSNESIM")
def snesim(scene: Scene) -> Proxy:
    return simple.GossanSNESIM(
        TrainingImage=scene.truth,
        Target=scene.grid,
        Samples=scene.samples,
        Array="true_rock",
        TemplateSize=[3, 3, 3],
        Realizations=3,
    )


@example("GossanContactSim")
def contact_sim(scene: Scene) -> Proxy:
    return simple.GossanContactSim(
        Input=scene.truth, Samples=scene.samples, Array="true_rock", Distance=60, Realizations=3
    )


@example("GossanUncertaintyZone")
def uncertainty_buffer(scene: Scene) -> Proxy:
    return simple.GossanUncertaintyZone(Input=scene.truth, Array="true_rock", Distance=40)


@example("GossanUncertaintyZone")
def uncertainty_coefficient(scene: Scene) -> Proxy:
    return simple.GossanUncertaintyZone(
        Input=_with_distances(scene), Array="rock", Zone="U Coefficient"
    )


@example("GossanSoftmaxProbabilities")
def softmax_probabilities(scene: Scene) -> Proxy:
    return simple.GossanSoftmaxProbabilities(Input=_with_distances(scene), Array="rock")


@example("GossanCleanImage")
def clean_image(scene: Scene) -> Proxy:
    return simple.GossanCleanImage(Input=scene.truth, Samples=scene.samples, Array="true_rock")


@example("GossanCleanImage")
def clean_realizations(scene: Scene) -> Proxy:
    return simple.GossanCleanImage(Input=snesim(scene), Array="true_rock", Method="Small Bodies")


@example("GossanContactStatistics")
def contact_statistics(scene: Scene) -> Proxy:
    return simple.GossanContactStatistics(Input=snesim(scene), Array="true_rock")


@example("GossanCompareModels")
def compare_models(scene: Scene) -> Proxy:
    return simple.GossanCompareModels(
        Input=snesim(scene), SecondInput=scene.truth, Reference=scene.truth, Array="true_rock"
    )


@example("GossanDistanceSimulation")
def distance_simulation(scene: Scene) -> Proxy:
    return simple.GossanDistanceSimulation(
        Samples=scene.samples,
        Target=scene.grid,
        Array="rock",
        Ranges=[2, 2, 1],
        ScoreVariogram="0.01 nugget + gaussian(400, 400, 200)",
        Lines=50,
        Realizations=3,
    )


@example("GossanDistanceSimulation")
def distance_simulation_by_sgs(scene: Scene) -> Proxy:
    proxy = distance_simulation(scene)
    proxy.Method, proxy.Zone, proxy.ScoreVariogram = "SGS", "U Coefficient", "spherical(400)"
    return proxy


@example("GossanGeologicalModel")
def geological_model(scene: Scene) -> Proxy:
    return simple.GossanGeologicalModel(
        Samples=scene.faulted,
        Target=scene.grid,
        Faults=simple.OutputPort(scene.faulted, 3),
        Array="rock",
        Events=[
            *("Fault", "F1", "40", ""),
            *("Vein", "Vein", "", ""),
            *("Layers", "Cover + Sandstone + Shale", "", ""),
        ],
        OutputAnisotropy=True,
        SolidCells=2000,
        Realizations=3,
    )
