"""A name of any characters survives every writer, and is drawn."""

import csv
import html
import itertools

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from gossan.algorithms.categories import Categories
from gossan.filters import presentation, simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.stored_names import stored_name, true_name
from gossan.filters.core.datasets.vtk_arrays import array_names, to_vtk
from gossan.filters.presentation import fonts
from support.pipelines import fetch, produce, raw_output
from support.processes import pvbatch
from support.public_data import ROOT

COLUMN = 'Lith <"A&B">'
ROCKS = ("Clay & silt", "Clay [and] silt", "Clay and silt", "Fe>{60}", "O'Neil,\t2\"\nseam", "砂岩")
PROBABILITIES = [f"{COLUMN}_p_{rock}" for rock in ROCKS]


def samples(rocks=ROCKS, column=COLUMN):
    points = np.random.default_rng(3).uniform(0, 40, (60, 3))
    return produce(
        point_cloud(points, {column: Categories.named(np.arange(60) % len(rocks), rocks)})
    )


def model(target=None):
    target = target or simple.GossanBlockModel(CellSize=[10] * 3, CellCounts=[4] * 3)
    return simple.GossanIndicatorKriging(
        Samples=samples(), Target=target, Array=COLUMN, Variogram="sph(20)"
    )


def test_no_two_names_are_stored_alike_and_harmless_ones_stay():
    parts = ("&", "<", "\r", "{", "[", "]", "and", "bracket", "[and]", "[bracket]", "[x0d]")
    names = {"".join(each) for each in itertools.product(parts, repeat=4)}
    assert all(true_name(stored_name(name)) == name for name in names)
    for name in ("Cu_%", "a%26b", "O'Neil, D", "Cu [ppm]", "Au (g/t)", "a\\b", "Гранит", "x; y"):
        assert stored_name(name) == name


@pytest.mark.parametrize(
    ("extension", "options"),
    [
        *itertools.product(
            ("vti", "vtp", "vtu"), ({"DataMode": each} for each in ("Ascii", "Binary", "Appended"))
        ),
        ("vtk", {"FileType": "Ascii"}),
        ("vtk", {"FileType": "Binary"}),
        ("pvd", {}),
    ],
)
def test_paraviews_files_open_again_however_often_they_are_saved(extension, options, tmp_path):
    source = model(samples() if extension == "vtp" else None)
    source = simple.AppendDatasets(Input=source) if extension == "vtu" else source
    before = fetch(source).holding(COLUMN)
    for path in (str(tmp_path / f"{each}.{extension}") for each in ("first", "second")):
        simple.SaveData(path, source, **options)
        source = simple.OpenDataFile(path)
    after = fetch(source).holding(COLUMN)
    assert after.categories(COLUMN).names == ROCKS
    for name in PROBABILITIES:
        np.testing.assert_allclose(after.numbers(name), before.numbers(name), atol=1e-5)


