"""Models stop at the ground and at the reach of the holes, and reports tell of any that do not."""

import csv
import re
import shutil

import numpy as np
import pytest
from scipy.spatial import Delaunay, cKDTree

from gossan.filters import simple
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.formats.points import points_of
from gossan.formats.table import read_table
from support.pipelines import fetch, produce, record
from support.processes import pvbatch
from support.public_data import ROOT, public

CELL = [10, 10, 5]


def ground(points):
    return 500 + 0.4 * points[:, 0]


@pytest.fixture
def samples(tmp_path):
    """Holes 100 m long and 50 m apart, on a hillside; the top 20 m were not assayed."""
    plan = np.array(list(np.ndindex(6, 6))) * 50.0
    collars = [f"H{k},{x},{y},{z}" for k, ((x, y), z) in enumerate(zip(plan, ground(plan)))]
    rows = [
        f"H{k},{top},{top + 10},{1 + (k * 7 + top) % 5},{'ore' if top > 50 else 'waste'}"
        for k in range(len(plan))
        for top in range(20, 100, 10)
    ]
    (tmp_path / "collar.csv").write_text(
        "\n".join(["hole,x,y,z,dip,azimuth", *(f"{each},-90,0" for each in collars)])
    )
    (tmp_path / "assay.csv").write_text("\n".join(["hole,from,to,Cu,rock", *rows]))
    holes = simple.GossanDrillholes(
        CollarFile=str(tmp_path / "collar.csv"), IntervalFiles=[str(tmp_path / "assay.csv")]
    )
    return simple.GossanComposite(Input=holes, Length=10)


def percentages(messages):
    texts = " ".join(messages.warnings)
    found = (re.search(rf"([\d.]+)% of the volume {what}", texts) for what in ("lies ab", "is uns"))
    return [float(each[1]) if each else 0.0 for each in found]


def test_the_model_stops_at_the_collars_and_not_at_the_first_assays(samples):
    model = fetch(simple.GossanFitBlockModel(Input=samples, CellSize=CELL, BelowCollars=1))
    heights = model.points[:, 2] - ground(model.points)
    assert model.mask()[heights < -3].all()
    assert not model.mask()[heights > 3].any()


@pytest.mark.parametrize("as_points", [False, True])
def test_the_model_stops_at_a_surveyed_surface(samples, as_points, messages):
    corners = np.array([[-50, -50, 450], [300, -50, 590], [-50, 300, 450], [300, 300, 590.0]])
    plane = simple.Plane(Origin=list(corners[0]), Point1=list(corners[1]), Point2=list(corners[2]))
    surface = produce(point_cloud(corners)) if as_points else plane
    blocks = simple.GossanFitBlockModel(Input=samples, Topography=surface, CellSize=CELL)
    model = fetch(blocks)
    heights = model.points[:, 2] - ground(model.points) + 30
    assert (model.mask() == (heights < 0))[np.abs(heights) > 0.5].all()
    (warning,) = messages.warnings
    assert "collars lie well above the Topography" in warning


@pytest.mark.parametrize("reach", [0.75, 2])
def test_the_reach_is_in_drill_spacings(samples, reach):
    blocks = simple.GossanFitBlockModel(Input=samples, CellSize=CELL, Margin=150, Reach=reach)
    model, spacing = fetch(blocks), record(blocks)["chosen"]["drill_spacing"]
    assert spacing == pytest.approx(50, rel=0.1)
    gaps = cKDTree(fetch(samples).points).query(model.points)[0]
    assert (model.mask() == (gaps <= reach * spacing)).all()


def tonnes(samples, blocks):
    model = simple.GossanInverseDistance(Samples=samples, Target=blocks, Array="Cu")
    return simple.GossanGradeTonnage(Input=model, Array="Cu")


def summarized_tonnes(samples, blocks):
    model = simple.GossanTurningBands(Samples=samples, Target=blocks, Array="Cu", Realizations=2)
    larger = simple.GossanAverageBlocks(Input=model, Array="Cu", CellsPerBlock=[1, 1, 1])
    mean = simple.GossanSummarize(Input=larger, Array="Cu")
    kept = simple.Threshold(
        Input=mean, Scalars=["CELLS", "Cu_mean"], LowerThreshold=0, UpperThreshold=99
    )
    return simple.GossanGradeTonnage(Input=kept, Array="Cu_mean")


def rocks(samples, blocks):
    return simple.GossanNearestNeighbor(Samples=samples, Target=blocks, Array="rock")


def volumes(samples, blocks):
    return simple.GossanVolumeReport(Input=rocks(samples, blocks), Array="rock")


