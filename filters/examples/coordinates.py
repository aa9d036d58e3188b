"""Examples of unfolding, stratigraphic coordinates and depth conversion."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example


@example("GossanUnfold")
def unfold(scene: Scene) -> Proxy:
    body = simple.Calculator(
        Input=scene.truth,
        AttributeType="Cell Data",
        ResultArrayName="mask",
        Function="abs(true_height) < 40",
    )
    return simple.GossanUnfold(Samples=scene.samples, Body=body)


@example("GossanRefold")
def refold(scene: Scene) -> Proxy:
    unfolded = unfold(scene)
    estimates = simple.GossanKriging(
        Samples=unfolded,
        Target=simple.OutputPort(unfolded, 1),
        Array="Cu",
        Variogram="0.1 nug + exp(400, 400, 40)",
        MaxNeighbors=8,
    )
    return simple.GossanRefold(Input=estimates, Target=scene.truth)


@example("GossanPickContacts")
def pick_contacts(scene: Scene) -> Proxy:
    return simple.GossanPickContacts(Input=scene.drillholes, Array="rock", Unit="Massive Sulphide")


@example("GossanStratigraphicCoordinates")
def stratigraphic_coordinates(scene: Scene) -> Proxy:
    return simple.GossanStratigraphicCoordinates(Input=scene.samples, Top=pick_contacts(scene))


@example("GossanUndoStratigraphicCoordinates")
def undo_stratigraphic_coordinates(scene: Scene) -> Proxy:
    top, base = (
        simple.Plane(Origin=[0, 0, z], Point1=[800, 0, z + rise], Point2=[0, 600, z])
        for z, rise in ((300, 80), (100, -40))
    )
    return simple.GossanUndoStratigraphicCoordinates(Input=scene.truth, Top=top, Base=base)


@example("GossanExampleLogs")
def example_logs(scene: Scene) -> Proxy:
    return simple.GossanExampleLogs(Holes=9, Spacing=4)


@example("GossanSlownessToVelocity")
def slowness_to_velocity(scene: Scene) -> Proxy:
    return simple.GossanSlownessToVelocity(Input=example_logs(scene), Array="slowness")


@example("GossanColumnMeans")
def column_means(scene: Scene) -> Proxy:
    return simple.GossanColumnMeans(
        Input=scene.truth, Horizon=pick_contacts(scene), Array="true_density"
    )


@example("GossanTimeToDepth")
def time_to_depth(scene: Scene) -> Proxy:
    logs = example_logs(scene)
    times = simple.OutputPort(logs, 1)
    return simple.GossanTimeToDepth(
        Input=times,
        Times=times,
        Picks=simple.GossanPickContacts(Input=logs, Array="rock", Unit="Coal"),
        Array="true_velocity",
        TimeArray="two_way_time",
        Datum=2200,
    )


@example("GossanUncertaintyIntervals")
def uncertainty_intervals(scene: Scene) -> Proxy:
    first = simple.Calculator(Input=scene.samples, ResultArrayName="grade_1", Function="Cu")
    both = simple.Calculator(Input=first, ResultArrayName="grade_2", Function="Zn")
    return simple.GossanUncertaintyIntervals(Input=both, Array="grade_1")


@example("GossanRestoreFaults")
def restore_faults(scene: Scene) -> Proxy:
    merged = simple.GossanMergeCategories(
        Input=scene.faulted, Array="rock", Groups=["Cover", "Cover"], Others="Merge"
    )
    model = simple.GossanGeologicalModel(
        Samples=merged,
        Target=scene.grid,
        Faults=simple.OutputPort(scene.faulted, 3),
        Array="rock_merged",
        Events=["Cover", "Cover", "", "", "Fault", "F1", "40", ""],
        Solids="None",
        Realizations=2,
    )
    return simple.GossanRestoreFaults(Input=model)


@example("GossanUndoFaultRestoration")
def undo_fault_restoration(scene: Scene) -> Proxy:
    restored = restore_faults(scene)
    heights = simple.Calculator(Input=restored, Function="coordsZ", ResultArrayName="level")
    return simple.GossanUndoFaultRestoration(Input=heights, Target=restored.Input)
