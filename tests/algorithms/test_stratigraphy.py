"""Stratigraphic coordinates and depth conversion, against worked numbers and exact cases."""

import numpy as np
import pytest

from gossan.algorithms.ensembles.intervals import Intervals
from gossan.algorithms.ensembles.moments import Moments
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.grid_recovery import grid_through
from gossan.algorithms.stratigraphy.columns import Span, column_means
from gossan.algorithms.stratigraphy.horizons import KrigedHorizon, MeshHorizon
from gossan.algorithms.stratigraphy.layering import STYLES, Layering, mean_thickness
from gossan.algorithms.stratigraphy.maps import OFF_MAP, nearest_nodes
from gossan.algorithms.stratigraphy.picks import contacts
from gossan.algorithms.stratigraphy.velocity import Conversion, velocity_of

UTM = np.array([654_200.0, 7_443_400.0, 0.0])
SQUARE = np.array([[0.0, 0.0], [100, 0], [100, 100], [0, 100]])
RANDOM = np.random.default_rng(3)


def plane(level, slope=0.0, shift=0.0):
    vertices = np.column_stack([SQUARE, level + slope * SQUARE[:, 0]]) + shift
    return MeshHorizon(Mesh(vertices, np.array([[0, 1, 2], [0, 2, 3]])))


def moments_of(rows):
    moments = Moments(rows.shape[1])
    for row in rows:
        moments.add(row)
    return moments


@pytest.mark.parametrize(
    ("style", "level"), [("Proportional", 1.5), ("Truncation", 3), ("Onlap", 1), ("Flatten", -1)]
)
def test_worked_levels(style, level):
    layering = Layering(style, plane(14), plane(10), thickness=2)
    assert layering.flattened([[30, 40, 13]])[0] == pytest.approx([30, 40, level])


@pytest.mark.filterwarnings("ignore:The Top meets")
@pytest.mark.parametrize("style", STYLES)
def test_the_inverse_is_exact_at_utm_coordinates_outside_the_layer_and_past_a_pinch_out(style):
    top, base = plane(30, -0.3, UTM), plane(10, 0.0, UTM)
    layering = Layering(style, top, base, mean_thickness(top, base))
    points = RANDOM.uniform((0, 0, -20), (100, 100, 60), (500, 3)) + UTM
    assert abs(layering.restored(layering.flattened(points)) - points).max() < 1e-6


def test_mean_thickness_and_faulty_surfaces():
    assert mean_thickness(plane(20, 0.2), plane(10)) == pytest.approx(20)
    with pytest.raises(InputError, match="Swap"):
        mean_thickness(plane(10), plane(20))
    with pytest.warns(GossanWarning, match="pinch out"):
        Layering("Proportional", plane(30, -0.3), plane(10), 5).flattened([[90, 50, 12]])
    with pytest.raises(InputError, match="same coordinates"):
        plane(10).at([UTM])


def test_picks_go_to_zero_and_distances_down_a_hole_stay():
    picks = RANDOM.uniform(0, (3000, 3000, 40), (30, 3)) + UTM
    layering = Layering("Flatten", KrigedHorizon(picks))
    for height in (0.0, 17.0):
        levels = layering.flattened(picks + np.array([0, 0, height]))[:, 2]
        assert levels == pytest.approx(height, abs=1e-4)


def test_kriged_picks_keep_a_dip_beyond_the_holes():
    plan = RANDOM.uniform(0, 100, (8, 2))
    horizon = KrigedHorizon(np.column_stack([plan, 0.3 * plan[:, 0]]))
    assert horizon.at([[250, 40]]) == pytest.approx(75)


def test_a_mesh_holds_on_its_rim_and_is_extended_with_a_warning():
    assert plane(10, 0.1).at([[100, 50], [40, 100], [0, 0]]) == pytest.approx([20, 14, 10])
    with pytest.warns(GossanWarning, match="1 of 1 places lie beyond"):
        assert plane(10, 0.1).at([[40, 130]]) == pytest.approx(14)


def test_an_overturned_mesh_is_refused():
    vertices = np.array([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 5.0]])
    with pytest.raises(InputError, match="use Unfold"):
        MeshHorizon(Mesh(vertices, np.array([[0, 1, 2], [3, 1, 2]]))).at([[2, 2]])


