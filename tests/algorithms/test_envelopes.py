import numpy as np
import pytest
from scipy.spatial import ConvexHull

from gossan.algorithms.envelopes.flagging import fraction_below, fraction_inside
from gossan.algorithms.envelopes.lofting import loft
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid, grid_axes

UTM = np.array([450_000.3, 7_750_000.7, 900])
SQUARE = np.array([(0, 0), (4, 0), (4, 4), (0, 4.0)])
HOOK = np.array([(0, 0), (3, 0), (6, 0), (6, 1), (1, 1), (1, 4), (6, 4), (6, 5), (0, 5.0)])  # 15


def section(shape, y):
    return np.column_stack([shape[:, 0], np.full(len(shape), y), shape[:, 1]])


def box(low, size=4):
    return loft([section(SQUARE * size / 4, y) + low for y in (0, size)])


def joined(one, other):
    triangles = np.vstack([one.triangles, other.triangles + len(one.vertices)])
    return Mesh.welded(np.vstack([one.vertices, other.vertices]), triangles)


def slope():
    """Return z = 1 + x / 2 over 0 <= x, y <= 4."""
    return Mesh(np.c_[SQUARE, 1 + SQUARE[:, 0] / 2], np.array([(0, 1, 2), (0, 2, 3)]))


@pytest.mark.parametrize("shift", [0, UTM])
def test_equal_outlines_enclose_area_times_length_whatever_their_order_and_start(shift):
    outlines = [section(HOOK[::-1], 30), section(HOOK, 0), section(np.roll(HOOK, 4, axis=0), 10)]
    outlines[1] = np.vstack([outlines[1], outlines[1][:1]])
    solid = loft([each @ grid_axes((25, 10, 0)) + shift for each in outlines], extension=2)
    assert solid.oriented
    assert len(solid.triangles) == 2 * len(solid.vertices) - 4
    assert solid.volume == pytest.approx(15 * 34)


def test_circles_with_different_vertices_make_a_frustum():
    rings = [(5, np.linspace(1, 1 + 2 * np.pi, 200), 0), (2, np.linspace(2 * np.pi, 0, 131), 9)]
    solid = loft([section(r * np.c_[np.cos(turn), np.sin(turn)], y) for r, turn, y in rings])
    assert solid.oriented
    assert solid.volume == pytest.approx(np.pi * 3 * (25 + 10 + 4), rel=1e-3)


@pytest.mark.parametrize(
    ("outlines", "message"),
    [
        ([section(SQUARE, 0)], "needs two"),
        ([section(SQUARE, 0), section(SQUARE[[0, 2, 1, 3]], 5)], "Outline 2 crosses itself"),
        ([section(SQUARE, 0), section(SQUARE[:2], 5)], "Outline 2 encloses no area"),
        ([section(SQUARE, 0), section(SQUARE + 9, 0)], "Outlines 1 and 2 lie on one section"),
        ([section(SQUARE, 0), section(SQUARE, 5), np.c_[SQUARE, np.ones(4)]], "3 lies across"),
    ],
)
def test_outlines_that_make_no_solid_are_refused(outlines, message):
    with pytest.raises(InputError, match=message):
        loft(outlines)


@pytest.mark.parametrize("shift", [0, UTM])
def test_fractions_of_a_box_are_exact_even_where_lines_meet_its_edges(shift):
    found = fraction_inside(box(np.add((1.2, 1.2, 0.37), shift)), Grid(shift, 1, 6))
    across, up = [0, 0.8, 1, 1, 1, 0.2], [0.63, 1, 1, 1, 0.37, 0]
    assert found == pytest.approx(np.einsum("k,j,i", up, across, across).T.ravel())
    through_vertices = fraction_inside(box(np.add((0.5, 0.5, 1), shift)), Grid(shift, 1, 6), 1)
    assert through_vertices.sum() == 64


def test_points_and_rotated_cells_agree_with_the_planes_of_a_convex_solid():
    random = np.random.default_rng(1)
    hull, points = ConvexHull(random.normal(size=(200, 3))), random.normal(0, 1.5, (3000, 3))
    solid = Mesh.welded(hull.points, hull.simplices)
    assert not solid.oriented
    expected = (np.c_[points, np.ones(3000)] @ hull.equations.T < 0).all(axis=1)
    np.testing.assert_array_equal(fraction_inside(solid, points), expected)
    grid = Grid.around(hull.points, (0.4, 0.3, 0.5), (30, -20, 10))
    volume = fraction_inside(solid, grid).sum() * grid.cell_volume
    assert volume == pytest.approx(hull.volume, rel=1e-3)


def test_overlapping_solids_count_once_and_an_inward_shell_is_a_cavity():
    grid, inner = Grid(0, 1, 8), box(1, size=2)
    assert fraction_inside(joined(box(0), box(2)), grid).sum() == 64 + 64 - 8
    cavity = Mesh(inner.vertices, inner.triangles[:, ::-1])
    assert fraction_inside(joined(box(0), cavity), grid).sum() == 64 - 8


def test_pinhole_is_patched_with_a_warning():
    turn = np.arange(400) * 2 * np.pi / 400
    drum = loft([section(3 * np.c_[np.cos(turn), np.sin(turn)], y) + 4 for y in (-3, 3)])
    torn, grid = Mesh(drum.vertices, np.delete(drum.triangles, 200, axis=0)), Grid(0, 1, 8)
    with pytest.warns(GossanWarning, match="3 open edges"):
        assert torn.closed().oriented
        assert fraction_inside(torn, grid, 14) == pytest.approx(fraction_inside(drum, grid, 14))


def test_open_surface_has_no_inside():
    with pytest.raises(InputError, match="4 open edges"):
        fraction_inside(slope(), Grid(0, 1, 4))


def test_fraction_below_a_slope_and_nothing_beyond_it():
    found = fraction_below(slope(), Grid(0, 1, (5, 1, 3))).reshape(3, 5)
    expected = [[1, 1, 1, 1, np.nan], [0.25, 0.75, 1, 1, np.nan], [0, 0, 0.25, 0.75, np.nan]]
    np.testing.assert_allclose(found, expected)
    points = [(2, 2, 1.9), (2, 2, 2), (2, 2, 2.1), (5, 2, 0)]
    np.testing.assert_array_equal(fraction_below(slope(), points), [1, 1, 0, np.nan])


def test_tilted_cells_are_flagged_by_what_is_vertically_above_them():
    axes = grid_axes((20, 50, 0))
    halved = Grid((2, 2, 2) - axes.sum(axis=0), 1, 2, axes)
    assert fraction_below(slope(), halved, 4).sum() == pytest.approx(4)


def test_shares_below_a_surface_are_exact_at_every_azimuth():
    plain = Mesh(np.c_[10 * SQUARE - 20, np.full(4, 0.37)], slope().triangles)
    for azimuth in range(90):
        grid = Grid(0, 1, 1, grid_axes((azimuth, 0, 0)))
        assert fraction_below(plain, grid) == pytest.approx([0.37])
