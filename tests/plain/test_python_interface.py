"""The package as a Python user meets it: DataFrames, help, plots, the example and the command."""

import inspect
import pydoc
import re
import runpy
import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest

import gossan
from gossan.algorithms.synthetic.deposit import Deposit
from gossan.filters.core.declarations.catalog import all_filters
from support.public_data import ROOT

matplotlib.use("Agg")


@pytest.fixture
def samples():
    return pd.DataFrame(
        {
            "Easting": [0.0, 10, 0, 10],
            "Northing": [0.0, 0, 10, 10],
            "BHID": ["007", "008", "1E5", "NA"],
            "Ni_ppm": [100, 300, None, 0],
            "rock": pd.Categorical(["Sand & gravel", None, "Granite", "Granite"]),
        }
    ).assign(RL=5.0)


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["example_tables.py", "."])
    runpy.run_path(str(ROOT / "scripts" / "example_tables.py"), run_name="__main__")
    return tmp_path


def test_every_filter_is_at_the_top_and_importing_loads_none():
    assert all(getattr(gossan, each.__name__) is each for each in all_filters())
    assert all(getattr(gossan, name).__name__ == name for name in gossan.__all__)
    code = "import gossan, sys; sys.exit('numpy' in sys.modules or 'Kriging' not in dir(gossan))"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_input_and_a_table_of_settings_can_be_assigned(samples):
    statistics = gossan.Statistics(input=samples, array="Ni_ppm")
    mean = statistics.to_pandas()["mean"][0]
    statistics.input = samples.assign(Ni_ppm=2 * samples["Ni_ppm"])
    assert statistics.to_pandas()["mean"][0] == pytest.approx(2 * mean)
    for table in ({"ore": "sph(9)"}, [("ore", "sph(9)")], ["ore", "sph(9)"]):
        assert gossan.Kriging(domain_variograms=table).domain_variograms == ("ore", "sph(9)")


def test_frames_go_in_and_come_out_with_names_and_units(samples):
    target = pd.DataFrame({"x": [5.0, 1], "y": [0.0, 9], "z": [5.0, 5]})
    settings = {"samples": samples, "target": target}
    kriged = gossan.Kriging(**settings, array="Ni_ppm", variogram="spherical(9)", max_neighbors=2)
    assert kriged.to_pandas()["Ni_ppm"][0] == pytest.approx(200)
    assert kriged.to_pandas().attrs["units"]["Ni_ppm_variance"] == "ppm²"
    rocks = gossan.NearestNeighbor(**settings, array="rock").to_pandas()
    assert list(rocks["rock"]) == ["Sand & gravel", "Granite"]
    assert rocks[["x", "y", "z"]].equals(target)
    weighted = gossan.Decluster(input=samples, array="Ni_ppm").to_pandas()
    assert list(weighted["hole"]) == list(samples["BHID"])
    assert list(weighted["Ni_ppm"].isna()) == [False, False, True, False]


def test_a_frame_that_a_filter_gave_keeps_its_units():
    frame = gossan.ExampleDeposit(holes=5, cell_size=200).to_pandas("samples")
    assert gossan.Statistics(input=frame, array="density").to_pandas()["value_unit"][0] == "t/m³"


def test_outputs_go_by_name_and_a_wrong_one_lists_them():
    deposit = gossan.ExampleDeposit(holes=5, cell_size=200)
    volumes = gossan.VolumeReport(input=(deposit, "True Model"), array="true_rock")
    assert volumes.to_pandas()["mean"].sum() == 800 * 600 * 400
    assert deposit.output("true_model").n_cells == 4 * 3 * 2
    with pytest.raises(gossan.InputError, match="'Drillholes', 'True Model', 'Samples'"):
        deposit.output("Truth")
    with pytest.raises(TypeError, match="PointsReader"):
        gossan.Statistics(input="samples.csv")


def test_repr_and_help_show_the_settings(samples):
    kriging = gossan.Kriging(samples=samples, array="Ni_ppm", max_neighbors=8, type="Ordinary")
    assert repr(kriging) == "Kriging(samples=<DataFrame>, array='Ni_ppm', max_neighbors=8)"
    assert inspect.signature(gossan.Kriging).parameters["max_neighbors"].default == 32
    assert "max_neighbors : default 32" in pydoc.plain(pydoc.render_doc(gossan.Kriging))


