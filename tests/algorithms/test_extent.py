"""The ground through the collars, the drill spacing, and samples along intervals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import cKDTree

from gossan.algorithms.drillholes.resampling import points_along, samples_per_interval
from gossan.algorithms.extent.reach import Reach, drill_spacing
from gossan.algorithms.extent.topography import Topography, tops_of_holes
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.target import Target

UTM = np.array([612_000.0, 7_750_000.0, 0.0])


def hill(points):
    return 400 + 60 * np.sin(points[:, 0] / 150) + 0.2 * points[:, 1]


def drilled(plan, depth=100, step=2):
    collars = np.column_stack([plan, hill(plan)])
    down = np.arange(step / 2, depth, step)
    points = (collars[:, None] - down[:, None] * [0, 0, 1]).reshape(-1, 3)
    return collars, points, np.repeat(np.arange(len(plan)), len(down))


def pattern(spacing, count=7):
    return np.array(list(np.ndindex(count, count))) * float(spacing)


@pytest.mark.parametrize("side", [12.5, 50, 200])
def test_the_spacing_of_a_square_pattern_is_its_side_whatever_else_was_drilled(side):
    square = pattern(side)
    twinned = np.vstack([square, square[::6] + 0.02 * side])
    two_prospects = np.vstack([square, square + 11_000])
    for plan in (square, twinned, two_prospects):
        _, points, holes = drilled(plan, depth=4 * side, step=side / 10)
        assert drill_spacing(points + UTM, holes) == pytest.approx(side, rel=0.1)


def test_one_hole_has_no_spacing_and_two_have_their_distance():
    _, points, holes = drilled(np.array([[0.0, 0.0], [0.0, 30.0]]))
    assert drill_spacing(points[holes == 0], holes[holes == 0]) == 0
    assert drill_spacing(points, holes) == pytest.approx(30, rel=0.02)


@given(st.integers(0, 1000), st.integers(1, 20_000))
def test_a_thinned_reach_holds_all_that_the_whole_one_does_but_a_rim(seed, count):
    random = np.random.default_rng(seed)
    points, probes = random.normal(0, 100, (count, 3)), random.normal(0, 150, (2000, 3))
    thinned, gaps = Reach(points, 20.0).thinned(), cKDTree(points).query(probes)[0]
    held = thinned.holds(Target(probes))
    assert held[gaps <= 15].all()
    assert not held[gaps > thinned.distance].any()


def test_the_ground_passes_through_the_collars_and_follows_a_hill_between_them():
    collars, points, _ = drilled(pattern(50, 11))
    ground = Topography.through(collars + UTM, points + UTM)
    np.testing.assert_allclose(ground.elevations(collars + UTM), collars[:, 2], atol=0.05)
    between = np.column_stack([pattern(50, 10) + 25, np.zeros(100)])
    assert np.abs(ground.elevations(between + UTM) - hill(between)).max() < 2


def test_underground_collars_do_not_pull_the_ground_down():
    collars, points, _ = drilled(pattern(50))
    drive = np.array([[x, 125.0, 200.0] for x in range(20, 280, 10)])
    ground = Topography.through(np.vstack([collars, drive]), points)
    assert np.abs(ground.elevations(drive) - hill(drive)).max() < 2


def test_no_core_is_left_above_the_ground():
    collars = np.array([[0, 0, 0], [100, 0, 0], [0, 100, 0], [100, 100, 0.0]])
    rising = np.arange(1, 60)[:, None] * [0.9, 0.0, 0.4]
    assert not Topography.through(collars, rising).is_above(Target(rising), 0.5).any()


@pytest.mark.parametrize("angles", [(0, 0, 0), (35, 0, 0), (35, -20, 10)])
def test_cells_are_above_the_ground_where_their_centres_are(angles):
    collars, points, _ = drilled(pattern(50))
    ground, grid = Topography.through(collars, points), Grid((0, 0, 350), 17, 12, grid_axes(angles))
    centers = grid.centers()
    expected = centers[:, 2] > ground.elevations(centers)
    assert 0.1 < expected.mean() < 0.9
    assert (ground.is_above(Target(grid)) == expected).all()


def test_scattered_and_level_samples_show_no_ground():
    scattered = np.random.default_rng(0).uniform(0, 100, (50, 3))
    assert tops_of_holes(scattered, np.arange(50)) is None
    assert tops_of_holes(scattered * [1, 1, 0], np.arange(50) // 10) is None


def test_points_along_a_bent_line_are_equally_far_apart_along_it():
    vertices = np.array([[0, 0, 0], [0, 0, -4], [4, 0, -4], [50, 0, 0], [50, 0, -2.0]])
    points, lines = points_along(vertices, np.array([3, 2]), np.array([4, 1]))
    assert points.tolist() == [[0, 0, -1], [0, 0, -3], [1, 0, -4], [3, 0, -4], [50, 0, -1]]
    assert lines.tolist() == [0, 0, 0, 0, 1]


def test_blastholes_and_regular_assays_stay_one_sample_each():
    assert (samples_per_interval(np.full(40, 12.0), np.arange(40)) == 1).all()
    assert (samples_per_interval(np.array([2, 2, 1.5, 2, 3.9])) == 1).all()