def test_contacts_of_split_seams_upward_holes_and_holes_that_stop_inside():
    z = np.array([5, 4, 3, 2, 1, 1, 2, 3, 3, 2.0])
    holes, inside = np.repeat([0, 1, 2], [5, 3, 2]), np.array([0, 1, 0, 1, 0, 0, 1, 0, 0, 1]) > 0
    ends = np.stack([np.column_stack([holes, holes, z])] * 2, axis=1)
    assert contacts(ends, holes, inside, top=True)[1][:, 2].tolist() == [4.5, 2.5, 2.5]
    assert contacts(ends, holes, inside, top=False)[1][:, 2].tolist() == [1.5, 1.5]


def test_worked_velocities():
    assert velocity_of(125) == pytest.approx(2438.4)
    assert velocity_of(125, 0.925) == pytest.approx(2255.52)
    assert np.isnan(velocity_of([-999.25, -999, 0, 49, 201, np.nan])).all()


@pytest.mark.parametrize(
    ("values", "span", "mean"),
    [
        ([2000, 4000, np.nan], Span(), 2666.7),
        ([3000, 3000, 9], Span(0, 150, 200, 3500), 3111.1),
        ([9, 2000, 4000], Span(150, 250), 2666.7),  # half of each of two cells
        ([2000, 4000, 9], Span(0, 300, 200, 3500), 2666.7),  # the datum is underground
        ([3000, np.nan, np.nan], Span(0, 150, 200, 3500), 3111.1),  # a gap is rock, not fill
    ],
)
def test_worked_mean_velocities(values, span, mean):
    found = column_means(Grid(0, 100, (1, 1, 3)), values, span, harmonic=True)
    assert found.means == pytest.approx(mean, abs=0.05)


def test_mean_velocity_is_that_of_the_mean_slowness():
    grid = Grid((0, 0, -10), 2, (4, 3, 20))
    slowness, span = RANDOM.uniform(60, 180, grid.size), Span(0.0, RANDOM.uniform(5, 40, 12))
    mean = column_means(grid, slowness, span, harmonic=False)
    velocity = column_means(grid, velocity_of(slowness), span, harmonic=True)
    assert velocity.means == pytest.approx(velocity_of(mean.means))
    assert mean.coverage == pytest.approx(np.minimum(30 / span.ground, 1))


def test_worked_intervals():
    values = RANDOM.normal(size=(20, 1))
    found = Intervals.of(moments_of(43 * values / values.std(ddof=1)))
    assert found.confidence == pytest.approx(2.093 * 43 / np.sqrt(20), rel=1e-4)
    assert found.prediction == pytest.approx(92, abs=0.5)


def test_only_the_prediction_interval_holds_the_truth_as_often_as_it_says():
    moments, truth = moments_of(RANDOM.normal(size=(8, 20_000))), RANDOM.normal(size=20_000)
    found = Intervals.of(moments, 90)
    assert np.mean(abs(truth - moments.mean) < found.prediction) == pytest.approx(0.9, abs=0.01)
    assert np.mean(abs(moments.mean) < found.confidence) == pytest.approx(0.9, abs=0.01)
    assert np.mean(abs(truth - moments.mean) < found.confidence) < 0.5


def test_the_factor_scales_the_rock_and_not_the_fill():
    grid, span = Grid(0, 100, (3, 1, 2)), Span(0.0, np.array([150, 120, 190]), 200, 3500)
    sonic = RANDOM.uniform(2500, 4000, 6)
    logged, true = (column_means(grid, sonic * factor, span, True) for factor in (1, 0.95))
    conversion = Conversion(logged.means, 200 / true.means, logged.fill_share)
    assert conversion.best_factor(np.arange(3), np.full(3, 200)) == pytest.approx(0.95)


@pytest.mark.parametrize("scattered", [False, True])
def test_a_map_is_read_at_its_nearest_node_and_not_beyond_it(scattered):
    grid = Grid((0, 0, 70), 10, (6, 6, 1))
    points = np.array([[14, 26, 0], [59, 1, 0], [90, 30, 0.0]])
    assert nearest_nodes(grid.centers() if scattered else grid, points).tolist() == [13, 5, OFF_MAP]


def test_a_rotated_model_read_from_rounded_centres_has_vertical_columns():
    centers = Grid(UTM, (10, 10, 5), (20, 15, 8), grid_axes((37, 0, 0))).centers()
    kept = np.random.default_rng(0).random(len(centers)) < 0.9
    grid, _ = grid_through(centers[kept].round(2))
    assert column_means(grid, np.full(grid.size, 3.0), Span(), False).means == pytest.approx(3)
