"""Units are read, travel with their arrays, show in tables and charts, and decide the metal."""

import numpy as np
import pytest

from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.version import VERSION
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.core.datasets.table import Table
from gossan.filters.examples import all_examples
from support.pipelines import fetch, produce, raw_output, record

GRID = Grid(0, 10, 2)
TONNES = 8 * 1000 * 2.7


def blocks(length_unit="", **arrays):
    filled = {name: np.full(GRID.size, float(value)) for name, value in arrays.items()}
    return produce(block_model(GRID, filled).with_units({}, length_unit))


def report(model, array, **settings):
    return fetch(simple.GossanGradeTonnage(Input=model, Array=array, Cutoffs=[0], **settings))


@pytest.mark.parametrize(
    ("name", "grade", "unit", "metal", "metal_unit"),
    [
        ("Co_ppm", 450, "ppm", TONNES * 450e-6, "t"),
        ("AG_GPT", 62.2069536, "g/t", TONNES * 2, "oz"),
        ("Au (g/t)", 3.11034768, "g/t", TONNES / 10, "oz"),
        ("Pd_ppb", 800, "ppb", TONNES * 8e-7, "t"),
        ("Au_opt", 0.1, "oz/st", TONNES / 0.90718474 * 0.1, "oz"),
        ("ZNPCT", 6, "%", TONNES * 0.06, "t"),
        ("Cu", 0.5, "%", TONNES * 0.005, "t"),
    ],
)
def test_metal_follows_the_unit_in_the_name(name, grade, unit, metal, metal_unit, messages):
    table = report(blocks(**{name: grade}), name)
    assert table["metal"] == pytest.approx([metal])
    assert (table["grade_unit"][0], table["metal_unit"][0]) == (unit, metal_unit)
    assert not messages.warnings


@pytest.mark.parametrize(("name", "grade"), [("Au", 1.2), ("Mo", 80), ("Ni", 40), ("Fe", 0.6)])
def test_a_doubtful_per_cent_gets_a_warning(name, grade, messages):
    report(blocks(**{name: grade}), name)
    assert "taken to be in %" in messages.warnings[0]


@pytest.mark.parametrize(
    ("name", "grade", "unit"),
    [("Ni", 700, "Automatic"), ("Ni_ppm", 700, "%"), ("Fe", 60, "fraction")],
)
def test_an_impossible_grade_is_refused(name, grade, unit, messages):
    assert not report(blocks(**{name: grade}), name, GradeUnit=unit)
    assert "impossible" in messages.take_error()


def test_a_value_per_tonne_is_no_impossible_grade():
    assert report(blocks(NSR=250), "NSR")["metal"] == pytest.approx([250 * TONNES])


def test_the_users_unit_holds_and_a_contradiction_is_told(messages):
    model = blocks(Au_ppm=3.11034768)
    assert report(model, "Au_ppm", GradeUnit="g/t")["metal"] == pytest.approx([TONNES / 10])
    assert not messages.warnings
    assert report(model, "Au_ppm", GradeUnit="%")["metal"] == pytest.approx([TONNES * 0.0311034768])
    assert "is in ppm" in messages.warnings[0]


def test_other_grades_have_their_own_units():
    table = report(blocks(Cu_pct=1, Mo_ppm=200), "Cu_pct", OtherGrades=["Mo_ppm", ""])
    assert table["Mo_ppm_metal"] == pytest.approx([TONNES * 2e-4])


def test_coordinates_in_feet_give_metric_tonnes():
    table = report(blocks("ft", Cu=1), "Cu")
    assert table["tonnes"] == pytest.approx([TONNES * 0.3048**3])
    assert (table["volume"][0], table["volume_unit"][0]) == (8000, "ft³")


def test_inputs_in_feet_and_in_metres_are_refused(messages):
    samples = produce(point_cloud(GRID.centers(), {"Cu": np.arange(8.0)}).with_units({}, "ft"))
    assert not fetch(simple.GossanKriging(Samples=samples, Target=blocks("m"), Array="Cu")).size
    assert "Samples in ft and Target in m" in messages.take_error()


@pytest.mark.parametrize("name", ["density", "SG", "BULK_DENS"])
def test_a_density_is_offered_in_the_panel_and_leaving_it_out_is_told(name, messages):
    tonnes = simple.GossanGradeTonnage(Input=blocks(Fe=60, **{name: 4.2}), Array="Fe", Cutoffs=[0])
    assert tonnes.GetProperty("DensityArray").SMProperty.GetUncheckedElement(4) == name
    assert fetch(tonnes)["tonnes"] == pytest.approx([TONNES])
    assert f"'{name}'" in messages.warnings[0]
    tonnes.DensityArray = name
    assert fetch(tonnes)["tonnes"] == pytest.approx([33_600])
    assert len(messages.warnings) == 1


