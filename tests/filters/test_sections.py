"""Section, Hole Traces and Strip Log, on a model and holes whose answers are known."""

from xml.etree import ElementTree

import numpy as np
import pytest

from gossan.algorithms.categories import Categories
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.filters import presentation, simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from support.pipelines import fetch, produce, record

CORNER = np.array([500_000.0, 7_000_000.0, 100.0])
COLLARS = "hole,x,y,z,azimuth,dip\nA&1,500025,7000055,200,0,-90\nB,500075,7000005,200,0,-45\n"
LOGS = (
    "hole,from,to,rock,Cu_pct\nA&1,0,40,cover,0.5\nA&1,40,60,ore,\nA&1,60,90,ore,2\nB,0,120,ore,1\n"
)


@pytest.fixture
def holes(tmp_path):
    (tmp_path / "collars.csv").write_text(COLLARS)
    (tmp_path / "logs.csv").write_text(LOGS)
    files = {
        "CollarFile": str(tmp_path / "collars.csv"),
        "IntervalFiles": [str(tmp_path / "logs.csv")],
    }
    return simple.GossanDrillholes(**files)


def cube(azimuth=0):
    """100 m of 10 m blocks: ore below 160, a grade that is the northing, and an empty top bench."""
    grid = Grid(CORNER, 10, 10, grid_axes((azimuth, 0, 0)))
    _, y, z = (grid.centers() - CORNER).T
    rock = Categories.named(np.where(z > 90, -1, z < 60), ("cover", "ore"))
    return produce(block_model(grid, {"Cu_pct": np.where(z > 90, np.nan, y), "rock": rock}))


def area(source):
    return fetch(simple.CellSize(Input=source)).holding("Area").numbers("Area").sum()


def lines(source, port):
    return fetch(source, port).points.reshape(-1, 2, 3)


def test_a_section_has_the_blocks_contacts_and_core_that_its_plane_meets(holes):
    section = simple.GossanSection(
        Model=cube(), Holes=holes, Array="Cu_pct", Origin=CORNER + 50, Thickness=20
    )
    blocks = fetch(section).holding("Cu_pct")
    assert blocks.numbers("Cu_pct").tolist() == [55] * 90  # those behind a plane on their faces
    assert area(section) == pytest.approx(9000)
    contacts = lines(section, 1)
    np.testing.assert_allclose(contacts[..., 2], 160)
    assert np.abs(np.diff(contacts[..., 0])).sum() == pytest.approx(100)
    core = fetch(section, 2).holding("rock")
    of_b = core.categories("hole").spelled() == "B"
    depths = core.numbers("from")[of_b].min(), core.numbers("to")[of_b].max()
    np.testing.assert_allclose(depths, np.sqrt(2) * np.array([35, 55]))
    assert fetch(section, 3).holding("Cu_pct").numbers("Cu_pct").tolist() == [0.5, 2, 1]
    assert fetch(section, 5)["section"].tolist() == ["Section 7000050 N, looking north"]


def test_turned_and_thresholded_models_are_cut_obliquely():
    model, plane = cube(30), {"Origin": list(np.add(CORNER, (61, 22, 47))), "Normal": [1, 2, 0.5]}
    ore = simple.Threshold(
        Input=model, Scalars=["CELLS", "rock"], LowerThreshold=-0.5, UpperThreshold=1
    )
    whole, part = (
        simple.GossanSection(Model=each, Array="Cu_pct", **plane) for each in (model, ore)
    )
    across, up = 100 / np.cos(np.radians(30) - np.arctan(1 / 2)), 90 * np.sqrt(5.25 / 5)
    assert area(whole) == pytest.approx(across * up)
    assert area(part) == pytest.approx(across * up, rel=0.005)  # Threshold has single precision


def test_solids_are_cut_as_contacts():
    ball = simple.Sphere(Center=[50, 50, 50], Radius=30, ThetaResolution=90, PhiResolution=90)
    model = produce(block_model(Grid(0, 10, 10), {"v": np.ones(1000)}))
    section = simple.GossanSection(Model=model, Contacts=ball, Origin=[50, 68, 50])
    np.testing.assert_allclose(np.hypot(*(lines(section, 1)[..., ::2] - 50).T), 24, atol=0.1)


def test_the_view_faces_the_section_and_the_buttons_step_down_the_benches(holes):
    section = simple.GossanSection(
        Model=cube(), Holes=holes, Array="rock", Origin=CORNER + 65, Normal=[-1, 0, 0]
    )
    (view,) = presentation.panels("3D")
    presentation.show_section(section, view)
    for normal, sight in (([-1, 0, 0], (-1, 0, 0)), ([0, 0, 1], (0, 0, -1))):
        section.Normal = normal
        simple.Render(view)
        np.testing.assert_allclose(
            view.GetActiveCamera().GetDirectionOfProjection(), sight, atol=1e-9
        )
    assert view.CameraParallelProjection
    view.CameraParallelScale = 7
    section.SMProxy.InvokeCommand("Next")
    assert section.Origin[2] == 155
    assert set(fetch(section).holding("rock").categories("rock").spelled()) == {"ore"}
    assert view.CameraParallelScale == 7
    simple.Delete(view)


