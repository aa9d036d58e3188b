import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.drawing import Servo, steer
from gossan.algorithms.patterns.hard_data import HardData
from gossan.algorithms.patterns.learning import PatternSettings
from gossan.algorithms.patterns.snesim import TrainingImage, snesim
from gossan.algorithms.patterns.store import (
    PackedStores,
    PatternStore,
    count_replicates,
    match_workspace,
    occurs,
)
from gossan.algorithms.patterns.template import Template
from support.public_data import public


def training_image(picture, weight=1.0):
    picture = np.array(picture, ndmin=3)
    return TrainingImage(Grid(0, 1, picture.shape[::-1]), Categories.of(picture.ravel()), weight)


def blobs(seed, shape, cuts=(0.5,), smoothing=3):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), smoothing)
    return np.digitize(field, np.quantile(field, cuts))


def stripes(across):
    return np.indices((48, 48))[across] // 4 % 2


def replicates(stores, store, event, least, count):
    counts = np.empty(count)
    event = np.array(event, np.int8)
    count_replicates(stores, store, event, least, match_workspace(stores), counts)
    return counts


def test_a_store_counts_the_worked_example():
    image = np.array([[[0, 0, 1, 1, 1, 0, 0, 1]]], np.int8)
    store = PatternStore.scan(image, np.arange(1, 7), Template.box((3, 1, 1)), 2)
    stores = PackedStores.of([store])
    for event, expected in (
        ((MISSING, MISSING), [3, 3]),
        ((0, MISSING), [2, 1]),
        ((1, 0), [1, 1]),
        ((0, 0), [2, 1]),
    ):
        assert replicates(stores, 0, event, 1, 2).tolist() == expected


@given(st.integers(0, 10**6), st.integers(1, 30))
def test_stores_agree_with_scanning_the_image(seed, least):
    random = np.random.default_rng(seed)
    image = blobs(seed, (6, 14, 15), (0.5, 0.9), 1.2).astype(np.int8)
    template, halves = Template.box((3, 5, 3), most=14), np.array_split(np.arange(image.size), 2)
    stores = PackedStores.of([PatternStore.scan(image, half, template, 3) for half in halves])
    padded = np.pad(image, 2, constant_values=3)
    places = np.transpose(np.unravel_index(halves[1], image.shape)) + 2
    patterns = padded[tuple((places[:, None] + template.offsets[:, ::-1]).T)].T
    centers = image.ravel()[halves[1]]
    event = patterns[random.integers(len(patterns))].copy()
    event[random.integers(14)] = random.integers(3)
    event[random.random(14) < 0.4] = MISSING

    matching = np.ones(len(patterns), bool)
    for node in np.flatnonzero(event != MISSING):
        narrower = matching & (patterns[:, node] == event[node])
        matching = narrower if narrower.sum() >= least else matching
    counts = replicates(stores, 1, event, least, 3)
    expected = np.bincount(centers[matching], minlength=3) / matching.sum()
    assert counts / counts.sum() == pytest.approx(expected)
    exact = ((patterns == event) | (event == MISSING)).all(axis=1)
    assert [occurs(stores, 1, k, event) for k in range(3)] == [
        k in centers[exact] for k in range(3)
    ]


def test_the_servo_shifts_as_published_but_invents_no_category():
    servo = Servo(np.array([[0.6, 0.4]]), np.array([[5e8, 5e8]]), gain=0.5 / (1 - 0.5))
    even, certain = np.array([0.5, 0.5]), np.array([0.0, 1.0])
    steer(even, servo, 0)
    steer(certain, servo, 0)
    assert even == pytest.approx([0.6, 0.4])
    assert certain[0] == 0 < certain[1]


def test_strebelles_channels_are_connected_and_in_proportion():
    picture = np.loadtxt(public("training_images/ti_strebelle.sgems"), skiprows=3).reshape(250, 250)
    image = training_image(picture)
    simulation = snesim([image], image.grid)
    crossing = []
    for realization in range(5):
        channels = simulation.draw(1, realization).reshape(250, 250) == 1
        assert channels.mean() == pytest.approx(picture.mean(), abs=0.02)
        bodies = ndimage.label(channels)[0]
        through = np.intersect1d(bodies[:, 0], bodies[:, -1])
        crossing.append(np.isin(bodies[channels], through).mean())
        assert (channels == picture).mean() < 0.75  # not a copy
    assert np.mean(crossing) > 0.85