def test_csv_files_keep_a_column_for_each_name(tmp_path):
    def rows(name):
        with (tmp_path / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    source = model()
    simple.SaveData(str(tmp_path / "theirs.csv"), source, FieldAssociation="Cell Data")
    ticked = [COLUMN, PROBABILITIES[0], *map(stored_name, PROBABILITIES[1:])]
    simple.GossanCSVWriter(
        Input=source, FileName=str(tmp_path / "ours.csv"), Arrays=ticked
    ).UpdatePipeline()
    assert len(rows("theirs.csv")) == 64
    assert set(map(true_name, rows("theirs.csv")[0])) >= set(PROBABILITIES)
    assert set(rows("ours.csv")[0]) >= set(PROBABILITIES)
    assert {row[COLUMN] for row in rows("ours.csv")} <= set(ROCKS)


def test_filters_take_either_spelling_and_report_the_true_one(tmp_path):
    source, name = model(), PROBABILITIES[0]
    assert fetch(simple.GossanClassify(Input=source)).categories(f"{COLUMN}_class").names == ROCKS
    true, stored = (
        simple.GossanExperimentalVariogram(Input=source, Array=each)
        for each in (name, stored_name(name))
    )
    assert_array_equal(fetch(true)["value"], fetch(stored)["value"])
    simple.GossanReport(Input=[stored], FileName=str(tmp_path / "a.html")).UpdatePipeline()
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert name not in page
    assert name in html.unescape(page)


def test_compare_models_finds_the_reference_array_by_its_true_name():
    source = model()
    table = fetch(simple.GossanCompareModels(Input=source, Reference=source, Array=COLUMN))
    assert set(table["category"]) == set(ROCKS)
    assert_array_equal(table["mean"], table["reference"])


def test_paraviews_own_filters_and_displays_take_true_names_from_scripts_and_states(tmp_path):
    source, name = model(), PROBABILITIES[0]
    likely = np.count_nonzero(fetch(source).numbers(name) >= 0.2)
    limits = {"LowerThreshold": 0.2, "UpperThreshold": 2}
    kept = simple.Threshold(Input=source, Scalars=["CELLS", name], **limits)
    assert 0 < raw_output(kept).GetNumberOfCells() == likely < 64
    kept.Scalars = ["CELLS", PROBABILITIES[3]]
    assert kept.Scalars[1] == stored_name(PROBABILITIES[3])

    (tmp_path / "a.csv").write_text("x,y,z,Pb & Zn\n0,0,0,1\n1,0,0,2\n0,1,0,3\n")
    (tmp_path / "script.py").write_text("""
from pathlib import Path
from gossan.filters.simple import *
from gossan.filters import presentation
reader = GossanPointsReader(FileName="a.csv")
rich = Threshold(Input=reader, Scalars=["POINTS", "Pb & Zn"], LowerThreshold=2, UpperThreshold=9)
presentation.show(rich, presentation.panels("3D")[0], "Pb & Zn")
SaveState("a.pvsm")
Path("a.pvsm").write_text(Path("a.pvsm").read_text().replace("[and]", "&amp;"))
ResetSession()
LoadState("a.pvsm")
rich = FindSource("Threshold1")
rich.UpdatePipeline()
shown = GetDisplayProperties(rich, GetRenderViews()[0]).ColorArrayName[1]
print("kept", rich.GetDataInformation().GetNumberOfPoints(), "by", shown)
""")
    assert "kept 2 by Pb [and] Zn" in pvbatch("script.py", folder=tmp_path)


def test_a_file_that_an_unescaped_name_spoiled_is_mended_as_the_manual_says(tmp_path, monkeypatch):
    cloud = point_cloud(np.eye(3)).vtk
    cloud.GetPointData().SetScalars(to_vtk("Pb & Zn", [1.0, 2.0, 3.0]))
    simple.SaveData(str(tmp_path / "model.vtp"), produce(cloud))
    manual = (ROOT / "docs" / "names.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    exec(manual.split("```python")[1].split("```")[0].replace(".vti", ".vtp"), {})
    corrected = fetch(simple.OpenDataFile(str(tmp_path / "repaired.vtp")))
    assert_array_equal(corrected.numbers("Pb & Zn"), [1, 2, 3])


def test_another_programs_array_is_found_and_replaced_under_its_own_name():
    cloud = point_cloud(np.eye(3)).vtk
    cloud.GetPointData().AddArray(to_vtk("Pb & Zn", [1.0, 2.0, 3.0]))
    data = Dataset.of(cloud)
    doubled = data.with_arrays({"Pb & Zn": 2 * data.numbers("Pb & Zn")})
    assert array_names(doubled.vtk.GetPointData()) == ["Pb [and] Zn"]
    assert_array_equal(doubled.numbers("Pb & Zn"), [2, 4, 6])


def test_names_pass_between_ranks_and_through_a_state(tmp_path):
    with (tmp_path / "a.csv").open("w", encoding="utf-8", newline="") as file:
        rows = ((k, k % 5, k % 3, ROCKS[k % 4]) for k in range(24))
        csv.writer(file).writerows([("x", "y", "z", COLUMN), *rows])
    (tmp_path / "script.py").write_text(f"""
from gossan.filters.simple import *
from gossan.filters.core.datasets.dataset import Dataset
samples = GossanPointsReader(FileName="a.csv")
grid = GossanFitBlockModel(Input=samples)
model = GossanIndicatorKriging(Samples=samples, Target=grid, Array={COLUMN!r}, Variogram="sph(9)")
GossanClassify(Input=model, registrationName="Classes")
SaveState("a.pvsm")
""")
    (tmp_path / "reopen.py").write_text("""
from gossan.filters.simple import *
LoadState("a.pvsm")
SaveData("a.pvti", FindSource("Classes"))
""")
    pvbatch("script.py", ranks=2, folder=tmp_path)
    hangs = simple.GetParaViewVersion().major >= 6  # in LoadState under MPI, even without Gossan
    pvbatch("reopen.py", ranks=1 if hangs else 2, folder=tmp_path)
    saved = fetch(simple.OpenDataFile(str(tmp_path / "a.pvti")))
    assert set(saved.names) >= {*PROBABILITIES[:4], f"{COLUMN}_class"}


def test_legends_and_series_show_true_names():
    scene, chart = presentation.panels("3D Line")
    source, name = model(), PROBABILITIES[0]
    rocks = presentation.show(source, scene, COLUMN).LookupTable
    assert tuple(rocks.Annotations)[1::2] == ROCKS
    shares = presentation.show(source, scene, name).LookupTable
    simple.Render(scene)
    assert simple.GetScalarBar(shares, scene).Title == name
    volumes = simple.GossanVolumeReport(Input=source, Array=COLUMN)
    display = presentation.show(simple.OutputPort(volumes, 1), chart)
    columns = array_names(raw_output(volumes, 1).GetRowData())
    assert stored_name(f"volume_{ROCKS[0]}") in set(display.SeriesVisibility) & set(columns)
    assert f"volume_{ROCKS[0]}" in list(display.SeriesLabel)[1::2]
    for view in (scene, chart):
        simple.Delete(view)


def picture(kind, rock, column, folder):
    source = samples((rock,), column)
    model = simple.GossanNearestNeighbor(
        Samples=source, Target=simple.GossanBlockModel(CellCounts=[2] * 3), Array=column
    )
    (view,) = presentation.panels(kind)
    if kind == "3D":
        presentation.show(model, view, column, title=column)
    else:
        presentation.show(simple.GossanVolumeReport(Input=model, Array=column), view)
    simple.SaveScreenshot(str(folder / "a.png"), view)
    for each in (view, model):
        simple.Delete(each)
    return np.array(Image.open(folder / "a.png"))


@pytest.mark.parametrize("kind", ["3D", "Bar"])
def test_cyrillic_and_greek_names_are_drawn(kind, tmp_path, messages):
    """Names that were left blank, or drawn as boxes, would look alike."""
    first, again, other_rock, other_title = (
        picture(kind, *names, tmp_path)
        for names in (("Туф", "λίθος"), ("Туф", "λίθος"), ("Мел", "λίθος"), ("Туф", "τύπος"))
    )
    assert_array_equal(first, again)
    assert (first != other_rock).any()
    assert (first != other_title).any()
    assert not [each for each in messages.warnings if "blank" in each]


def test_a_name_that_no_font_has_gets_one_warning(tmp_path, messages):
    picture("3D", "ore \U0010fffd", "unit", tmp_path)
    (warning,) = [each for each in messages.warnings if "left blank" in each]
    assert "'ore \U0010fffd'" in warning
    assert "Install" in warning


def test_a_broken_font_has_no_letters_and_raises_no_error(tmp_path):
    (tmp_path / "broken.ttf").write_bytes(b"not a font")
    assert fonts.missing_from(str(tmp_path / "broken.ttf"), "Ж x") >= {"Ж"}