def test_a_batch_prints_each_section_that_meets_the_data(holes, tmp_path):
    section = simple.GossanSection(
        Model=cube(), Holes=holes, Array="Cu_pct", Origin=CORNER + 55, Spacing=25
    )
    section.PrintTo = str(tmp_path / "fence.svg")
    sheets = fetch(section, 5)
    assert sheets["file"].tolist() == [f"fence_70000{y:02}N.svg" for y in (5, 30, 55, 80)]
    assert sheets["names"].tolist() == ["B", "B", "A&1, B", "B"]
    page = ElementTree.parse(tmp_path / sheets["file"][2]).getroot()
    assert {"A&1", "cover", "500050 E", "150 RL"} <= {each.text for each in page.iter()}


def test_a_plane_beside_the_data_says_so_and_holes_alone_make_a_section(holes, messages):
    section = simple.GossanSection(Model=holes, Origin=CORNER + 55, Thickness=4)
    assert fetch(section, 5)["names"].tolist() == ["A&1, B"]
    section.Origin = CORNER - 500
    assert not fetch(section, 2).size
    assert "meets no blocks and no holes" in messages.warnings[-1]


def test_bars_are_as_long_as_their_grades_and_turn_to_the_camera(holes):
    traces = simple.GossanHoleTraces(Input=holes, BarLength=10, FullBar=2)
    assert record(traces)["chosen"]["rock_array"] == "rock"
    corners = fetch(traces, 1).points.reshape(-1, 4, 3)
    np.testing.assert_allclose(np.ptp(corners[..., 0], axis=1), [2.5, 10, 5])
    (view,) = presentation.panels("3D")
    display = presentation.show(simple.OutputPort(traces, 1), view, "Cu_pct")
    presentation.look(view, (1, 0, 0))
    simple.Render(view)
    drawn = Dataset.of(
        display.GetClientSideObject().GetActiveRepresentation().GetInputDataObject(0, 0)
    ).points
    np.testing.assert_allclose(
        np.ptp(drawn.reshape(-1, 4, 3)[:2], axis=1)[:, :2], [[0, 2.5], [0, 10]], atol=1e-5
    )
    np.testing.assert_array_equal(fetch(traces, 1).points, corners.reshape(-1, 3))
    simple.Delete(view)


def test_a_strip_log_sets_the_model_beside_the_hole(holes, messages):
    log = simple.GossanStripLog(Holes=holes, Model=cube(), Hole="A&1")
    rows = fetch(log, 1)
    assert rows["rock"].tolist() == rows["model_rock"].tolist() == ["cover", "ore", "ore"]
    assert rows["model_Cu_pct"].tolist() == [55] * 3
    chart = fetch(log)
    cover = chart["cover"][np.isfinite(chart["cover"])]
    np.testing.assert_allclose(cover, [0, -40, -10, -40], atol=0.25)
    assert list(log.GetProperty("HoleInfo")) == ["", "A&1", "B"]
    log.Hole = "C"
    log.UpdatePipeline()
    assert "no hole 'C'" in messages.take_error()


def test_a_sections_colours_span_the_model_and_not_the_assays(holes):
    section = simple.GossanSection(Model=cube(), Holes=holes, Spacing=20, Origin=[0, 0, 0])
    (view,) = presentation.panels("3D")
    presentation.show_section(section, view)
    simple.Render(view)
    points = simple.GetColorTransferFunction("Cu_pct").RGBPoints
    assert (points[0], points[-4]) == (5, 95)
    assert fetch(section, 5)["section"][0].startswith("Section 7000040 N")  # a round one
    simple.Delete(view)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"Rock": "Cu_pct"}, "cannot be the Rock"),
        ({"Grade": "rock"}, "holds text"),
        ({"Grade": "Zn"}, "no column 'Zn'"),
    ],
)
def test_the_quick_start_refuses_columns_that_cannot_serve(holes, settings, words, messages):
    tables = [holes.IntervalFiles[0], holes.CollarFile]
    simple.GossanQuickStart(Tables=tables, **settings).UpdatePipeline()
    assert words in messages.take_error()
    assert not simple.FindSource("Composites")


def test_the_quick_start_takes_bare_gold_for_grams_and_says_so(holes, tmp_path, messages):
    (tmp_path / "gold.csv").write_text(LOGS.replace("Cu_pct", "AU"))
    (tmp_path / "ground.csv").write_text("x,y,z\n0,0,1\n0,5,2\n5,0,1")
    tables = [*(str(tmp_path / name) for name in ("gold.csv", "ground.csv")), holes.CollarFile]
    chosen = dict(zip(*fetch(simple.GossanQuickStart(Tables=tables, Build=0)).values()))
    assert [chosen[key] for key in ("ground", "grade", "grade unit")] == ["ground.csv", "AU", "g/t"]
    assert "taken to be in g/t" in messages.warnings[-1]


def test_sections_that_cross_leave_the_camera_alone():
    (view,), model = presentation.panels("3D"), cube()
    for normal in ([1, 0, 0], [0, 1, 0]):
        presentation.show_section(simple.GossanSection(Model=model, Normal=normal), view)
    presentation.look(view, (1, 2, -2))
    simple.Render(view)
    sight = view.GetActiveCamera().GetDirectionOfProjection()
    np.testing.assert_allclose(sight, np.array([1, 2, -2]) / 3)
    simple.Delete(view)