def comparison(samples, blocks):
    model = rocks(samples, blocks)
    return simple.GossanCompareModels(Input=model, Reference=model, Array="rock")


def bodies(samples, blocks):
    return simple.GossanContactStatistics(Input=rocks(samples, blocks), Array="rock")


@pytest.mark.parametrize("report", [tonnes, summarized_tonnes, volumes, comparison, bodies])
def test_a_report_gives_the_share_of_air_and_of_unsupported_rock(report, samples, messages):
    box = simple.GossanBlockModel(
        Origin=[0, 0, 250], CellSize=[25, 25, 10], CellCounts=[10, 10, 40]
    )
    fetch(report(samples, box))
    centers = fetch(box).points
    in_air = centers[:, 2] > ground(centers)
    far = ~in_air & (cKDTree(fetch(samples).points).query(centers)[0] > 55)
    assert percentages(messages) == pytest.approx([100 * in_air.mean(), 100 * far.mean()], abs=2)

    messages.warnings.clear()
    limited = simple.GossanFitBlockModel(
        Input=samples, CellSize=[25, 25, 10], Margin=80, BelowCollars=1, Reach=1
    )
    assert fetch(report(samples, limited))
    assert percentages(messages) == [0, 0]


@pytest.mark.parametrize(
    ("west", "east", "combine", "is_ground"),
    [(483, 623, 1, True), (583, 723, 1, False), (560, 560, 1, False), (483, 623, 0, False)],
    ids=["the hillside", "another datum", "a roof that crops out", "a mask replaced"],
)
def test_only_a_cut_at_the_ground_spares_a_model_the_check_for_air(
    samples, messages, west, east, combine, is_ground
):
    def plane(west, east):
        return simple.Plane(
            Origin=[-50, -50, west], Point1=[300, -50, east], Point2=[-50, 300, west]
        )

    box = simple.GossanBlockModel(
        Origin=[0, 0, 400], CellSize=[25, 25, 2], CellCounts=[10, 10, 100]
    )
    cut = simple.GossanFlagBelow(Input=box, Surface=plane(west, east))
    if not combine:
        cut = simple.GossanFlagBelow(Input=cut, Surface=plane(560, 560), Combine=0)
    fetch(volumes(samples, cut))
    kept = fetch(cut).points[fetch(cut).mask()]
    in_air = 0 if is_ground else 100 * np.mean(kept[:, 2] > ground(kept))
    assert percentages(messages)[0] == pytest.approx(in_air, abs=1)


def test_a_model_that_was_moved_is_not_judged_by_where_its_holes_were(samples, messages):
    blocks = simple.GossanFitBlockModel(Input=samples, CellSize=CELL, BelowCollars=1, Reach=1)
    moved = simple.Transform(Input=rocks(samples, blocks))
    moved.Transform.Translate = [5000, 0, 0]
    report = simple.GossanVolumeReport(Input=moved, Array="rock")
    assert "not checked" in " ".join(record(report)["notes"])
    assert not messages.warnings


def test_default_cutoffs_span_a_small_rich_prospect_in_a_large_empty_box():
    pattern = np.array(list(np.ndindex(5, 5, 8))) * [40.0, 40.0, 10.0]
    grades = np.random.default_rng(0).lognormal(0, 0.3, len(pattern))
    points = np.vstack([pattern, np.add(pattern, [9000, 6000, 0])])
    holes = np.arange(len(points)) // 8
    samples = produce(
        point_cloud(points, {"Cu": np.append(3 * grades, grades / 20), "hole": holes})
    )
    far_ones_poor = simple.GossanKriging(
        Samples=samples,
        Target=simple.GossanFitBlockModel(Input=samples, CellSize=[50, 50, 20]),
        Array="Cu",
        Type="Simple",
        Mean=0.05,
        Variogram="spherical(150)",
    )
    assert fetch(simple.GossanGradeTonnage(Input=far_ones_poor, Array="Cu"))["cutoff"][-1] >= 3


DEPOSITS = {
    "wolfpass": ("Wolfpass_collar", "Wolfpass_survey", "Wolfpass_WP_lith", "grouped_lith"),
    "marvin": ("collar", "survey", "litho", "ROCKTYPE"),
}