def test_densities_are_converted_or_else_must_be_possible(messages):
    model = blocks(Fe=60, density_kg_m3=4200, density=4200)
    assert report(model, "Fe", DensityArray="density_kg_m3")["tonnes"] == pytest.approx([33_600])
    assert not report(model, "Fe", DensityArray="density")
    assert "no rock" in messages.take_error()


def test_a_unit_that_is_not_in_the_name_travels_from_holes_to_tonnes(scene, tmp_path):
    holes = produce(fetch(scene.drillholes).with_units({}).attach("units", {"Cu": "g/t"}))
    samples = simple.GossanTopCut(Input=simple.GossanComposite(Input=holes, Length=20), Array="Cu")
    grades = simple.GossanSGS(Samples=samples, Target=scene.grid, Array="Cu_cut", Realizations=3)
    larger = simple.GossanAverageBlocks(
        Input=simple.PassArrays(
            grades, CellDataArrays=["Cu_cut"], FieldDataArrays=list(grades.FieldData.keys())
        ),
        Array="Cu_cut",
    )
    summary = simple.GossanSummarize(Input=larger, Array="Cu_cut")
    simple.SaveData(str(tmp_path / "model.vti"), summary)
    saved = simple.OpenDataFile(str(tmp_path / "model.vti"))
    model = fetch(saved)
    assert [model.unit(f"Cu_cut_{each}") for each in ("mean", "p90", "cv")] == ["g/t", "g/t", ""]
    assert model.length_unit == "m"
    assert {step["version"] for step in model.history} == {VERSION}
    assert report(saved, "Cu_cut_mean")["metal_unit"][0] == "oz"


def test_an_array_that_replaces_another_does_not_keep_its_unit(scene):
    samples = produce(point_cloud(GRID.centers(), {"true_Cu": np.ones(8)}))
    model = simple.GossanInverseDistance(Samples=samples, Target=scene.truth, Array="true_Cu")
    assert (fetch(model).unit("true_Cu"), fetch(model).unit("true_Zn")) == ("", "%")


def test_a_variance_is_not_taken_for_the_grade_in_its_name():
    samples = produce(point_cloud(GRID.centers() + 1, {"Ni_ppm": np.arange(8.0)}))
    kriged = simple.GossanKriging(
        Samples=samples, Target=blocks(), Array="Ni_ppm", Variogram="spherical(50)", Diagnostics=1
    )
    units = [fetch(kriged).unit(f"Ni_ppm{each}") for each in ("", "_variance", "_slope")]
    assert units == ["ppm", "ppm²", ""]


WITHOUT_MEASURES = {
    *("Correlations", "Drillholes", "Indicators", "MergeCategories", "Report", "ValidateDomains"),
    *("CSVWriter", "GSLIBWriter", "SGeMSWriter", "TableWriter", "WorkbookWriter", "QuickStart"),
}
FIRST_EXAMPLES = {each.script_name: each for each in reversed(all_examples().values())}


@pytest.mark.parametrize("name", sorted(FIRST_EXAMPLES))
def test_every_filter_that_tabulates_grades_or_lengths_shows_their_units(name, scene):
    proxy = FIRST_EXAMPLES[name].build(scene)
    if name in ("GossanConvergence", "GossanVarianceSplit"):  # a Calculator's arrays have no unit
        numbered = fetch(proxy.Input)
        proxy.Input = produce(numbered.attach("units", dict.fromkeys(numbered.names, "g/t")))
    outputs = [raw_output(proxy, port) for port in range(proxy.SMProxy.GetNumberOfOutputPorts())]
    tables = [Table.of(each) for each in outputs if each.IsA("vtkTable")]
    assert record(proxy)["version"] == VERSION
    if tables and name.removeprefix("Gossan") not in WITHOUT_MEASURES:
        assert any(column.endswith("_unit") for table in tables for column in table.columns)
    for table in tables:
        units = {each[0] for name, each in table.columns.items() if name.endswith("_unit")}
        if table.chart and units and table.chart.y_title != "Share":
            titles = table.chart.x_title + table.chart.y_title + table.chart.right_title
            assert any(f"({unit})" in titles for unit in units)


def test_the_report_gives_units_warnings_and_the_version(tmp_path):
    tonnes = simple.GossanGradeTonnage(Input=blocks(Au_gpt=2, SG=3), Array="Au_gpt")
    simple.GossanReport(Input=[tonnes], FileName=str(tmp_path / "page.html")).UpdatePipeline()
    results = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert f"Gossan {VERSION}" in results
    results = results.split('id="s1"')[0]
    assert "metal in oz; grade in g/t" in results
    assert "Choose it as the Density Array" in results


