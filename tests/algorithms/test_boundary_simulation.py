"""The published method, the deterministic model, and the shortcuts that both take on grids."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.domains.common.boundaries import Boundaries, Boundary
from gossan.algorithms.domains.common.distances import Band, Metric
from gossan.algorithms.domains.common.hierarchy import Split
from gossan.algorithms.domains.common.interpolation import Interpolation, distance_variogram
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.fixed_band.fixed_c import FixedC
from gossan.algorithms.domains.fixed_band.jackknife import Jackknife
from gossan.algorithms.domains.signed_distance.implicit import ImplicitRocks
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.search.neighbors import Search
from support.rock_cases import drilled

LINEAR = Interpolation(Metric(), parse_variogram("power(1)"))
FIRST, SECOND, TWO_ROCKS = Split((0,), (1, 2)), Split((1,), (2,)), Split((0,), (1,))
LARGE = Grid(0, (9, 9, 6), (56, 55, 33))


def along_x(*positions):
    return Region.of([[x, 0, 0] for x in positions])


def two_samples(band):
    samples = RockSamples.of([[0, 0], [100, 0]], [0, 1])
    return FixedC(samples, [TWO_ROCKS], [band], LINEAR, Ellipsoid(50))


def three_beds(c=60.0):
    samples = drilled()
    kriging = Interpolation(Metric(), distance_variogram(samples, Metric()), two_scales=True)
    return FixedC(samples, [FIRST, SECOND], [Band(c), Band(c / 2)], kriging, Ellipsoid(200))


def test_the_zone_between_two_samples():
    boundaries = two_samples(Band(150)).boundaries(along_x(19.9, 20.1, 65, 79.9, 80.1))
    assert boundaries.zone.tolist() == [False, True, True, True, False]
    assert boundaries.probabilities()[0, 2] == pytest.approx(0.25)


def test_thresholds_are_the_published_comparison():
    field, kriged = np.random.default_rng(0).normal(size=(2, 999)) * [[1], [120]]
    assert np.array_equal(field > Band(150).thresholds(kriged), kriged < 300 * ndtr(field) - 150)


def test_beta_enlarges_the_inside_and_honors_the_samples():
    chances = two_samples(Band(150, 2)).boundaries(along_x(0, 50, 100)).probabilities()[0]
    assert chances[0] == 1 and chances[1] > 0.6 and chances[2] == 0


def test_no_band_gives_the_deterministic_model():
    samples = drilled(lambda points: points[:, 2] > 80 + 30 * np.sin(points[:, 0] / 90), 4)
    region = Region.of(Grid(0, 20, (20, 20, 10)))
    boundaries = FixedC(samples, [TWO_ROCKS], [Band(0)], LINEAR, Ellipsoid(99)).boundaries(region)
    model = ImplicitRocks.interpolated(samples, region, LINEAR).rocks(honor_cells=False)
    assert np.array_equal(boundaries.draw(1, 0).labels, model.labels)
    assert not boundaries.zone.any()


def test_frequencies_are_the_products_of_the_branches():
    points = np.random.default_rng(0).uniform((0, 0, 40), (500, 500, 160), (150, 3))
    boundaries = three_beds().boundaries(Region.of(points))
    drawn = np.array([boundaries.draw(1, step).labels for step in range(150)])
    shares = np.array([(drawn == rock).mean(axis=0) for rock in range(3)])
    assert np.abs(shares - boundaries.probabilities()).max() < 4 * 0.5 / np.sqrt(150)
    assert 30 < boundaries.zone.sum() < 150
    assert (drawn == drawn[0]).all(axis=0)[~boundaries.zone].all()


def test_samples_and_their_cells_are_honored():
    method, grid = three_beds(), Grid(0, 25, (20, 20, 8))
    samples = method.samples
    at_samples = method.boundaries(Region.of(samples.points)).draw(1, 0)
    assert np.array_equal(at_samples.labels, samples.labels)
    cells, labels = samples.in_cells(grid)
    model = method.boundaries(Region.of(grid)).honoring_cells().draw(1, 0)
    assert np.array_equal(model.labels[cells], labels)


def test_a_place_out_of_reach_has_no_rock():
    kriging = replace(LINEAR, search=Search(Ellipsoid(120), bounded=True))
    method, region = replace(two_samples(Band(9)), interpolation=kriging), along_x(5, 500)
    assert method.boundaries(region).draw(1, 0).labels.tolist() == [0, -1]
    model = ImplicitRocks.interpolated(method.samples, region, kriging)
    assert model.rocks().labels.tolist() == [0, -1]


def test_the_coarse_evaluation_is_close_to_the_exact_one():
    method, region = three_beds(), Region.of(LARGE)
    coarse, exact = (method.boundaries(region, each).probabilities() for each in (True, False))
    errors = np.abs(coarse - exact).max(axis=0)
    assert 0 < errors.mean() < 0.003
    assert np.quantile(errors, 0.999) < 0.06


def test_pieces_and_masks_give_the_whole_answer():
    method = three_beds()
    whole = method.boundaries(Region.of(LARGE)).honoring_cells().draw(3, 1).labels
    piece = Grid(LARGE.to_world([21, 22, 13]), LARGE.cell_size, (30, 33, 11))
    mask = np.arange(piece.size) % 7 > 0
    part = method.boundaries(Region(Target(piece, mask), LARGE)).honoring_cells().draw(3, 1).labels
    assert np.array_equal(part, np.where(mask, whole[LARGE.locate(piece.centers())], -1))


def test_a_field_from_a_lattice_is_close_to_the_exact_one():
    grid = Grid(0, 4, (50, 40, 30))
    boundary = Boundary(TWO_ROCKS, np.full(grid.size, 0.8, np.float32), Ellipsoid(130, (30, 9, 0)))
    on_lattice, exact = (
        Boundaries(two_samples(Band()).samples, Region.of(target), [boundary])
        for target in (grid, grid.centers())
    )
    near, true = (
        np.array([each.draw(1, k).labels for k in range(6)]) for each in (on_lattice, exact)
    )
    assert 0 < np.mean(near != true) < 0.015
    assert near.mean() == pytest.approx(true.mean(), abs=0.003)


def test_solids_are_closed_and_hold_the_volume_of_their_cells():
    grid = Grid(0, (20, 20, 5), (25, 25, 40))
    model = ImplicitRocks.interpolated(drilled(), Region.of(grid), LINEAR)
    solids, contacts = model.surfaces(closed=True), model.surfaces()
    volumes = np.bincount(solids.rock.labels, np.linalg.det(solids.vertices[solids.triangles]) / 6)
    assert volumes == pytest.approx(np.bincount(model.rocks().labels) * grid.cell_volume, 0.01)
    assert set(zip(contacts.rock.labels, contacts.neighbor.labels)) >= {(0, 1), (1, 2)}
    assert (contacts.rock.labels < contacts.neighbor.labels).all()


def test_a_level_contact_lies_between_its_samples():
    samples = drilled(lambda points: points[:, 2] > 100, 3)
    model = ImplicitRocks.interpolated(samples, Region.of(Grid(0, 30, (10, 10, 7))), LINEAR)
    assert model.surfaces().vertices[:, 2] == pytest.approx(100, abs=2.5)


def test_the_jackknife_matches_kriging_each_fold_afresh():
    method, band = three_beds(), Band(4, 1.3)
    samples, wrong = method.samples, []
    for fold in range(3):
        withheld = samples.folds(3) == fold
        refit = replace(method, samples=samples.take(~withheld), bands=[band, band])
        kriged = refit.distances(Region.of(samples.points[withheld]))[0]
        inside = samples.labels[withheld] == 0
        wrong += np.where(inside, kriged >= 4 / 1.3, kriged <= -4 * 1.3).tolist()
    jackknife = Jackknife.of(samples, FIRST, method.interpolation, 3)
    assert jackknife.error(band) == pytest.approx(np.mean(wrong)) != 0


def test_calibration_takes_the_least_c_and_removes_the_bias():
    method = three_beds()
    jackknife = Jackknife.of(method.samples, FIRST, method.interpolation, 5)
    band = jackknife.calibrated(np.arange(0.0, 500, 2), 0.01)
    assert jackknife.error(band) <= 0.01 < jackknife.error(Band(band.c - 2, band.beta))
    assert abs(jackknife.bias(band)) < 0.002 < abs(jackknife.bias(Band(band.c, 2 * band.beta)))
