"""Geological Model in ParaView, behind and before the filters that users chain it with."""

import numpy as np
import pytest

from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.synthetic.faulted import THROW
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud, segments, surface
from gossan.filters.core.datasets.meshes import mesh_of
from gossan.filters.core.datasets.table import Table
from support.pipelines import produce, raw_output

LAYERS = "Sandstone + Shale + Limestone + Basalt"
EVENTS = [*("Cover", "Cover", "", ""), *("Fault", "F1", "", ""), *("Vein", "Vein", "", "")]
EVENTS += ["Layers", LAYERS, "", ""]


def output(proxy, port=0, step=0):
    proxy.UpdatePipeline(step)
    data = raw_output(proxy, port)
    return Table.of(data) if data.IsA("vtkTable") else Dataset.of(data)


def faulted(**settings):
    deposit = simple.GossanExampleDeposit(
        Kind="Faulted Vein", Holes=35, SampleLength=10, CellSize=[20, 30, 8]
    )
    inputs = {"Target": simple.OutputPort(deposit, 1), "Faults": simple.OutputPort(deposit, 3)}
    settings = {"Samples": deposit, "Solids": "None", **inputs, **settings}
    return deposit, simple.GossanGeologicalModel(Array="rock", **settings)


def solids_of(data):
    """Return each rock's mesh, as another program would weld it."""
    data = data.holding("rock")
    rocks, points = data.categories("rock"), data.other_side.points
    triangles = np.reshape(data.vtk.GetPolys().GetConnectivityArray(), (-1, 3))
    names = rocks.spelled()
    return {name: Mesh.welded(points, triangles[names == name]) for name in set(names)}


def test_nothing_typed_finds_the_sequence_and_serves_the_estimators(messages):
    _, model = faulted(OutputAnisotropy=True)
    table, blocks = output(model, 2).columns, output(model)
    assert list(table["kind"]) == ["Cover", "Fault", "Vein", "Layers"]
    assert table["rocks_or_fault"][3] == LAYERS
    assert table["throw"][1] == pytest.approx(THROW, abs=3)
    truth = blocks.categories("true_rock")
    assert (blocks.categories("rock").labels == truth.labels).mean() > 0.97
    pending = model.GetProperty("Events").SMProperty
    assert [pending.GetUncheckedElement(k) for k in range(16)] == EVENTS
    assert not any(model.Events)

    poles, is_vein = blocks.values("minor_axis"), truth.spelled() == "Vein"
    assert np.median(np.abs(poles[is_vein] @ (-0.574, 0, 0.819))) > 0.99
    assert np.median(poles[truth.spelled() == "Shale", 2]) > 0.97

    samples = simple.OutputPort(model, 3)
    settings = {"Array": "Cu", "Variogram": "0.1 nug + sph(300, 300, 30)", "MaxNeighbors": 8}
    apart = simple.GossanKriging(
        Samples=samples, Target=model, DomainArray="rock_by_block", **settings
    )
    domains = output(apart).categories("rock_by_block")
    assert {"Cover", "Vein: F1 HW", "Vein: F1 FW"} <= set(domains.names)
    assert np.nanmin(output(apart).numbers("Cu")[domains.spelled() == "Vein: F1 HW"]) > 0.3

    restored = simple.GossanRestoreFaults(Input=model)
    levels = output(restored)
    base = levels.points[:, 2] - levels.numbers("true_height")
    near = (np.abs(levels.points[:, :2] - (430, 300)) < 40).all(axis=1)
    near &= levels.categories("rock").spelled() != "Cover"
    assert set(levels.categories("fault_block").spelled()[near]) == {"F1 HW", "F1 FW"}
    assert base[near].std() < 8  # the base of the shale is whole again
    known = simple.GossanRestoreFaults(Input=samples)
    grades = simple.GossanKriging(Samples=known, Target=restored, DomainArray="rock", **settings)
    back = output(simple.GossanUndoFaultRestoration(Input=grades, Target=model))
    assert np.corrcoef(back.numbers("Cu"), back.numbers("true_Cu"))[0, 1] > 0.6


@pytest.mark.parametrize("name", ["GossanGeologicalModel", "GossanImplicitModel"])
def test_solids_are_watertight_and_fill_the_box_below_the_ground(name):
    corners = np.array([(x, y, 390 - x / 10) for x in (-50, 850) for y in (-50, 650)])
    ground = produce(surface(corners, np.array([[0, 2, 3], [0, 3, 1]])))
    deposit, model = faulted(
        Events=EVENTS, Ground=ground, Solids="Each Realization", SolidCells=20_000
    )
    if name == "GossanImplicitModel":
        inputs = {"Samples": deposit, "Target": simple.OutputPort(deposit, 1), "Ground": ground}
        model = simple.GossanImplicitModel(
            Array="rock", Surfaces="Solids", Ranges=[4, 4, 1], **inputs
        )
    solids, blocks = solids_of(output(model, 1, step=1)), output(model, step=1)
    assert all(mesh.oriented for mesh in solids.values())
    assert sum(mesh.volume for mesh in solids.values()) == pytest.approx(800 * 600 * 350, rel=1e-4)
    rocks = blocks.categories("rock")
    assert (rocks.known == (blocks.points[:, 2] <= 390 - blocks.points[:, 0] / 10)).all()
    shale = (rocks.spelled() == "Shale").sum() * blocks.grid.cell_volume
    assert solids["Shale"].volume == pytest.approx(shale, rel=0.02)