@pytest.mark.parametrize(
    ("name", "value"), [("TF (ft3/ton)", 12.5), ("Density (st/ft3)", 0.08), ("BD_lb_ft3", 160)]
)
def test_imperial_densities_are_offered_and_converted(name, value, messages):
    model, tonnes = blocks(Cu=1, **{name: value}), 8000 * 0.90718474 / 12.5 / 0.3048**3
    assert report(model, "Cu", DensityArray=name)["tonnes"] == pytest.approx([tonnes])
    assert not messages.warnings
    report(model, "Cu")
    assert f"'{name}'" in messages.warnings[0]


def test_a_tonnage_factor_without_its_unit_is_doubted(messages):
    report(blocks(Cu=1, TF=12.5), "Cu", DensityArray="TF")
    assert "unlike any ore" in messages.warnings[0]


def test_units_survive_the_filters_that_drop_field_data():
    model = produce(fetch(blocks("ft", Cu=40)).attach("units", {"Cu": "ppm"}))
    bare = simple.GossanBlockModel(CellCounts=[2, 2, 2])
    for nodes in (
        simple.CellDatatoPointData(Input=model),
        simple.ResampleWithDataset(SourceDataArrays=model, DestinationMesh=bare),
    ):
        table = report(simple.PointDatatoCellData(Input=nodes), "Cu")
        assert table["metal"] == pytest.approx([TONNES * 0.3048**3 * 40e-6])


@pytest.mark.parametrize("join", [simple.AppendDatasets, simple.GroupDatasets])
def test_joining_grades_in_different_units_is_told(join, messages):
    parts = [produce(fetch(blocks(Cu=0.5)).attach("units", {"Cu": each})) for each in ("ppm", "%")]
    report(join(Input=parts), "Cu")
    assert "'Cu' in ppm and %" in messages.warnings[0]


@pytest.mark.parametrize(
    "heading", ["Elev (ft amsl)", "Elev_ftasl", "Elev_ft_amsl", "Elev (ft, NAVD88)", "ElevFeet"]
)
def test_an_elevation_in_feet_is_converted_whatever_its_datum(heading, tmp_path):
    (tmp_path / "a.csv").write_text(
        f'X (m),Y (m),"{heading}",Cu\n5000,7000,1000,1\n5010,7020,0,2\n'
    )
    points = fetch(simple.GossanPointsReader(FileName=str(tmp_path / "a.csv"))).points
    assert points[0, 2] == pytest.approx(304.8)


def test_a_column_of_units_is_read_and_a_mixture_is_told(tmp_path, messages):
    rows = "X,Y,Z,Mo,Mo_unit,Cu,Cu_unit\n0,0,0,90,ppm,1,%\n9,9,9,80,PPM,900,ppm\n"
    (tmp_path / "a.csv").write_text(rows)
    samples = fetch(simple.GossanPointsReader(FileName=str(tmp_path / "a.csv")))
    assert (samples.unit("Mo"), samples.unit("Cu")) == ("ppm", "")
    assert any("'Cu' are in % and ppm" in each for each in messages.warnings)


def test_azimuths_on_another_grid_than_the_collars_are_doubted(tmp_path, messages):
    (tmp_path / "c.csv").write_text(
        "hole,X_MGA,Y_MGA,Height_NZVD2016,EOH\nA,500000,7000000,300,50\n"
    )
    (tmp_path / "s.csv").write_text("hole,depth,Azi_Local,dip\nA,0,90,-60\n")
    files = {"CollarFile": str(tmp_path / "c.csv"), "SurveyFile": str(tmp_path / "s.csv")}
    assert fetch(simple.GossanDrillholes(**files)).points[0, 2] == 300
    assert "another grid" in messages.warnings[0]


def test_blocks_sizes_may_be_width_length_and_height(tmp_path):
    rows = "X,Y,Z,Block Width,Block Length,Block Height,Cu\n5,5,5,10,10,5,1\n15,5,5,10,5,5,1\n"
    (tmp_path / "a.csv").write_text(rows)
    table = report(simple.GossanPointsReader(FileName=str(tmp_path / "a.csv")), "Cu")
    assert table["volume"] == [750]


@pytest.mark.parametrize(
    ("name", "share"), [("Pb gr/t", 1e-6), ("Ni_ug_g", 1e-6), ("Zn mg/g", 1e-3)]
)
def test_rarer_spellings_of_units_are_read(name, share):
    table = report(blocks(**{name: 8}), name)
    tonnes_in = 31.1034768e-6 if table["metal_unit"][0] == "oz" else 1
    assert table["metal"] * tonnes_in == pytest.approx([TONNES * 8 * share])


