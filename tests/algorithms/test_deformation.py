import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from gossan.algorithms.anisotropy.deformation import deform
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import frames_from_lines
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.graphs.geodesics import Graph
from gossan.algorithms.graphs.landmark_mds import landmark_mds
from gossan.algorithms.samples import Samples
from gossan.algorithms.unfolding.skeleton import center_line, mid_surface
from gossan.algorithms.workflows.field_selection import (
    MOVING_WINDOWS,
    Candidate,
    FieldParameters,
    FieldSelection,
)
from gossan.algorithms.workflows.reference_image import Reference

UTM = np.array([612_345.0, 7_750_000.0, 900.0])


def test_landmark_scaling_recovers_euclidean_points():
    points, marks = np.random.default_rng(1).normal(size=(80, 3)), np.arange(0, 80, 8)
    embedding = landmark_mds(marks, cdist(points[marks], points), 4)
    np.testing.assert_allclose(pdist(embedding.coordinates), pdist(points), atol=1e-9)
    assert not embedding.coordinates[:, 3].any()
    assert embedding.explained == pytest.approx(1)


def test_paths_on_eight_links_overshoot_by_the_known_bound():
    grid = Grid(0, 1, (41, 41, 1))
    points, middle = grid.centers(), grid.size // 2
    straight = np.linalg.norm(points - points[middle], axis=1)
    inner = (straight > 0) & (straight < 17)
    ratios = Graph.of_nearest(points, 8).distances_from(middle)[inner] / straight[inner]
    assert ratios.min() == pytest.approx(1)
    assert ratios.max() == pytest.approx(1.0824, abs=1e-4)


def test_coincident_points_stay_linked_and_islands_are_refused():
    points = np.array([(0, 0), (0, 0), (1, 0), (50, 0), (51, 0)])
    graph = Graph.of_nearest(points, 1)
    assert graph.components().tolist() == [0, 0, 0, 1, 1]
    with pytest.raises(InputError, match="2 groups"):
        graph.landmarks(3)


@pytest.mark.parametrize("normal", [(0, 0, 1), (0.5, 0, 0.75**0.5), (0.48, 0.6, 0.64)])
@pytest.mark.parametrize("thickness", [1.5, 8])
def test_the_skeleton_of_a_slab_is_its_mid_plane(normal, thickness):
    grid = Grid(-20, 1, (40, 40, 40))
    centers = grid.centers()
    body = (np.abs(centers @ normal) < thickness / 2) & (np.linalg.norm(centers, axis=1) < 19)
    skeleton = mid_surface(grid, body)
    assert len(skeleton) > 500
    assert np.quantile(np.abs(skeleton @ normal), 0.97) <= 1


@pytest.mark.parametrize("width", [3, 4])
def test_the_centre_line_of_a_bar(width):
    grid, body = Grid(0, 1, (30, 8, 8)), np.zeros((8, 8, 30), bool)
    body[2 : 2 + width, 2 : 2 + width] = True
    line = center_line(grid, body)
    assert np.ptp(line[:, 0]) > 22
    assert np.abs(line[:, 1:] - 2 - width / 2).mean() <= 0.6


def test_a_constant_field_deforms_to_its_stretch_anywhere_on_earth():
    shape = Ellipsoid((1, 0.6, 0.3), (30, -20, 10))
    field, points = (
        AnisotropyField.constant(shape),
        np.random.default_rng(2).uniform(0, 99, (99, 3)),
    )
    near, far = (
        pdist(deform(field, each, 2000, 24).apply(each)) for each in (points, points + UTM)
    )
    assert np.quantile(np.abs(near / pdist(shape.reduce(points)) - 1), 0.9) < 0.08
    np.testing.assert_allclose(far, near, rtol=1e-5)


def test_deformation_straightens_an_arc():
    grid = Grid((-40, 50, -0.5), 2, (40, 30, 1))
    tangents = np.cross(grid.centers(), (0, 0, 1))
    field = AnisotropyField(
        grid, frames_from_lines(tangents), np.full((grid.size, 2), 0.2), flat=True
    )
    on_arc, on_chord = [(-35, 72, 0), (35, 72, 0)], [(0, 80, 0), (0, 72, 0)]
    left, right, crest, below = deform(field, grid.centers(), 2000, 24).apply(on_arc + on_chord)
    middle = (left + right) / 2
    assert np.linalg.norm(crest - middle) < np.linalg.norm(below - middle) / 2


def test_a_withheld_value_reaches_no_estimate_of_its_fold():
    random = np.random.default_rng(3)
    points, values, folds = (
        random.uniform(0, 50, (90, 2)),
        random.normal(size=90),
        np.arange(90) % 3,
    )
    candidate = Candidate(
        MOVING_WINDOWS, parse_variogram("exp(30)"), FieldParameters(Reference(2), 6, 0.2)
    )
    before, after = (
        FieldSelection(each, each, Grid((0, 0, -1), 2, (25, 25, 1))).estimates([candidate], folds)[
            0
        ]
        for each in (Samples.of(points, values + shift * (folds == 0)) for shift in (0, 9))
    )
    np.testing.assert_array_equal(before[folds == 0], after[folds == 0])
    assert (before != after)[folds != 0].all()
