import threading

import numpy as np
import pytest

from gossan.algorithms import feedback
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import AbortedError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.core.declarations.ports import POLYDATA, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.execution.lookahead import drawn_ahead
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.examples import domains as examples
from support.pipelines import fetch, produce, record


def rocks(proxy, step=0, array="true_rock", port=0):
    return fetch(proxy, port, step).categories(array)


@pytest.mark.parametrize("build", [examples.snesim, examples.contact_sim])
def test_realizations_ignore_threads_their_number_and_the_order(build, scene, monkeypatch):
    monkeypatch.setenv("GOSSAN_THREADS", "3")
    proxy = build(scene)
    forward = [rocks(proxy, step).labels for step in range(3)]
    monkeypatch.setenv("GOSSAN_THREADS", "1")
    proxy.Realizations = 9
    proxy.Seed += 1
    assert (rocks(proxy, 2).labels != forward[2]).any()
    proxy.Seed -= 1
    for step in (2, 0, 1):
        assert (rocks(proxy, step).labels == forward[step]).all()
    assert (forward[0] != forward[1]).any()


class Waiting(Filter):
    """Draws on its threads until it is aborted."""

    outputs = (Output("Nothing", POLYDATA),)
    draws = RealizationOptions()

    def execute(self):
        def draw(step):
            self.SetAbortExecute(1)
            for _ in range(2000):
                feedback.progress(0.5)
                threading.Event().wait(0.005)
            self.finished = True

        self.finished = False
        drawn_ahead(self, draw, 1)


def test_an_abort_reaches_the_threads_that_look_ahead(monkeypatch):
    monkeypatch.setenv("GOSSAN_THREADS", "2")
    waiting = Waiting()
    with pytest.raises(AbortedError):
        waiting.output()
    assert not waiting.finished


def test_contact_sim_keeps_codes_mask_and_data_on_a_rotated_grid():
    def run(origin):
        grid = Grid(origin, 10, (40, 30, 1), grid_axes((35, 0, 0)))
        i, j, _ = grid.indices(np.arange(grid.size)).T
        codes = np.where(j < 15 + 4 * np.sin(i / 4), 70, 200)
        legend = Categories.of(codes, {70: "ore", 200: "waste"})
        model = block_model(grid, {"lith": legend, "mask": (i > 2).astype(np.uint8)})
        hole = point_cloud(grid.centers(np.array([745])), {"logged": np.array(["ore"], object)})
        proxy = simple.GossanContactSim(Input=produce(model), Samples=produce(hole), Array="lith")
        output = fetch(proxy)
        drawn, frozen = output.values("lith"), output.values("lith_zone") == 0
        assert record(proxy)["chosen"]["distance"] == 30
        assert (codes[745], drawn[745]) == (200, 70)
        assert (drawn == np.where(i > 2, codes, -1))[frozen].all()
        assert output.categories("lith_contact").names == ("ore + waste",)
        return drawn.copy()

    assert (run((0, 0, 0)) == run((444_750, 7_750_000, 300))).all()


