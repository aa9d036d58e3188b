"""Examples of the filters that summarize and report."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


def _numbered(scene: Scene) -> Proxy:
    """Return the true model with `Cu_1` to `Cu_3`, which stand for realizations."""
    model = scene.truth
    for number, formula in enumerate(("true_Cu", "true_Zn", "(true_Cu + true_Zn) / 3"), 1):
        model = simple.Calculator(
            Input=model, AttributeType="Cell Data", ResultArrayName=f"Cu_{number}", Function=formula
        )
    return model


@example("GossanSummarize")
def summarize_grades(scene: Scene) -> Proxy:
    return simple.GossanSummarize(Input=_numbered(scene), Array="Cu_1", Cutoffs=[0.5])


@example("GossanVolumeReport")
def volume_report(scene: Scene) -> Proxy:
    return simple.GossanVolumeReport(Input=scene.truth, Array="true_rock")


@example("GossanGradeTonnage")
def grade_tonnage(scene: Scene) -> Proxy:
    return simple.GossanGradeTonnage(
        Input=_numbered(scene),
        Array="Cu_1",
        DomainArray="true_rock",
        DensityArray="true_density",
        Conditions=["true_Zn < 5"],
    )


@example("GossanAverageBlocks")
def average_blocks(scene: Scene) -> Proxy:
    return simple.GossanAverageBlocks(
        Input=scene.truth, Array="true_Cu", CellsPerBlock=[3, 2, 2], OtherArrays=["true_rock"]
    )


@example("GossanVarianceSplit")
def variance_split(scene: Scene) -> Proxy:
    return simple.GossanVarianceSplit(Input=_numbered(scene), Array="Cu_1", GroupSize=2)


@example("GossanConvergence")
def convergence(scene: Scene) -> Proxy:
    return simple.GossanConvergence(Input=_numbered(scene), Array="Cu_1")


@example("GossanAccuracyPlot")
def accuracy_plot(scene: Scene) -> Proxy:
    return simple.GossanAccuracyPlot(Input=_numbered(scene), Withheld=scene.samples, Array="Cu_1")


@example("GossanHistogramReproduction")
def histogram_reproduction(scene: Scene) -> Proxy:
    return simple.GossanHistogramReproduction(
        Input=_numbered(scene), Samples=scene.samples, Array="Cu_1"
    )


@example("GossanReconcile")
def reconcile(scene: Scene) -> Proxy:
    return simple.GossanReconcile(
        Samples=scene.samples, Array="Cu", Trials="Infill", Realizations=9
    )


@example("GossanReport")
def report(scene: Scene) -> Proxy:
    tables = [volume_report(scene), simple.OutputPort(grade_tonnage(scene), 1)]
    return simple.GossanReport(Input=tables, FileName=str(scene.folder / "report.html"))


@example("GossanVariogramReproduction")
def variogram_reproduction(scene: Scene) -> Proxy:
    return simple.GossanVariogramReproduction(
        Input=_numbered(scene),
        Samples=scene.samples,
        Array="Cu_1",
        Compare="Normal Scores",
        Variogram="0.1 nug + 0.9 sph(300, 200, 60)",
    )


@example("GossanSection")
def section(scene: Scene) -> Proxy:
    return simple.GossanSection(Model=scene.truth, Holes=scene.drillholes, Array="true_Cu")
