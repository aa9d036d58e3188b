import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage
from scipy.spatial.distance import cdist

from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.legends import on_one_legend
from gossan.algorithms.domains.postprocessing.bodies import body_sizes, contact_areas
from gossan.algorithms.domains.postprocessing.cleaning import (
    Protection,
    clean_by_vote,
    remove_small_bodies,
)
from gossan.algorithms.domains.postprocessing.comparison import compare_volumes
from gossan.algorithms.domains.postprocessing.zones import (
    Zone,
    c_band,
    contact_buffer,
    softmax_probabilities,
    u_coefficient,
)
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid

GRID = Grid(0, (2, 3, 5), (7, 7, 7))
MIDDLE = GRID.size // 2


def lone_cell():
    return Categories.of(np.arange(GRID.size) == MIDDLE)


def scattered(seed):
    labels = np.random.default_rng(seed).choice(4, GRID.size, p=[0.1, 0.7, 0.15, 0.05]) - 1
    return Categories.named(labels, ("a", "b", "c"))


def test_the_c_band_between_two_samples_is_narrower_than_c():
    x = np.arange(101)
    band = c_band(np.interp(x, [0, 100], [-250, 250]), 150)
    assert (x[band].min(), x[band].max()) == (21, 79)


def test_u_follows_the_least_distance_and_its_zones_nest():
    distances = np.array([[-100, 90], [60, -50], [-10, 10], [0, 5], [np.nan, np.nan]])
    assert u_coefficient(distances) == pytest.approx([0, 0.5, 0.9, 1, np.nan], nan_ok=True)
    labels = np.array([0, 1, 0, 0, MISSING])
    sizes = [Zone("U Coefficient", u).cells(labels, distances, None).sum() for u in (0, 0.85, 1)]
    assert sizes == [4, 2, 1]
    assert u_coefficient([-3, -3]).tolist() == [1, 1]


def test_softmax_flattens_with_gamma_and_does_not_overflow():
    assert softmax_probabilities([[-10, 0, 20]], 100)[0] == pytest.approx(
        [0.378, 0.342, 0.280], abs=1e-3
    )
    assert softmax_probabilities([[-1e6, 1e6]], 1).tolist() == [[1, 0]]


@given(st.integers(0, 999), st.sampled_from([0, 2, 3, 4.5, 5, 6.2, 100]))
def test_a_buffer_holds_the_cells_near_another_rock(seed, distance):
    rocks = scattered(seed)
    other = (rocks.labels[:, None] != rocks.labels) & rocks.known & rocks.known[:, None]
    expected = (other & (cdist(GRID.centers(), GRID.centers()) <= distance + 1e-9)).any(axis=1)
    assert (contact_buffer(rocks.labels, GRID, distance) == expected).all()


def test_a_lone_cell_has_six_faces_and_is_cleaned_away():
    assert contact_areas(lone_cell(), GRID).tolist() == [[0, 62], [62, 0]]
    assert not clean_by_vote(lone_cell(), GRID).labels.any()
    assert not remove_small_bodies(lone_cell(), GRID, 2).labels.any()


@pytest.mark.parametrize(
    "protection", [Protection(np.array([MIDDLE])), Protection(zone=np.arange(GRID.size) < MIDDLE)]
)
def test_data_and_frozen_cells_survive_cleaning(protection):
    assert clean_by_vote(lone_cell(), GRID, 3, protection, passes=1).labels[MIDDLE] == 1
    assert remove_small_bodies(lone_cell(), GRID, 5, protection).labels[MIDDLE] == 1


@given(st.integers(0, 999))
def test_the_vote_is_a_weighted_majority(seed):
    rocks, targets = scattered(seed), np.array([0.31, 0.42, 0.27])
    factors = targets / np.bincount(rocks.labels[rocks.known], minlength=3)
    places = GRID.indices(np.arange(GRID.size))
    window = (np.abs(places[:, None] - places) <= (2, 1, 0)).all(axis=2) + np.eye(GRID.size) / 2
    scores = window @ (rocks.labels[:, None] == np.arange(3)) * factors
    cleaned = clean_by_vote(rocks, GRID, (5, 3, 1), proportions=targets)
    assert (cleaned.known == rocks.known).all()
    won = scores[np.arange(GRID.size), cleaned.labels]
    assert won[rocks.known] == pytest.approx(scores.max(axis=1)[rocks.known], rel=1e-5)


def test_removing_small_bodies_spares_a_sheet_that_a_vote_erodes():
    image = np.zeros(GRID.shape, int)
    image[5] = 1
    sheet = image.ravel().copy()
    image[0:3, 2:5, 2:5] = 2
    rocks = Categories.of(image.ravel())
    assert (remove_small_bodies(rocks, GRID, 28).labels == sheet).all()
    assert 1 not in clean_by_vote(rocks, GRID).labels
    assert (remove_small_bodies(rocks, GRID, 10**6).labels == rocks.labels).all()


@given(st.integers(0, 999))
def test_bodies_are_those_of_each_rock_alone(seed):
    rocks = scattered(seed)
    for label, sizes in enumerate(body_sizes(rocks, GRID)):
        bodies = ndimage.label(rocks.labels.reshape(GRID.shape) == label)[0]
        assert sizes.tolist() == sorted(np.bincount(bodies.ravel())[1:], reverse=True)


def test_volume_spread_gives_the_published_figures():
    result = compare_volumes([[203575, 155, 1], [243889, 158, 2]], [232100, 151, 0])
    assert 100 * result.spread[0] == pytest.approx(17.37, abs=0.005)
    assert result.covered.tolist() == [True, False, False]
    assert np.isnan(result.bias[2])


def test_legends_match_by_name_or_number_and_never_by_position():
    model = Categories.of([10, 20], {10: "waste", 20: "ore"})
    assert on_one_legend(model, Categories.of([20, 10]), "x")[1].labels.tolist() == [1, 0]
    with pytest.warns(GossanWarning, match="only in the samples: dyke"):
        _, drilled = on_one_legend(model, Categories.of(["ORE", "dyke", ""]), "the samples")
    assert drilled.spelled().tolist() == ["ore", "dyke", ""]
    assert drilled.codes == (10, 20, 21)
