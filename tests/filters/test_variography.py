import numpy as np
import pytest
from numpy.testing import assert_allclose

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.variography import experimental
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.core.options import variograms
from support.pipelines import fetch, produce, record
from support.public_data import public

GRID = Grid(0, 2, (50, 50, 1))
BLANKS = [""] * 6


@pytest.fixture
def plan():
    """Samples of a Gaussian field that runs north-east, with a constant local field to match."""
    points = GRID.centers()
    arrays = {
        "v": GaussianField(parse_variogram("sph(30, 8; 45)"), 1, lines=200).at(points),
        "major_axis": np.tile([1.0, 1.0, 0.0], (GRID.size, 1)),
        "minor_axis": np.tile([0.0, 0.0, 1.0], (GRID.size, 1)),
    }
    return point_cloud(points, arrays)


def test_walker_lake_is_kriged_as_well_as_by_gstat_with_nothing_set():
    samples = np.loadtxt(public("walker_lake/walker.dat"), skiprows=8)
    truth = np.loadtxt(public("walker_lake/Exhaustive_set.csv"), skiprows=1, delimiter=",")
    kriging = simple.GossanKriging(
        Samples=produce(point_cloud(samples[:, 1:4] * (1, 1, 0), {"V": samples[:, 3]})),
        Target=produce(point_cloud(truth[:, :3] * (1, 1, 0))),
        Array="V",
    )
    error = np.sqrt(np.mean((fetch(kriging).numbers("V") - truth[:, 3]) ** 2))
    assert error <= 1.01 * 146.1


def test_a_fit_is_kept_while_other_properties_change(scene, monkeypatch):
    fits = []

    def fit(*arguments, **_):
        fits.append(arguments)
        return parse_variogram("0.1 nug + sph(99)")

    monkeypatch.setattr(variograms, "fit_by_likelihood", fit)
    kriging = simple.GossanKriging(Samples=scene.samples, Target=scene.grid, Array="Cu")
    for kriging.Array, kriging.MaxNeighbors, count in (("Cu", 8, 1), ("Cu", 9, 1), ("Zn", 9, 2)):
        assert record(kriging)["chosen"]["variogram"] == "0.1 nugget + 1 spherical(99)"
        assert len(fits) == count


def test_the_edited_model_is_drawn_and_reaches_kriging(scene):
    table = ["nugget", "0.05", *BLANKS, "sph", "", "200", "150", "40", "30", "-10", "0"]
    model = simple.GossanVariogramModel(Input=scene.samples, Array="Cu", Structures=table)
    text = record(model)["chosen"]["variogram"]
    variogram = parse_variogram(text)
    assert text.startswith("0.05 nugget")
    assert text.endswith("spherical(200, 150, 40; 30, -10, 0)")
    assert variogram.sill == pytest.approx(fetch(model).numbers("Cu").var(), rel=1e-3)

    chart, ellipsoid = fetch(model, 1), variogram.structures[0].ellipsoid
    line = chart["direction"] == "Minor model"
    lags = np.outer(chart["distance"][line], ellipsoid.axes[2])
    assert_allclose(chart["Minor model"][line], variogram.gamma(lags))
    assert np.isfinite(chart["Minor"]).any()
    vertices = fetch(model, 2).points
    assert_allclose(ellipsoid.distance(vertices - vertices.mean(axis=0)), 1, atol=1e-4)
    assert fetch(model, 3)["shape"].tolist() == ["nugget", "spherical"]

    kriging = simple.GossanKriging(Samples=model, Target=scene.grid, Array="Cu")
    assert record(kriging)["chosen"]["variogram"] == text


@pytest.mark.parametrize("text", ["1 nugget", "power^1.5(9)", "sph(9) + sph(inf, inf, 5; 30)"])
def test_models_without_a_range_are_drawn(plan, text):
    model = simple.GossanVariogramModel(Input=produce(plan), Array="v", Variogram=text)
    assert np.isfinite(fetch(model, 1)["value"]).all()
    assert np.isfinite(fetch(model, 2).points).all()


def test_every_way_to_name_a_direction_gives_the_same_curve(plan):
    def north_east(data=plan, **settings):
        table = fetch(
            simple.GossanExperimentalVariogram(
                Input=produce(data), Array="v", LagCount=5, **settings
            )
        )
        return table["value"][table["direction"] == table["direction"][0]]

    image = block_model(GRID, {"v": plan.numbers("v")})
    expected = north_east(image, Directions="Grid Steps", GridSteps=["1", "1", ""])
    narrow = {"Lag": 8**0.5, "AzimuthTolerance": 1}
    assert_allclose(north_east(Azimuths=[45], **narrow), expected)
    assert_allclose(north_east(Directions="Principal Axes", Angles=[45, 0, 0], **narrow), expected)
    assert_allclose(north_east(Directions="Local Axes", **narrow), expected)
    listed = ["225", *[""] * 5]
    assert_allclose(north_east(Directions="Listed", DirectionList=listed, **narrow), expected)


def test_down_hole_indicator_variogram_counts_the_contacts(scene):
    table = fetch(
        simple.GossanExperimentalVariogram(
            Input=scene.samples,
            Array="rock",
            Directions="Down Hole",
            Measure="Indicator",
            Category="Shale",
        )
    )
    samples = fetch(scene.deposit, 2)
    shale, same = (
        samples.categories("rock").spelled() == "Shale",
        np.diff(samples.values("hole")) == 0,
    )
    assert table["pairs"][0] == same.sum()
    assert table["value"][0] == pytest.approx(np.diff(shale)[same].mean() / 2)


def test_a_gaussian_field_passes_the_bigaussian_check_and_a_mosaic_does_not(plan):
    tiles = (plan.points[:, :2] // 20) @ (7, 11) % 25
    both = produce(plan.with_arrays({"mosaic": tiles + 0.01 * plan.numbers("v")}))
    check = simple.GossanBigaussianCheck(Input=both, Array="v", Directions="Omnidirectional", Lag=2)
    assert_allclose(fetch(check)["value"][2:], 0.564, atol=0.015)
    check.Array = "mosaic"
    assert fetch(check)["value"][0] < 0.45


def test_the_map_is_lowest_along_the_continuity(plan):
    found = fetch(simple.GossanVariogramMap(Input=produce(plan), Array="v", Lags=[2, 2, 2]))
    gamma = found.numbers("v_variogram").reshape(found.grid.shape)
    assert gamma.shape == (1, 21, 21)
    assert gamma[0, 12, 12] < 0.5 * gamma[0, 12, 8]


@pytest.mark.parametrize(
    ("settings", "subsets"),
    [
        ({}, 2),
        ({"Pairs": "All"}, None),
        ({"Lag": 2}, None),
        ({"Lag": 2, "Pairs": "Sampled"}, 2),
    ],
)
def test_pairs_of_many_samples_are_sampled_on_record_unless_all_are_asked_for(
    settings, subsets, monkeypatch
):
    monkeypatch.setattr(experimental, "MOST_IN_FULL", 5_000)
    line = np.c_[np.arange(10_000), np.zeros((10_000, 2))]
    samples = produce(point_cloud(line, {"v": np.sin(line[:, 0])}))
    found = simple.GossanExperimentalVariogram(
        Input=samples, Array="v", Directions="Omnidirectional", **settings
    )
    assert record(found)["chosen"].get("subsets") == subsets
    reach = int(15.5 * record(found)["chosen"]["lags"]["Omnidirectional"])
    every = (10_000 - np.arange(1, reach + 1)).sum()
    assert fetch(found)["pairs"].sum() == pytest.approx(every / 2 if subsets else every, rel=0.01)
