"""Signed distances, the samples that they are measured between, and the hierarchy."""

import numpy as np
import pytest

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.categories import Categories
from gossan.algorithms.domains.common.distances import Band, Metric, signed_distances
from gossan.algorithms.domains.common.hierarchy import Split, build_hierarchy, parse_group
from gossan.algorithms.domains.common.holes import traced_holes
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.synthetic.deposit import EXTENT
from gossan.algorithms.synthetic.drilling import drill

LINE = [[0, 0], [10, 0], [25, 0], [45, 0]]


def test_worked_distances():
    distances = signed_distances(LINE, ["A", "A", "B", "C"])
    assert distances[:, 0].tolist() == [-25, -15, 15, 35]
    assert distances[:, 1].tolist() == [25, 15, -15, 20]


def test_distance_is_a_length_along_the_major_axis():
    metric = Metric(Ellipsoid((100, 50, 10), (90, 0, 0)))
    distances = signed_distances([[0, 0, 0], [30, 20, 2]], [0, 1], metric)
    assert distances == pytest.approx(np.array([[-53.85, 53.85], [53.85, -53.85]]), abs=0.005)


@pytest.mark.parametrize("by_field", [False, True])
def test_distances_match_all_pairs(by_field):
    random, shape = np.random.default_rng(1), Ellipsoid((9, 4, 2), (30, -20, 10))
    points, rocks = random.uniform(0, 99, (200, 3)), random.integers(0, 3, 200)
    pairs = 9 * shape.distance(points[:, None] - points)
    metric = Metric(field=AnisotropyField.constant(shape)) if by_field else Metric(shape)
    found = signed_distances(np.add(points, (4e5, 7.75e6, 0)), rocks, metric, Band(5, 2))
    for rock in range(3):
        inside = rocks == rock
        nearest = np.where(inside[:, None] != inside, pairs, np.inf).min(axis=1) + 5
        assert found[:, rock] == pytest.approx(np.where(inside, -2 * nearest, nearest / 2), 1e-6)


def test_a_sample_without_a_rock_has_no_distance_and_is_no_neighbor():
    distances = signed_distances(LINE, ["A", "", "B", "B"])[:, 0]
    np.testing.assert_array_equal(distances, [-25, np.nan, 25, 45])


def test_one_rock_is_refused():
    with pytest.raises(InputError, match="Every sample is 'A'"):
        signed_distances(LINE, ["A", "A", "", "A"])


def test_coincident_samples_keep_their_commonest_rock():
    with pytest.warns(GossanWarning, match="coincide at 1 places"):
        samples = RockSamples.of([[0, 0], [0, 0], [0, 0], [5, 0]], ["a", "b", "b", "a"])
    assert samples.rows.tolist() == [1, 3]


def test_a_cell_takes_its_commonest_rock_and_then_the_most_central():
    points = [[x, 5, 5] for x in (1, 2, 5, 11, 14, 99)]
    cells, labels = RockSamples.of(points, [0, 0, 1, 0, 1, 0]).in_cells(Grid(0, 10, (2, 1, 1)))
    assert (cells.tolist(), labels.tolist()) == ([0, 1], [0, 1])


def test_holes_are_traced_from_shuffled_points():
    core = drill(EXTENT, 30, 4.0, seed=2)
    order = np.random.default_rng(0).permutation(len(core.holes))
    traced = traced_holes(core.starts[order])
    assert len(set(zip(traced, core.holes[order]))) == len(set(traced)) == 30


def test_scattered_and_gridded_points_are_not_holes():
    scattered = np.random.default_rng(0).uniform(0, 99, (300, 3)) * (1, 1, 0)
    assert len(set(traced_holes(scattered))) > 270  # a few fall in line by chance
    assert len(set(traced_holes(Grid(0, 1, (9, 9, 1)).centers()))) == 81


def test_stated_groups_come_first_and_absent_rocks_drop_out():
    rocks = Categories.of([0, 1, 1, 2, 4], dict(enumerate("abcde")))
    samples = RockSamples.of([[x, 0] for x in range(5)], rocks)
    assert build_hierarchy(samples, [(3,), (0, 1, 3)], max) == [
        Split((0, 1), (2, 4)),
        Split((0,), (1,)),
        Split((2,), (4,)),
    ]
    with pytest.raises(InputError, match=r"keeps a \+ b together"):
        build_hierarchy(samples, [(0,), (0, 1)], max)


def test_a_name_may_hold_a_plus():
    rocks = Categories.of(["=1+1", "ore", "waste"])
    assert parse_group("waste + =1+1", rocks) == (0, 2)
    with pytest.raises(InputError, match="no category 'gold'"):
        parse_group("ore+gold", rocks)
