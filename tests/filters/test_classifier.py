"""Signed Distance C, Implicit Model, Classifier C, Calibrate C and Validate Domains."""

import numpy as np
import pytest

from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.filters import simple
from support.pipelines import fetch, record

FIXED = {"Array": "rock", "Method": "Fixed C", "Interpolator": "Two Scales"}


def test_signed_distance_c_hands_its_settings_on(scene):
    settings = {"C": 70, "Ranges": [3, 3, 1]}
    measured = simple.GossanSignedDistanceC(Input=scene.samples, Array="rock", **settings)
    through = simple.GossanClassifierC(Samples=measured, Target=scene.grid, **FIXED)
    direct = simple.GossanClassifierC(Samples=scene.samples, Target=scene.grid, **FIXED, **settings)
    assert np.array_equal(fetch(through).values("rock"), fetch(direct).values("rock"))
    assert record(through)["chosen"]["c"] == [70] * 4


def test_one_distance_array_gives_two_rocks(scene):
    measured = simple.GossanSignedDistanceC(Input=scene.samples, Array="rock", C=70)
    name = "rock_distance_Shale"
    model = simple.GossanClassifierC(
        Samples=measured, Target=scene.samples, Array=name, Method="Fixed C", OutputDistances=1
    )
    given, output = fetch(measured).numbers(name), fetch(model)
    assert output.numbers(f"{name}_distance_Shale") == pytest.approx(given, 1e-5)
    assert np.array_equal(output.categories(name).spelled() == "Shale", given < 0)


def test_the_hierarchy_has_a_c_for_each_split(scene, messages):
    model = simple.GossanClassifierC(
        Samples=scene.samples, Target=scene.grid, C=50, Ranges=[1, 1, 1], **FIXED
    )
    model.Hierarchy = ["Cover", "5", "", "Stockwork + Volcanics", "", "1.2"]
    chosen = record(model)["chosen"]
    assert chosen["hierarchy"][1] == "Stockwork + Volcanics | Shale + Massive Sulphide"
    assert (chosen["c"], chosen["beta"]) == ([5, 50, 50, 50], [1, 1.2, 1, 1])
    model.Hierarchy = ["Cover", "wide", ""]
    model.UpdatePipeline(0.0)
    assert "must be numbers or blank" in messages.take_error()


def test_another_seed_or_realization_repeats_no_kriging(scene, monkeypatch):
    model = simple.GossanClassifierC(Samples=scene.samples, Target=scene.grid, Array="rock")
    first = fetch(model)
    monkeypatch.delattr(KrigingSolver, "solve")
    second = fetch(model, step=1).values("rock")
    model.Seed = 5
    changed = (first.values("rock") != second) | (second != fetch(model, step=1).values("rock"))
    assert changed.any() and first.values("rock_zone")[changed].all()
    assert len(record(model)["chosen"]["curve"]) == 4


def test_bodies_bend_with_a_field(scene):
    folded = simple.GossanGradientAnisotropy(Input=scene.truth, Array="true_height")
    model = simple.GossanClassifierC(
        Samples=scene.samples, Target=folded, Array="rock", OutputProbabilities=1
    )

    def brier():
        output = fetch(model)
        truth = output.categories("true_rock")
        chances = np.array([output.numbers(f"rock_p_{name}") for name in truth.names]).T
        return ((chances - np.eye(truth.count)[truth.labels]) ** 2).sum(axis=1).mean()

    following = brier()
    assert "anisotropy field" in record(model)["chosen"]["follows"]
    model.LocalAnisotropy = "Off"
    assert following < 0.9 * brier()


def test_implicit_model_onto_its_own_samples(scene):
    model = simple.GossanImplicitModel(
        Samples=scene.samples, Target=scene.samples, Array="rock", Ranges=[2, 2, 1]
    )
    logged = fetch(scene.deposit, 2).categories("rock")
    assert np.array_equal(fetch(model).categories("rock").spelled(), logged.spelled())
    surfaces = fetch(model, 1).holding("rock")
    pairs = zip(*(surfaces.categories(name).spelled() for name in ("rock", "rock_neighbor")))
    assert ("Cover", "Shale") in set(pairs)


def test_classifier_c_takes_what_calibrate_c_chose(scene, messages):
    calibration = simple.GossanCalibrateC(Samples=scene.samples, Array="rock", Ranges=[2, 2, 1])
    curves, chosen = fetch(calibration), fetch(calibration, 1)
    for rocks, c, error in zip(chosen["rocks"], chosen["C"], chosen["error"]):
        assert np.interp(c, curves["C"], curves[f"error_{rocks}"]) == pytest.approx(error)
    calibrated = simple.OutputPort(calibration, 2)
    used = record(simple.GossanClassifierC(Samples=calibrated, Target=scene.grid, **FIXED))[
        "chosen"
    ]
    assert (used["c"], used["beta"]) == (chosen["C"].tolist(), chosen["beta"].tolist())
    assert used["hierarchy"] == chosen["split"].tolist()
    fetch(simple.GossanValidateDomains(Samples=calibrated, Folds=2, Realizations=1, **FIXED))
    assert any("has seen the withheld holes" in each for each in messages.warnings)


@pytest.mark.parametrize("method", ["Calibrated", "Fixed C", "SIS", "Distance Simulation"])
def test_validation_scores_are_those_of_the_samples(scene, method):
    validation = simple.GossanValidateDomains(
        Samples=scene.samples, Array="rock", Method=method, Folds=3, Realizations=12
    )
    validation.Ranges = [2, 2, 1]
    scores, reliability, samples = (fetch(validation, port) for port in range(3))
    rocks = samples.categories("rock")
    chances = np.array([samples.numbers(f"rock_p_{name}") for name in rocks.names]).T
    brier = ((chances - np.eye(rocks.count)[rocks.labels]) ** 2).sum(axis=1).mean()
    assert scores["method"].tolist() == [method, "Indicator Kriging", "Nearest Neighbor"]
    assert scores["brier"][0] == pytest.approx(brier)
    assert 0.05 < brier < scores["brier"][2]
    assert np.array_equal(samples.values("fold"), samples.categories("hole").labels % 3)
    assert reliability["samples"].sum() == 3 * samples.size