def test_snesim_weighs_a_second_image(messages):
    def image(picture):
        return produce(block_model(Grid(0, 1, (*picture.shape[::-1], 1)), {"f": picture.ravel()}))

    proxy = simple.GossanSNESIM(
        TrainingImage=image(np.indices((40, 40))[0] // 4 % 2),
        SecondImage=image(np.indices((30, 50))[1] // 4 % 2),
        Target=simple.GossanBlockModel(CellCounts=[24, 24, 1]),
        Array="f",
        Weights=[0, 1],
    )
    drawn = rocks(proxy, array="f").labels.reshape(24, 24)
    assert np.diff(drawn, axis=1).any(axis=1).all()
    assert (np.diff(drawn, axis=0) != 0).mean() < 0.03
    proxy.Weights = [1]
    proxy.UpdatePipeline(0.0)
    assert "1 Weights for 2" in messages.take_error()


def test_softmax_agrees_with_the_implicit_model(scene):
    proxy = examples.softmax_probabilities(scene)
    proxy.Input.HonorCells = 0
    output = fetch(proxy)
    model = output.categories("rock")
    chances = np.column_stack([output.numbers(f"rock_p_{name}") for name in model.names])
    assert chances.sum(axis=1) == pytest.approx(1)
    assert (chances.argmax(axis=1) == model.labels).all()


def test_zones_come_from_the_kriged_distances(scene, messages):
    proxy = examples.uncertainty_coefficient(scene)
    output = fetch(proxy)
    assert (output.values("rock_zone") == (output.values("rock_u") >= 0.85)).all()
    proxy.Zone = "C Band"
    assert fetch(proxy).values("rock_zone").mean() == pytest.approx(1 / 3, abs=0.03)
    proxy.Input.OutputDistances = 0
    proxy.UpdatePipeline(0.0)
    assert "Output Distances" in messages.take_error()


def test_cleaning_changes_neither_sampled_nor_frozen_cells(scene):
    zoned = simple.GossanUncertaintyZone(Input=scene.truth, Array="true_rock", Distance=20)
    cleaned = simple.GossanCleanImage(Input=zoned, Samples=scene.samples, Array="true_rock")
    before = fetch(zoned)
    changed = rocks(cleaned).labels != before.categories("true_rock").labels
    assert changed.any()
    assert not changed[before.values("true_rock_zone") == 0].any()
    assert not changed[before.grid.locate(fetch(scene.deposit, 2).points)].any()


def test_contact_statistics_of_a_layer_cake():
    cake = np.repeat(np.array(["a", "b", "a", "c"], dtype=object), 6)
    model = produce(block_model(Grid(0, (2, 5, 1), (3, 2, 4)), {"rock": cake}))
    proxy = simple.GossanContactStatistics(Input=model, Array="rock")
    contacts, bodies = fetch(proxy), fetch(proxy, 1)
    assert dict(zip(contacts["contact"], contacts["area"])) == {"a / b": 120, "a / c": 60}
    assert bodies["bodies"].tolist() == [2, 1, 1]
    assert bodies["largest_share"].tolist() == [0.5, 1, 1]


def test_compare_models_matches_counting_by_hand(scene):
    proxy = examples.compare_models(scene)
    table = fetch(proxy)
    counts = np.array([np.bincount(rocks(proxy.Input, k).labels, minlength=5) for k in range(3)])
    truth = np.bincount(rocks(scene.deposit, port=1).labels)
    assert table["model"].tolist() == ["SNESIM"] * 5 + ["Example Deposit"] * 5
    assert table["reference"][:5] == pytest.approx(truth * 40 * 50 * 20)
    assert table["spread_percent"] == pytest.approx(
        [*100 * np.ptp(counts, axis=0) / truth, *[0] * 5]
    )
    assert table["bias_percent"] == pytest.approx(
        [*100 * (counts.mean(axis=0) / truth - 1), *[0] * 5]
    )
    assert table["reference_in_range"][5:].all()


@pytest.mark.parametrize(
    "build", [examples.distance_simulation, examples.distance_simulation_by_sgs]
)
def test_distance_simulation_is_the_implicit_model_outside_its_zone(build, scene):
    proxy = build(scene)
    proxy.Zone, proxy.C = "C Band", 30
    base = simple.GossanImplicitModel(
        Samples=scene.samples,
        Target=scene.grid,
        Array="rock",
        Ranges=[2, 2, 1],
        Variogram="spherical(2000, 2000, 1000)",
    )
    proxy.Variogram = base.Variogram
    model = rocks(base, array="rock").labels
    first, second = (rocks(proxy, step, "rock").labels for step in (0, 1))
    output = fetch(proxy)
    frozen = output.values("rock_zone") == 0
    frozen[output.grid.locate(fetch(scene.deposit, 2).points)] = True
    assert 0.3 < frozen.mean() < 0.9
    assert (first == model)[frozen].all()
    assert (second == model)[frozen].all()
    assert (first != second).any()