@pytest.mark.parametrize("name", ["Zn_kg_ton", "Pb/10^-6", "Cu millionths"])
def test_a_word_that_may_be_a_unit_makes_per_cent_doubtful(name, messages):
    report(blocks(**{name: 8}), name)
    assert "taken to be in %" in messages.warnings[0]


@pytest.mark.parametrize("name", ["BULK_DEN", "SG2", "density_2019", "Peso_Especifico", "TF"])
def test_any_array_named_like_a_density_is_missed_aloud(name, messages):
    report(blocks(Cu=1, **{name: 3.4}), "Cu")
    assert f"the blocks have '{name}'" in messages.warnings[0]


def test_densities_that_only_the_samples_have_are_missed_aloud(messages):
    samples = produce(point_cloud(20 * np.eye(3), {"Fe": np.full(3, 60.0), "SG": np.full(3, 4.4)}))
    model = simple.GossanNearestNeighbor(Samples=samples, Target=blocks(), Array="Fe")
    report(model, "Fe", Density=4.2)
    assert not any("'SG'" in each for each in messages.warnings)
    report(model, "Fe")
    assert any("'SG' averages 4.4" in each for each in messages.warnings)


def test_graded_blocks_that_weigh_nothing_get_a_warning(messages):
    model = produce(block_model(GRID, {"Cu": np.ones(8), "SG": np.arange(8) % 2 * 3.0}))
    assert report(model, "Cu", DensityArray="SG")["tonnes"] == pytest.approx([12_000])
    assert "weigh nothing" in messages.warnings[0]


def test_a_transform_from_feet_to_metres_changes_the_unit(messages):
    scaled = simple.Transform(Input=blocks("ft", Cu=1))
    scaled.Transform.Scale = [0.3048] * 3
    assert report(scaled, "Cu")["tonnes"] == pytest.approx([TONNES * 0.3048**3])
    assert not messages.warnings
    scaled.Transform.Scale = [1, 1, 3]
    report(scaled, "Cu")
    assert "multiplied the volumes of Input by 3" in messages.warnings[0]


def test_a_scaling_is_warned_of_where_no_unit_is_stated(messages):
    scaled = simple.Transform(Input=blocks("", Cu=1))
    scaled.Transform.Scale = [1, 1, 2]
    report(scaled, "Cu")
    assert any("multiplied the volumes of Input by 2" in each for each in messages.warnings)


def test_a_converted_model_keeps_its_new_unit_in_a_saved_file(tmp_path):
    grid = simple.GossanAverageBlocks(Input=blocks("ft", Cu=1), Array="Cu", CellsPerBlock=[1, 1, 1])
    scaled = simple.Transform(Input=grid)
    scaled.Transform.Scale = [0.3048] * 3
    simple.SaveData(file := str(tmp_path / "metres.vtu"), simple.AppendDatasets(Input=[scaled]))
    tonnes = report(simple.OpenDataFile(file), "Cu")["tonnes"]
    assert tonnes == pytest.approx([TONNES * 0.3048**3], rel=1e-4)


@pytest.fixture
def holes_in_feet(tmp_path):
    (tmp_path / "collar.csv").write_text("hole,x,y,z,dip,azimuth\nA,0,0,0,-90,0")
    rows = (f"A,{top},{top + 10},1" for top in range(0, 1000, 10))
    (tmp_path / "assay.csv").write_text("\n".join(["hole,from,to,Cu", *rows]))
    return simple.GossanDrillholes(
        CollarFile=str(tmp_path / "collar.csv"), IntervalFiles=[str(tmp_path / "assay.csv")]
    )


def test_holes_that_look_like_feet_and_state_no_unit_are_warned_of(holes_in_feet, messages):
    for holes_in_feet.LengthUnit, count in (("Metres", 0), ("Automatic", 1)):
        fetch(holes_in_feet)
        assert sum("usual in feet" in each for each in messages.warnings) == count


def test_depths_are_converted_with_their_holes(holes_in_feet):
    holes_in_feet.LengthUnit = "Feet"
    scaled = simple.Transform(Input=holes_in_feet)
    scaled.Transform.Scale = [0.3048] * 3
    composites = fetch(simple.GossanComposite(Input=scaled, Length=15.24))
    assert np.diff(composites.points[:, 2]) == pytest.approx([-15.24] * 19)
    assert (composites.length_unit, composites.unit("to")) == ("m", "m")


def test_a_column_of_volumes_keeps_its_unit_when_the_coordinates_are_converted(tmp_path):
    (tmp_path / "blocks.csv").write_text("X_ft,Y_ft,Z_ft,volume,Cu\n500,900,10,1000,1\n")
    points = simple.GossanPointsReader(FileName=str(tmp_path / "blocks.csv"), LengthUnit="Metres")
    assert report(points, "Cu")["tonnes"] == pytest.approx([1000 * 0.3048**3 * 2.7])
