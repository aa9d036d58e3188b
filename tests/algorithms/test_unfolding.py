"""Unfolding, against shapes whose flat form is known."""

import numpy as np
import pytest

from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.unfolding.reference import Reference
from gossan.algorithms.unfolding.unfold import Unfolding
from gossan.formats.points import points_of
from gossan.formats.table import read_table
from support.public_data import public

UTM = np.array([654_200.0, 7_750_000.0, 1_200.0])
BOX = Grid((-60, 0, -60), 2.0, (60, 50, 60))
RANDOM = np.random.default_rng(5)
ANGLES, NORTHINGS = RANDOM.uniform((0, 0), (np.pi, 100), (600, 2)).T


def blocks_where(rule, grid=BOX):
    centers = grid.centers()
    return centers[rule(*centers.T)]


def half_cylinder(x, y, z):
    return (abs(np.hypot(x, z) - 50) < 6) & (z > 0)


def on_cylinder(radius):
    return np.column_stack([radius * np.cos(ANGLES), NORTHINGS, radius * np.sin(ANGLES)])


def unfolding_of(blocks, **options):
    return Unfolding(blocks, Reference.of_centers(blocks), **options)


def distance_errors(positions, truth):
    found, wanted = (np.linalg.norm(each[1:] - each[:-1], axis=1) for each in (positions, truth))
    return abs(found / wanted - 1)


@pytest.fixture(scope="module")
def arch():
    return unfolding_of(blocks_where(half_cylinder) + UTM)


def test_a_half_cylinder_at_utm_coordinates_keeps_its_distances_along_the_sheet(arch):
    flat = arch.apply(on_cylinder(50) + UTM).positions
    errors = distance_errors(flat, np.column_stack([50 * ANGLES, NORTHINGS]))
    assert np.quantile(errors, 0.95) < 0.05
    assert np.ptp(flat[:, :2], axis=0) == pytest.approx([157, 100], rel=0.03)


@pytest.mark.parametrize("offset", [-5, 5])
def test_z_is_the_distance_from_the_middle_with_one_sign_on_each_side(arch, offset):
    heights = arch.apply(on_cylinder(50 + offset) + UTM).positions[:, 2]
    assert heights == pytest.approx(offset, abs=1.5)
    assert heights.mean() == pytest.approx(offset, abs=0.5)


def test_east_and_north_keep_their_meaning(arch):
    points = on_cylinder(50)
    flat = arch.apply(points + UTM).positions
    assert np.corrcoef(flat[:, 0], points[:, 0])[0, 1] > 0.95
    assert np.corrcoef(flat[:, 1], points[:, 1])[0, 1] > 0.999


def test_neither_the_origin_nor_the_order_of_the_blocks_matters(arch):
    blocks = blocks_where(half_cylinder)
    order = RANDOM.permutation(len(blocks))
    near_zero = unfolding_of(blocks[order]).body.positions
    assert abs(near_zero - arch.body.positions[order]).max() < 1e-3


@pytest.mark.parametrize("angles", [(30, -35, 10), (0, 0, 90)])
def test_a_slab_moves_rigidly_and_is_not_mirrored(angles):
    axes = axes_from_angles(angles)
    grid = Grid(-60, (3, 3, 2), (40, 40, 60))
    blocks = grid.centers()[(abs(grid.centers() @ axes.T) < (45, 35, 6)).all(axis=1)]
    flat = unfolding_of(blocks).body.positions
    turn = np.linalg.lstsq(np.c_[blocks, np.ones(len(blocks))], flat, rcond=None)[0][:3]
    assert turn @ turn.T == pytest.approx(np.eye(3), abs=0.05)
    assert np.linalg.det(turn) > 0


def test_a_hole_in_the_sheet_does_not_stretch_it():
    blocks = blocks_where(lambda x, y, z: half_cylinder(x, y, z) & (np.hypot(x, y - 50) > 22))
    kept = np.hypot(50 * np.cos(ANGLES), NORTHINGS - 50) > 24
    flat = unfolding_of(blocks).apply(on_cylinder(50)[kept]).positions
    truth = np.column_stack([50 * ANGLES, NORTHINGS])[kept]
    assert np.quantile(distance_errors(flat, truth), 0.95) < 0.05


