import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from gossan.algorithms.anisotropy.conventions import CONVENTIONS, DATAMINE, angles_in, axes_from
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import (
    dip_frames,
    frames_from_normals,
    frames_toward,
    glyph_tensors,
)
from gossan.algorithms.anisotropy.gradient import gradient_field, gradients
from gossan.algorithms.anisotropy.pca import intercept_midpoints, line_field, sheet_field
from gossan.algorithms.anisotropy.principal import COLUMNS, ROWS, principal_axes
from gossan.algorithms.anisotropy.ratios import RatioLimits
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, axes_from_angles
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.kriging.estimate import estimate, krige
from gossan.algorithms.kriging.estimators import LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.workflows.field_averaging import Averaging, interpolate

UTM = np.array([612_345.0, 7_750_000.0, 900.0])
SHAPE = Ellipsoid((100, 50, 10), (30, -20, 10))
RINGS = Grid((-40, -40, -0.5), 1, (80, 80, 1))


def degrees_between(first, second):
    sines = np.linalg.norm(np.cross(first, second), axis=-1)
    return np.degrees(np.arctan2(sines, np.abs(np.sum(first * np.asarray(second), axis=-1))))


def ring_image():
    return np.cos(np.linalg.norm(RINGS.centers(), axis=1) / 3)[None]


@pytest.mark.parametrize(
    ("stated", "meant"),
    [
        ("0.1 nug + sph(100)", "0.1 nug + sph(100, 50, 10; 30, -20, 10)"),
        ("sph(80, 70, 20; 5, 50, 5)", "sph(80, 70, 20; 30, -20, 10)"),
        ("sph(80, 70, 20; 30, -20, 10) + 0.5 exp(50, 20, 30; 100, 10, 40) + 0.2 sph(9)",) * 2,
    ],
)
def test_a_constant_field_is_ordinary_anisotropic_kriging(stated, meant):
    random = np.random.default_rng(1)
    points, targets = random.uniform(0, 100, (2, 200, 3)) + UTM
    values, stated, meant = random.normal(size=200), *map(parse_variogram, (stated, meant))
    near = Neighborhood(
        Search(Ellipsoid((90, 60, 30)), True), field=AnisotropyField.constant(SHAPE)
    )
    local = estimate(LocalKriging(near, stated), Samples.of(points, values), targets)
    plain = krige(
        points, values, targets, meant, Search(Ellipsoid((90, 60, 30), SHAPE.angles), True)
    )
    np.testing.assert_allclose(local.values, plain.values, atol=1e-7)
    np.testing.assert_allclose(local.variance, plain.variance, atol=1e-7)


@pytest.mark.parametrize(
    ("holds_minor", "expected"),
    [(True, [(50, 10), (20, 10), (10, 10)]), (False, [(20, 4), (20, 10), (20, 20)])],
)
def test_the_reference_axis_keeps_its_range(holds_minor, expected):
    nodes, ratios = np.eye(3), np.repeat([[0.2], [0.5], [1.0]], 2, axis=1)
    field = AnisotropyField(nodes, np.tile(SHAPE.axes, (3, 1, 1)), ratios, holds_minor)
    reduced = field.metrics(nodes) @ SHAPE.axes[[0, 2]].T
    np.testing.assert_allclose(20 / np.linalg.norm(reduced, axis=1), expected)


def test_points_in_gaps_and_outside_take_the_nearest_ellipsoid():
    grid, ratios = Grid(0, 1, (5, 1, 1)), np.repeat([[0.1], [np.nan], [np.nan], [0.4], [0.5]], 2, 1)
    points = [(-9, 0, 0), (1.5, 0.5, 0.5), (2.5, 0.5, 0.5), (99, 5, 5)]
    for nodes in (grid, grid.centers()):
        field = AnisotropyField(nodes, np.tile(np.eye(3), (5, 1, 1)), ratios)
        assert field.ratios(points)[:, 1].tolist() == [0.1, 0.1, 0.4, 0.5]


def test_principal_axes_match_lapack():
    factors = np.random.default_rng(2).normal(size=(300, 3, 3))
    factors[:100, :, 1:] = 0
    tensors = np.r_[factors @ factors.transpose(0, 2, 1), [np.eye(3), np.zeros((3, 3))]]
    values, axes = principal_axes(tensors[:, ROWS, COLUMNS])
    np.testing.assert_allclose(values, np.linalg.eigvalsh(tensors), atol=1e-12)
    np.testing.assert_allclose(
        axes.transpose(0, 2, 1) * values[:, None] @ axes, tensors, atol=1e-12
    )


