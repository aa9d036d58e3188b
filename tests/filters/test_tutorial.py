"""The tutorial's own code, run on its own tables and checked against the deposit's truth."""

import re
import runpy
import sys

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.synthetic.deposit import Deposit
from gossan.filters import simple
from support.pipelines import fetch
from support.public_data import ROOT

PAGE = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")


def write_tables(folder, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["example_tables.py", str(folder)])
    runpy.run_path(str(ROOT / "scripts" / "example_tables.py"), run_name="__main__")


def test_the_tables_desurvey_to_the_example_deposits_samples(tmp_path, monkeypatch):
    write_tables(tmp_path, monkeypatch)
    holes = simple.GossanDrillholes(
        CollarFile=str(tmp_path / "collar.csv"),
        SurveyFile=str(tmp_path / "survey.csv"),
        IntervalFiles=[str(tmp_path / "lithology.csv"), str(tmp_path / "assay.csv")],
    )
    assert not len(fetch(holes, 1)["problem"])
    read = fetch(simple.GossanComposite(Input=holes))
    drilled = fetch(simple.GossanExampleDeposit(CellSize=[200, 200, 200]), 2)
    distances, rows = cKDTree(drilled.points).query(read.points)
    assert read.size == drilled.size
    assert distances.max() < 0.5
    assert (read.categories("rock").spelled() == drilled.categories("rock").spelled()[rows]).all()
    np.testing.assert_allclose(read.numbers("Cu"), drilled.numbers("Cu")[rows], atol=0.00051)


def test_the_steps_find_the_true_rocks_and_tonnes(tmp_path, monkeypatch):
    write_tables(tmp_path, monkeypatch)
    monkeypatch.chdir(tmp_path)
    made = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), made)

    summary = fetch(made["summary"])
    truth = Deposit(1).at(summary.points[summary.mask()])
    likely = summary.categories("rock_mode").spelled()[summary.mask()]
    assert np.mean(likely == truth.rock.spelled()) > 0.9

    curves = fetch(made["tonnes"])
    block_tonnes = truth.density * np.prod(made["blocks"].CellSize)
    for cutoff in (0.5, 1.0):
        low, middle, high = (
            curves[f"tonnes_P{band}"][curves["cutoff"] == cutoff].item() for band in (10, 50, 90)
        )
        true = block_tonnes[truth.copper >= cutoff].sum()
        assert low < middle < high
        # An honest P10 to P90 misses one time in five; twice that width, seldom.
        assert abs(true - middle) < high - low < 0.5 * true

    scores = fetch(made["check"])
    assert scores["brier"][0] < scores["brier"][-1]
    assert "Massive Sulphide" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_pictures_exist():
    pictures = re.findall(r"!\[.*?\]\((.*?)\)", PAGE)
    assert pictures
    assert all((ROOT / "docs" / picture).is_file() for picture in pictures)