def test_a_chart_and_a_section_show_the_outputs_values():
    deposit = gossan.ExampleDeposit(holes=5, cell_size=(40, 50, 20))
    tonnes = gossan.GradeTonnage(input=(deposit, 1), array="true_Cu", density_array="true_density")
    axes = tonnes.plot()
    assert axes.get_xlabel() == "Cut-off (%)"
    assert list(axes.lines[0].get_ydata()) == list(tonnes.to_pandas()["tonnes"])
    picture = deposit.plot("True Model", array="true_Cu", looking="north", at=125).images[0]
    cells = deposit.to_pandas("True Model").query("Y == 125")
    assert picture.get_array()[0, -1] == cells.query("X == 780 and Z == 10")["true_Cu"].item()
    assert set(picture.get_array().ravel().tolist()) == set(cells["true_Cu"])


def test_the_manuals_example_runs_from_tables_to_the_true_tonnes(tables):
    page, made = (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], made)
    blocks, curves = made["blocks"].result(), made["tonnes"].to_pandas().set_index("cutoff")
    true = 3.5 * 20**3 * np.sum(Deposit(1).at(blocks.target().points()).copper >= 1)
    low, middle, high = (curves[f"tonnes_P{band}"][1] for band in (10, 50, 90))
    assert abs(true - middle) < high - low < 0.6 * true
    assert made["problems"].empty
    assert (tables / "rocks.png").stat().st_size


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "gossan", "model", "out", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


TABLES = "--collar collar.csv --survey survey.csv --intervals lithology.csv assay.csv"
QUICK = (*TABLES.split(), "--length", 12, "--cell-size", 40, 40, 20, "--realizations", 3)


def test_the_command_leaves_a_model_tables_sections_and_a_report(tables):
    ran = command(*QUICK, "--rock", "rock", "--grade", "Cu", "--cutoffs", 0, 1, "--density", 3)
    assert ran.returncode == 0, ran.stderr
    assert "Simulating grades: 100%" in ran.stderr
    assert len(list((tables / "out").glob("section_*.png"))) == 3
    volumes, tonnes = (pd.read_csv(f"out/{name}.csv") for name in ("volumes", "tonnes"))
    assert tonnes["tonnes"][0] == pytest.approx(3 * volumes["mean"].sum())
    model = gossan.Dataset.of(pytest.importorskip("pyvista").read("out/model.vti"))
    assert "Stockwork" in model.categories("rock_mode").names
    assert np.nanmean(model.numbers("Cu_mean")) == pytest.approx(tonnes["grade"][0], rel=1e-5)
    assert "Massive Sulphide" in (tables / "out" / "report.html").read_text(encoding="utf-8")


def test_the_command_weighs_each_rock_by_the_densities_in_the_holes(tables):
    assays = pd.read_csv("assay.csv").drop(columns="density", errors="ignore")
    assays.assign(SG=4.4).to_csv("assay.csv", index=False)
    ran = command(*QUICK, "--rock", "rock", "--grade", "Cu", "--cutoffs", 0)
    assert ran.returncode == 0, ran.stderr
    tonnes = pd.read_csv("out/tonnes.csv")
    assert tonnes["tonnes"][0] == pytest.approx(4.4 * tonnes["volume"][0])


@pytest.mark.thorough
def test_the_command_reports_how_often_its_bands_held(tables):
    ran = command(*QUICK, "--grade", "Cu", "--reconcile")
    assert ran.returncode == 0, ran.stderr
    assert pd.read_csv("out/band_scores.csv")["panels"].tolist() == [24, 24, 16, 16]
    assert "Panels held" in (tables / "out" / "report.html").read_text(encoding="utf-8")


def test_the_command_refuses_a_wrong_column_in_one_line(tables):
    ran = command(*QUICK, "--rock", "lith")
    assert ran.returncode == 1
    assert "Traceback" not in ran.stderr
    assert "rock, Cu" in ran.stderr.splitlines()[-1]
    assert not (tables / "out").exists()


def test_a_misspelt_setting_is_not_taken_in_silence():
    kriging = gossan.Kriging()
    for name in ("MaxNeighbors", "max_neighbours"):
        with pytest.warns(gossan.GossanWarning, match="Did you mean 'max_neighbors'"):
            setattr(kriging, name, 2)


def test_a_realization_beyond_the_last_is_not_given_in_silence():
    blocks = gossan.BlockModel(cell_counts=(4, 4, 1))
    field = gossan.SGS(target=blocks, variogram="spherical(30)", realizations=3)
    with pytest.warns(gossan.GossanWarning, match="only 3 realizations"):
        field.output(realization=3)


def test_tables_of_settings_and_points_may_be_pandas_objects():
    models = pd.Series({"ore": gossan.parse_variogram("sph(30)")})
    for table in (models, models.reset_index()):
        assert gossan.Kriging(domain_variograms=table).domain_variograms == (
            "ore",
            "1 spherical(30)",
        )
    places = pd.DataFrame({"Y": [2.0], "X": [1.0]})
    assert gossan.Samples.of(places, [5]).points.tolist() == [[1, 2, 0]]