def test_a_ramp_has_its_slope_at_edges_and_gaps_of_a_rotated_grid():
    grid, slope = Grid(UTM, (4, 2, 1), (7, 8, 9), grid_axes((25, -10, 5))), np.array([1, -2, 3.0])
    image = (grid.centers() - UTM) @ slope
    image[::11] = np.nan
    known = np.isfinite(image)
    assert np.abs(gradients(grid, image).T[known] @ grid.axes - slope).max() < 1e-7
    field = gradient_field(grid, image[None], 4)
    assert degrees_between(field.axes[known, 2], slope).max() < 1e-5
    np.testing.assert_allclose(field.proportions[known], [(1, 0.01)] * known.sum())
    assert np.isnan(field.axes[~known]).all()


def test_rings_give_tangents_whatever_the_scale_of_values():
    field, centers = gradient_field(RINGS, ring_image(), 3), RINGS.centers()
    away = np.linalg.norm(centers, axis=1) > 10
    assert field.flat
    assert np.quantile(90 - degrees_between(field.axes[away, 0], centers[away]), 0.95) < 2
    np.testing.assert_allclose(field.axes[:, 2], [(0, 0, 1)] * RINGS.size)
    scaled = gradient_field(RINGS, 1e-9 * (5 - ring_image()), 3)
    np.testing.assert_allclose(scaled.proportions, field.proportions, atol=1e-6)


def test_range_ratios_are_the_roots_of_eigenvalue_ratios():
    grid = Grid(0, 1, (160, 40, 1))
    x, y, _ = grid.centers().T
    image = (np.sin(2 * np.pi * x / 80) + np.sin(2 * np.pi * y / 20))[None]
    for square_root, expected in ((True, 0.25), (False, 0.0625)):
        field = gradient_field(grid, image, 1e9, square_root=square_root)
        np.testing.assert_allclose(field.proportions, expected, rtol=0.05)
        assert degrees_between(field.axes[:, 0], (1, 0, 0)).max() < 0.5


def test_featureless_ground_follows_the_nearest_contact():
    grid = Grid(0, 1, (60, 1, 60))
    x, _, z = grid.centers().T
    field = gradient_field(grid, 1.0 * (x > z)[None], 2, RatioLimits())
    assert np.median(degrees_between(field.axes[:, 0], (1, 0, 1))) < 1
    assert (field.proportions[np.abs(x - z) > 9] == 1).all()
    with pytest.warns(GossanWarning, match="constant"):
        assert (gradient_field(grid, np.full((1, grid.size), 7.0), 2).proportions == 1).all()


def test_rescaling_keeps_the_order_of_axes_and_survives_a_constant():
    raw = np.random.default_rng(3).uniform(size=(500, 2))
    ratios = RatioLimits((0.2, 0.9), (0.3, 1.0)).apply(raw)
    assert (ratios[:, 0] >= ratios[:, 1]).all()
    assert (ratios[:, 1].min(), ratios[:, 1].max()) == (0.2, 0.9)
    assert RatioLimits().apply(np.full((2, 2), 0.01)).tolist() == [[0.5, 0.25]] * 2
    with pytest.raises(InputError, match="lower first"):
        RatioLimits((0.9, 0.2))


def test_pca_finds_the_dip_of_a_plane_even_from_sections():
    scattered = np.random.default_rng(4).uniform(0, 100, (300, 2))
    sections = np.array([(x, y) for x in range(100) for y in (0, 40, 80)], float)
    for plan in (scattered, sections):
        field = sheet_field(np.c_[plan, -plan[:, 0] * np.tan(np.pi / 6)] + UTM)
        np.testing.assert_allclose(field.axes[:, 0], [(0.75**0.5, 0, -0.5)] * 300, atol=1e-6)
    assert sheet_field(scattered).axes[0, 0].round(9).tolist() == [0, 1, 0]


def test_pca_normals_of_a_sphere_are_radial():
    points = Rotation.random(3000, random_state=5).apply((50, 0, 0))
    assert np.median(degrees_between(sheet_field(points).frames(points)[:, 2], points)) < 2


def test_a_line_has_a_direction_but_no_plane():
    points = np.outer(np.arange(30), (1, 2, -2))
    assert degrees_between(line_field(points).axes[:, 0], (1, 2, -2)).max() < 1e-5
    with pytest.raises(InputError, match="along a line"):
        sheet_field(points)


