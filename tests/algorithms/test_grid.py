import numpy as np
import pytest

from gossan.algorithms.errors import InputError
from gossan.algorithms.extent.coverage import near_samples
from gossan.algorithms.geometry.grid import Grid, grid_axes

UTM = np.array([654_321.0, 7_750_000.0, -120.0])


def test_cells_are_numbered_with_x_fastest():
    centers = Grid((10, 20, 30), (2, 4, 6), (3, 2, 2)).centers(np.array([0, 1, 3, 6]))
    assert centers.tolist() == [[11, 22, 33], [13, 22, 33], [11, 26, 33], [11, 22, 39]]


def test_an_azimuth_turns_the_y_axis_clockwise():
    np.testing.assert_allclose(grid_axes((90, 0, 0)), [[0, -1, 0], [1, 0, 0], [0, 0, 1]])


def test_centres_are_located_in_their_own_cells_and_outsiders_in_none():
    grid = Grid(UTM, (2.5, 5, 1), (4, 3, 5), grid_axes((35, -20, 10)))
    assert grid.locate(grid.centers()).tolist() == list(range(60))
    assert grid.locate(grid.to_world([[-0.1, 1, 1], [1, 3.1, 1]])).tolist() == [-1, -1]


@pytest.mark.parametrize("angles", [0, (40, 15, 5)])
def test_a_grid_around_points_holds_them_all_with_no_spare_layer(angles):
    points = UTM + np.random.default_rng(0).integers(0, 11, (300, 3)) * 10.0
    grid = Grid.around(points, 10, angles)
    cells = grid.locate(points)
    assert cells.min() >= 0
    assert np.ptp(grid.indices(cells), axis=0).tolist() == [count - 1 for count in grid.counts]


def test_flat_points_get_one_layer_at_their_level():
    grid = Grid.around([[0, 0, 7], [95, 40, 7]], 10, margin=30)
    assert grid.counts[2] == 1
    assert set(grid.centers()[:, 2]) == {7}


def test_the_mask_is_the_cells_within_the_distance():
    points, grid = np.random.default_rng(1).uniform(0, 50, (20, 3)), Grid(0, 5, 10)
    nearest = np.linalg.norm(grid.centers()[:, None] - points, axis=2).min(axis=1)
    assert (near_samples(grid, points, 9) == (nearest <= 9)).all()


def test_a_trillion_cells_are_refused_with_the_limit():
    with pytest.raises(InputError, match=r"1,000,000,000,000 cells; the limit is 2,000,000,000"):
        Grid(0, 1, 10_000)


def test_level_points_are_moved_into_a_map_at_every_azimuth():
    for azimuth in range(90):
        grid = Grid(UTM, 10, (3, 2, 1), grid_axes((azimuth, 0, 0)))
        assert grid.locate(grid.leveled(grid.centers() * (1, 1, 0))).tolist() == list(range(6))


@pytest.mark.parametrize(("layers", "dip"), [(2, 0), (1, 1)])
def test_points_stay_put_for_a_grid_that_is_no_map(layers, dip):
    grid, points = Grid(UTM, 10, (3, 2, layers), grid_axes((30, dip, 0))), np.zeros((2, 3))
    assert (grid.leveled(points) == points).all()