def test_rocks_without_structure_are_those_of_classifier_c():
    random = np.random.default_rng(0)
    points = random.uniform(0, 100, (150, 3)) * (1, 1, 0)
    rocks = np.where(np.sin(points[:, 0] / 12) > np.cos(points[:, 1] / 15), "a", "b")
    inputs = {"Samples": produce(point_cloud(points, {"rock": rocks})), "Array": "rock"}
    inputs["Target"] = simple.GossanBlockModel(CellSize=[5, 5, 5], CellCounts=[20, 20, 1])
    ours, theirs = simple.GossanGeologicalModel(**inputs), simple.GossanClassifierC(**inputs)
    assert list(output(ours, 2).columns["kind"]) == ["Classifier C"]
    assert (output(ours, step=3).values("rock") == output(theirs, step=3).values("rock")).all()
    assert mesh_of(output(ours, 1)).area > 0


def test_strings_and_dips_down_a_hole_are_honoured(tmp_path):
    (tmp_path / "collar.csv").write_text("hole,x,y,z,depth\nA,50,50,100,80\nB,150,50,100,80\n")
    (tmp_path / "lith.csv").write_text(
        "hole,from,to,rock\nA,0,41.3,sand\nA,41.3,80,clay\nB,0,47.7,sand\nB,47.7,80,clay\n"
    )
    (tmp_path / "dips.csv").write_text("hole,depth,dip,strike\nA,40,20,270\nB,45,20,270\n")
    collars = {"CollarFile": str(tmp_path / "collar.csv")}
    holes = simple.GossanDrillholes(IntervalFiles=[str(tmp_path / "lith.csv")], **collars)
    dips = simple.GossanDownHolePoints(FileName=str(tmp_path / "dips.csv"), **collars)
    assert output(dips).points.tolist() == [[50, 50, 60], [150, 50, 55]]
    string = segments(
        np.array([[0.0, -50, 98]]), np.array([[200.0, -50, 85]]), {"unit": np.array(["Sand base"])}
    )
    places = np.array([[50, 50, 58.7], [150, 50, 52.3], [100, -50, 91.5], [100, 90, 41]])
    margins = np.array([0.05, 0.05, 0.3, 6])[:, None] * (0, 0, 1)
    model = simple.GossanGeologicalModel(
        Samples=holes,
        Target=produce(point_cloud(np.vstack([places + margins, places - margins]))),
        Contacts=produce(string),
        Dips=dips,
        Array="rock",
        Events=["Layers", "sand + clay", "", ""],
        ContactArray="unit",
        DipArray="dip",
        DirectionArray="strike",
        Direction="Strike",
    )
    assert output(model).categories("rock_best").spelled().tolist() == ["sand"] * 4 + ["clay"] * 4


def test_validate_domains_and_reconcile_take_the_events_and_the_faults():
    deposit = simple.GossanExampleDeposit(
        Kind="Faulted Vein", Holes=24, SampleLength=20, CellSize=[200] * 3
    )
    events = [*EVENTS[:6], "40", *EVENTS[7:]]
    given = {"Samples": deposit, "Faults": simple.OutputPort(deposit, 3), "Events": events}
    check = simple.GossanValidateDomains(
        Array="rock", Method="Geological Model", Folds=2, Realizations=9, **given
    )
    ours, kriged, _ = output(check).columns["brier"]
    assert ours < 0.6 * kriged
    check = simple.GossanReconcile(
        Array="Cu",
        RockArray="rock",
        RockMethod="Geological Model",
        Trials="Infill",
        Realizations=9,
        **given,
    )
    scores = output(check, 1).columns
    assert scores["crps"][list(scores["quantity"]).index("Rock shares")] < 0.03


def test_the_sequence_gives_the_dip_and_true_thickness_of_gentle_layers():
    holes, steps = np.indices((16, 400)).reshape(2, -1)
    points = np.column_stack([holes % 4 * 53.0, holes // 4 * 47.0, -steps / 4])
    across = points @ (np.sin(np.radians(11)), 0, np.cos(np.radians(11)))
    rocks = np.select([across > -20, across > -50], ["a", "b"], "c")
    samples = produce(point_cloud(points, {"rock": rocks, "hole": holes}))
    model = simple.GossanGeologicalModel(
        Samples=samples,
        Target=samples,
        Array="rock",
        Events=["Layers", "a+b+c", "", ""],
        Solids="None",
    )
    table = output(model, 2).columns
    assert (table["dip"][0], table["dip_direction"][0]) == pytest.approx((11, 90), abs=1)
    assert float(table["thicknesses"][0]) == pytest.approx(30, abs=0.2)