def test_a_supplied_surface_of_long_triangles_becomes_level_zero():
    angles = np.linspace(0, np.pi, 41)
    vertices = np.array([(44 * np.cos(a), y, 44 * np.sin(a)) for a in angles for y in (0, 100)])
    mesh = Mesh(vertices, np.arange(80)[:, None] + np.arange(3))
    unfolding = Unfolding(blocks_where(half_cylinder)[::9], Reference.of_mesh(mesh, 1500))
    flat = unfolding.apply(on_cylinder(44)).positions
    assert abs(flat[:, 2]).max() < 0.5
    assert np.quantile(distance_errors(flat, np.c_[44 * ANGLES, NORTHINGS]), 0.95) < 0.02


def test_scattered_points_serve_as_a_body_or_as_a_surface():
    angles, y, radii = RANDOM.uniform((0, 0, 44), (np.pi, 100, 56), (12_000, 3)).T
    body = np.column_stack([radii * np.cos(angles), y, radii * np.sin(angles)])
    for reference in (Reference.of_centers(body), Reference.of_points(on_cylinder(50))):
        flat = Unfolding(body[:500], reference).apply(on_cylinder(50)).positions
        assert np.quantile(distance_errors(flat, np.c_[50 * ANGLES, NORTHINGS]), 0.95) < 0.05


def test_a_band_in_one_section_is_laid_along_x():
    blocks = blocks_where(half_cylinder, Grid((-60, 7, 0), 1.0, (120, 1, 60)))
    flat = unfolding_of(blocks).body.positions
    assert not flat[:, 1].any()
    assert np.ptp(flat[:, 0]) == pytest.approx(157, rel=0.05)
    assert np.corrcoef(flat[:, 2], np.hypot(blocks[:, 0], blocks[:, 2]))[0, 1] > 0.9


def test_repair_closes_the_tear_in_the_core_of_a_fold_and_samples_follow():
    x, y = np.mgrid[-30:30.1:1, 0:30:1.5].reshape(2, -1)
    chevron = Reference.of_points(np.column_stack([x, y, 30 - abs(x)]))
    blocks = blocks_where(lambda x, y, z: (abs(z - 24 + abs(x)) < 8) & (z > 4) & (y < 30))
    with pytest.warns(GossanWarning, match="distorted by more than 5"):
        torn = Unfolding(blocks, chevron, repair=False).body
    corrected = Unfolding(blocks, chevron)
    assert (corrected.body.distortion > 5).sum() < 0.2 * (torn.distortion > 5).sum()
    assert corrected.apply(blocks).positions == pytest.approx(corrected.body.positions)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda x, y, z: half_cylinder(x, y, z) & (abs(y - 40) > 6), "disconnected: it has 2"),
        (lambda x, y, z: x**2 + (y - 50) ** 2 + z**2 < 30**2, "rounded"),
        (lambda x, y, z: (abs(x) < 14) & (y < 30) & (abs(z) < 12), "rounded"),
        (lambda x, y, z: np.hypot(x, z) < 9, "rod-like"),
        (lambda x, y, z: (abs(np.hypot(x, z) - 30) < 4) & (y < 60), "closed"),
    ],
)
def test_a_body_that_cannot_be_unfolded_is_told_why(rule, words):
    with pytest.raises(InputError, match=words):
        unfolding_of(blocks_where(rule))


def test_the_public_folded_body_stays_under_five_metres():
    blocks, samples = (
        points_of(read_table(public(f"unfolding/{name}.csv"))).coordinates
        for name in ("block_model", "samples")
    )
    unfolding = unfolding_of(blocks)
    assert unfolding.limit == 5
    assert np.mean(unfolding.body.distortion < 5) >= 0.97
    assert np.mean(unfolding.apply(samples).distortion < 5) >= 0.97