def test_each_intercept_gives_its_midpoint():
    points, holes = np.outer(np.arange(7), (0, 0, -1.0)), np.array([0, 0, 0, 0, 1, 1, 1])
    inside = np.array([1, 1, 0, 1, 1, 1, 1], bool)
    assert intercept_midpoints(points, holes, inside)[:, 2].tolist() == [-0.5, -3, -5]


def test_frames_in_a_plane_ignore_the_sign_of_its_normal():
    measured = dip_frames([120.0], [40.0])
    for normals in (measured[:, 2], -measured[:, 2]):
        np.testing.assert_allclose(frames_from_normals(normals), measured, atol=1e-12)
        pitched = frames_from_normals(normals, 25)
        np.testing.assert_allclose(angles_in("Leapfrog", pitched), [(40, 120, 25)])
        assert angles_in("GSLIB", frames_toward(normals, 170))[0, 0] == pytest.approx(170)
    np.testing.assert_allclose(dip_frames([30.0], [40.0], by_strike=True), measured)
    with pytest.raises(InputError, match="measurement 1 has -99"):
        dip_frames([0, 0], [5, -99])


def two_ellipses(*azimuths):
    axes = axes_from_angles([(each, 0, 0) for each in azimuths])
    nodes = np.array([(-1.0, 0, 0), (1, 0, 0)])
    return AnisotropyField(nodes, axes, np.full((2, 2), 0.25), flat=True)


@pytest.mark.parametrize("radius", [0, 1])
@pytest.mark.parametrize("log_euclidean", [False, True])
def test_axes_are_averaged_without_their_signs(radius, log_euclidean):
    averaging = Averaging(radius, log_euclidean=log_euclidean)
    axes, _ = interpolate(two_ellipses(10, 170), [(0, 0, 0)], averaging)
    assert degrees_between(axes[0], [(0, 1, 0), (1, 0, 0), (0, 0, 1)]).max() < 1e-6


def test_crossed_ellipses_have_a_round_log_euclidean_mean():
    field, places = two_ellipses(0, 90), [(0, 0, 0), (1, 0, 7)]
    axes, ratios = interpolate(field, places, Averaging(log_euclidean=True))
    np.testing.assert_allclose(ratios, [(1, 1), (0.25, 0.25)], atol=1e-7)
    assert degrees_between(axes[1, 0], (1, 0, 0)) < 1e-6
    np.testing.assert_allclose(interpolate(field, places)[1], 0.25)


def test_smoothing_removes_noise_on_grids_and_on_points():
    grid = Grid(UTM, 2, (12, 12, 12))
    noisy = axes_from_angles(np.random.default_rng(6).normal(SHAPE.angles, 15, (grid.size, 3)))
    for nodes in (grid, grid.centers()):
        field = AnisotropyField(nodes, noisy, np.tile((0.5, 0.1), (grid.size, 1)))
        axes, ratios = interpolate(field, grid, Averaging(radius=5))
        assert degrees_between(axes, SHAPE.axes).mean() < 2
        np.testing.assert_allclose(ratios, field.proportions)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_angles_come_back_as_the_same_ellipsoid(convention):
    upright = axes_from_angles([(0, 0, 0), (40, 0, 0), (40, -90, 0), (90, 0, 90), (0, 0, 90)])
    axes = np.r_[Rotation.random(200, random_state=7).as_matrix(), upright]
    ratios = np.tile((0.5, 0.1), (len(axes), 1))
    back = axes_from(convention, angles_in(convention, axes))
    np.testing.assert_allclose(glyph_tensors(back, ratios), glyph_tensors(axes, ratios), atol=1e-7)


def test_datamine_turns_clockwise_with_the_major_axis_on_x():
    down_dip = dip_frames([120.0], [40.0])[0]
    assert degrees_between(axes_from("Datamine 313", (120, 40, 90))[0], down_dip).max() < 1e-6
    assert degrees_between(axes_from("Datamine 321", (30, -40, 0))[0], down_dip).max() < 1e-6
    assert degrees_between(axes_from("Datamine 312", (120, 40, 0))[0, 1], down_dip[0]) < 1e-6


@pytest.mark.parametrize("convention", DATAMINE)
def test_datamine_with_the_major_axis_on_y(convention):
    angles = np.random.default_rng(2).uniform(-170, 170, (50, 3))
    on_x, on_y = axes_from(convention, angles), axes_from(convention, angles, "Y")
    assert degrees_between(on_y, on_x[:, [1, 0, 2]]).max() < 1e-5
    back = axes_from(convention, angles_in(convention, on_y, "Y"), "Y")
    assert degrees_between(back, on_y).max() < 1e-5