def test_a_3d_image_keeps_its_proportions_and_its_anisotropy():
    picture = blobs(1, (24, 40, 40), (0.6, 0.92), (1.2, 2.5, 5))
    grid = Grid(0, 1, (30, 30, 20))
    drawn = snesim([training_image(picture)], grid).draw(3).reshape(grid.shape)
    assert np.bincount(drawn.ravel()) / drawn.size == pytest.approx([0.6, 0.32, 0.08], abs=0.02)
    for axis in range(3):
        changes = [(np.diff(each, axis=axis) != 0).mean() for each in (drawn, picture)]
        assert changes[0] == pytest.approx(changes[1], rel=0.35)


def test_the_servo_reaches_other_proportions():
    image, grid = training_image(blobs(2, (90, 90))), Grid(0, 1, (70, 70, 1))
    drawn = snesim([image], grid, PatternSettings(servo=0.97), proportions=[65, 35]).draw(1)
    assert drawn.mean() == pytest.approx(0.35, abs=0.02)


def test_hard_data_are_kept_and_shape_their_surroundings():
    truth, grid = blobs(5, (60, 60)), Grid((444_000, 7_750_000, 0), 5, (60, 60, 1))
    cells = np.random.default_rng(0).choice(grid.size, 150, replace=False)
    data = HardData.on(grid, grid.centers(cells)[:, :2], Categories.of(truth.ravel()[cells]))
    simulation = snesim([training_image(blobs(6, (100, 100)))], grid, data=data)
    drawn = np.array([simulation.draw(1, k) for k in range(6)])
    assert (drawn[:, cells] == truth.ravel()[cells]).all()
    inner = cells[cells % 60 < 59]
    assert (drawn[:, inner + 1] == drawn[:, inner]).mean() > 0.85
    assert (drawn == truth.ravel()).mean() > 0.7


def test_masked_cells_stay_empty():
    grid = Grid(0, 1, (30, 30, 1))
    mask = np.linalg.norm(grid.centers()[:, :2] - 15, axis=1) < 12
    data = HardData(np.array([0, 465]), Categories.of([1, 1]))
    drawn = snesim([training_image(stripes(0))], grid, mask=mask, data=data).draw(1)
    assert ((drawn != MISSING) == mask).all()


def test_weights_move_between_images():
    def changes_along_x(weight):
        images = [training_image(stripes(0), 1 - weight), training_image(stripes(1), weight)]
        drawn = snesim(images, Grid(0, 1, (40, 40, 1))).draw(1).reshape(40, 40)
        return (np.diff(drawn, axis=1) != 0).mean() - (np.diff(drawn, axis=0) != 0).mean()

    assert changes_along_x(0.0) < -0.2 < changes_along_x(0.5) < 0.2 < changes_along_x(1.0)


def test_memory_is_bounded_by_max_patterns():
    noise = training_image(np.random.default_rng(0).integers(3, size=(200, 200)))
    settings = PatternSettings(max_patterns=1000, multigrids=1)
    stores = snesim([noise], Grid(0, 1, (9, 9, 1)), settings).multigrids[0].stores
    assert stores.bits.nbytes <= 80 * 3 * (1000 + 3 * 64) / 8


def test_a_realization_depends_on_its_seed_and_number_alone(monkeypatch):
    def simulation():
        return snesim([training_image(blobs(1, (50, 50)))], Grid(0, 1, (25, 25, 1)))

    first = simulation()
    drawn = [first.draw(7, k) for k in range(3)]
    monkeypatch.setenv("GOSSAN_THREADS", "1")
    assert (simulation().draw(7, 2) == drawn[2]).all()
    assert (drawn[0] != drawn[1]).any()
    assert (drawn[0] != first.draw(8, 0)).any()


def test_a_flat_image_on_a_solid_grid_warns():
    with pytest.warns(GossanWarning, match="slices along z"):
        snesim([training_image(stripes(0))], Grid(0, 1, (9, 9, 3)))


@pytest.mark.parametrize(
    ("picture", "counts", "settings", "message"),
    [
        (np.zeros((20, 20)), (9, 9, 1), {}, "two categories"),
        (stripes(0), (9, 1, 9), {}, "same plane"),
        (stripes(0), (9, 9, 1), {"template_size": (4, 4, 1)}, "odd"),
        (stripes(0), (9, 9, 1), {"template_size": (99, 1, 1)}, "fits nowhere"),
        (stripes(0), (9, 9, 1), {"template_size": (9999, 9999, 1)}, "Template Size"),
        (np.arange(400).reshape(20, 20), (9, 9, 1), {}, "categories; the limit"),
        (stripes(0), (30_000, 30_000, 1), {}, "cells; the limit"),
    ],
)
def test_what_cannot_be_simulated_is_refused(picture, counts, settings, message):
    with pytest.raises(InputError, match=message):
        snesim([training_image(picture)], Grid(0, 1, counts), PatternSettings(**settings))