@pytest.mark.parametrize("deposit", DEPOSITS)
def test_the_readmes_script_takes_real_tables_to_volumes_below_the_ground(
    deposit, tmp_path, monkeypatch, messages
):
    *tables, array = DEPOSITS[deposit]
    for table, name in zip(tables, ("collar", "survey", "lith")):
        shutil.copyfile(public(f"{deposit}/{table}.csv"), tmp_path / f"{name}.csv")
    monkeypatch.chdir(tmp_path)
    script = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[
        1
    ]
    made = {}
    exec(script.replace('"rock"', repr(array)).replace("Realizations=100", "Realizations=3"), made)

    model = fetch(simple.OpenDataFile("model.vti"))
    cells = model.points[model.categories(f"{array}_mode").known]
    collars = points_of(read_table("collar.csv")).coordinates
    assert cells[:, 2].max() <= collars[:, 2].max()
    triangles = Delaunay(collars[:, :2])
    under = triangles.find_simplex(cells[:, :2])
    highest_around = collars[triangles.simplices[under], 2].max(axis=1)
    assert (cells[:, 2] <= highest_around + model.grid.cell_size[2])[under >= 0].all()
    with (tmp_path / "volumes.csv").open(encoding="utf-8-sig") as file:
        total = sum(float(row["mean"]) for row in csv.DictReader(file))
    assert total == pytest.approx(len(cells) * model.grid.cell_volume)
    assert percentages(messages) == [0, 0]


NO_LARGE_FILES = """
import resource, runpy, signal, sys
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


@pytest.mark.thorough
def test_a_full_disk_leaves_the_scripts_earlier_results_whole(tmp_path):
    (tmp_path / "limited.py").write_text(NO_LARGE_FILES)
    out = tmp_path / "out"
    out.mkdir()
    earlier = {out / name: b"earlier" for name in ("rock_model.vti", "volumes.csv", "entropy.png")}
    for file, content in earlier.items():
        file.write_bytes(content)
    script = ROOT / "scripts" / "rock_model.py", out, "--realizations", 2, "--cell-size", 40, 40, 40
    assert "Earlier results there are unchanged" in pvbatch(
        tmp_path / "limited.py", *script, status=1
    )
    assert {file: file.read_bytes() for file in out.iterdir()} == earlier


def test_samples_that_were_lowered_leave_their_collars_behind(samples):
    lowered = simple.Transform(Input=samples)
    lowered.Transform.Translate = [0, 0, -30]
    model = fetch(
        simple.GossanFitBlockModel(Input=lowered, CellSize=CELL, Margin=40, BelowCollars=1)
    )
    inside = (np.abs(model.points[:, :2] - 125) < 125).all(axis=1)
    assert not model.mask()[inside & (model.points[:, 2] > ground(model.points) - 30)].any()


@pytest.mark.parametrize("collar", ["500150,7000050,-9999", "500150,7000050,0", "0,0,1300"])
def test_a_collar_that_is_a_placeholder_is_listed(collar, tmp_path):
    rows = [f"H{k},{500_000 + 50 * k},7000000,{1300 + k},90" for k in range(5)]
    (tmp_path / "collar.csv").write_text("\n".join(["hole,x,y,z,depth", *rows, f"BAD,{collar},90"]))
    problems = fetch(simple.GossanDrillholes(CollarFile=str(tmp_path / "collar.csv")), 1)
    assert set(problems["hole"][problems["problem"] == "Collar may be a placeholder"]) == {"BAD"}


@pytest.mark.parametrize(("lift", "words"), [(0, ""), (1000, "below"), (-40, "above")])
def test_a_topography_on_another_datum_gets_a_warning(lift, words, samples, messages):
    corners = np.array([[-99, -99, 0], [400, -99, 0], [-99, 400, 0], [400, 400, 0.0]])
    corners[:, 2] = ground(corners) + lift
    surface = produce(point_cloud(corners))
    fetch(simple.GossanFitBlockModel(Input=samples, Topography=surface, CellSize=CELL))
    assert len(messages.warnings) == bool(lift)
    assert all(f"36 of 36 collars lie well {words}" in each for each in messages.warnings)


def test_numbered_codes_are_not_averaged_in_silence(tmp_path, messages):
    (tmp_path / "collar.csv").write_text("hole,x,y,z,dip,azimuth\nA,0,0,0,-90,0\n")
    (tmp_path / "log.csv").write_text("hole,from,to,GEOL,OXID\nA,0,15,100,1\nA,15,30,300,3\n")
    holes = simple.GossanDrillholes(
        CollarFile=str(tmp_path / "collar.csv"), IntervalFiles=[str(tmp_path / "log.csv")]
    )
    composites = fetch(simple.GossanComposite(Input=holes, Length=10))
    assert composites.categories("GEOL").names == ("100", "300")
    assert [each for each in messages.warnings if "'OXID' has only 2 whole numbers" in each]
