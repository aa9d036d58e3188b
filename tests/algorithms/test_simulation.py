"""Seeded statistics of the four methods, against simple kriging and the models."""

import numpy as np
import pytest
from scipy import stats

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.preparation.normal_scores import normal_scores
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.simulation.dss import DirectSequential, lognormal_histogram
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.simulation.sequential import Sequencing, SequentialKriging
from gossan.algorithms.simulation.sgs import SequentialGaussian
from gossan.algorithms.simulation.sis import Proportions, SequentialIndicator, choose
from gossan.algorithms.simulation.stencils import Resources
from gossan.algorithms.simulation.turning_bands import TurningBands
from gossan.algorithms.streams import stream

MODEL = parse_variogram("0.2 nugget + 1.3 spherical(16, 8, 4; 30, -20, 10)")
SHARES = np.array([0.6, 0.3, 0.1])
LOGNORMAL = lognormal_histogram(2.0, MODEL.sill)
NONE = Samples.none()


def sgs(samples, target, model=MODEL, **options):
    return SequentialGaussian(samples, target, model, **options)


def turning_bands(samples, target, model=MODEL, **options):
    return TurningBands(samples, target, model, lines=200, **options)


def dss(samples, target, model=MODEL, **options):
    return DirectSequential(samples, target, model, [LOGNORMAL], **options)


def sis(samples, target, model=MODEL, **options):
    return SequentialIndicator(samples, target, [model], Proportions.of(SHARES), **options)


def ensemble(simulation, count):
    return np.array([simulation.draw(number, 1) for number in range(count)])


def samples_for(method, grid, count=30):
    """Return samples of the method's kind; the first five lie on the cells 0, 7, 14..."""
    random = np.random.default_rng(5)
    points = grid.to_world(random.random((count, 3)) * grid.counts)
    points[:5] = grid.centers(np.arange(5) * 7)
    covariance = MODEL.covariance(points[:, None] - points)
    scores = np.linalg.cholesky(covariance) @ random.standard_normal(count)
    values = {dss: LOGNORMAL.back(scores / 1.5**0.5), sis: np.eye(3)[np.digitize(scores, [0, 1])]}
    return Samples.of(points, values.get(method, scores)).distinct()


def simple_kriging(samples, points, mean):
    left = MODEL.covariance(samples.points[:, None] - samples.points)
    right = MODEL.covariance(samples.points[:, None] - points)
    weights = np.linalg.solve(left, right)
    return mean + weights.T @ (samples.values - mean), MODEL.sill - (weights * right).sum(axis=0)


def gamma(fields, grid, offset):
    cubes = fields.reshape(-1, *grid.shape).astype(float)
    tails = [slice(max(-step, 0), size - max(step, 0)) for step, size in zip(offset, grid.counts)]
    heads = [slice(each.start + step, each.stop + step) for each, step in zip(tails, offset)]
    return np.mean((cubes[(..., *heads[::-1])] - cubes[(..., *tails[::-1])]) ** 2) / 2


def assert_variogram_along_the_axes(fields, grid, model, tolerance):
    ellipsoid = model.structures[0].ellipsoid
    for axis, length in zip(ellipsoid.axes, ellipsoid.ranges):
        for share in (0.25, 0.5, 1.2):
            offset = np.rint(np.linalg.solve(grid.steps.T, axis * length * share)).astype(int)
            expected = model.gamma(offset @ grid.steps)
            assert gamma(fields, grid, offset) == pytest.approx(expected, rel=tolerance), offset


@pytest.mark.parametrize("on_points", [False, True])
@pytest.mark.parametrize("method", [sgs, turning_bands])
def test_the_ensemble_has_the_mean_and_variance_of_simple_kriging(method, on_points):
    grid, count = Grid(0, 1, (14, 12, 4)), 400
    samples = samples_for(method, grid)
    fields = ensemble(method(samples, grid.centers() if on_points else grid), count)
    mean, variance = simple_kriging(samples, grid.centers(), 0.0)
    free = variance > 1e-9
    assert (fields[:, ~free] == samples.values[:5]).all()
    errors = (fields.mean(axis=0) - mean)[free] / np.sqrt(variance[free] / count)
    assert np.sqrt(np.mean(errors**2)) < 1.5  # 1 for an exact method
    ratios = fields.var(axis=0)[free] / variance[free]
    assert ratios.mean() == pytest.approx(1, abs=0.03)
    assert ratios.std() < 1.3 * np.sqrt(2 / count)


@pytest.mark.parametrize("method", [dss, sis])
def test_direct_methods_honour_the_data_and_follow_simple_kriging(method):
    grid = Grid(0, 1, (14, 12, 4))
    samples = samples_for(method, grid)
    options = {"correction": 0} if method is sis else {}
    fields = ensemble(method(samples, grid, **options), 400)
    fields = np.eye(3)[fields] if method is sis else fields
    mean, variance = simple_kriging(samples, grid.centers(), SHARES if method is sis else 2.0)
    if method is sis:
        mean = np.maximum(mean, 0) / np.maximum(mean, 0).sum(axis=1, keepdims=True)
    assert (fields[:, np.arange(5) * 7] == samples.values[:5]).all()
    assert np.sqrt(np.mean((fields.mean(axis=0) - mean) ** 2)) < (0.045 if method is sis else 0.09)
    if method is dss:
        # A lognormal grade varies in proportion to its local level.
        level = np.mean(fields**2) / (2.0**2 + MODEL.sill)
        assert fields.var(axis=0).mean() == pytest.approx(level * variance.mean(), rel=0.15)


@pytest.mark.parametrize("method", [sgs, turning_bands, dss])
def test_histogram_and_rotated_variogram_are_reproduced(method):
    grid = Grid(0, 1, (44, 44, 24), grid_axes((-15, 0, 0)))
    wide = {"sequencing": Sequencing(Search(MODEL.anisotropy, max_neighbors=64))}
    simulation = method(NONE, grid, **({} if method is turning_bands else wide))
    fields = ensemble(simulation, 48 if method is dss else 16)
    assert_variogram_along_the_axes(fields, grid, MODEL, 0.08)
    scores = LOGNORMAL.forward(fields[:, ::7]) if method is dss else fields[:, ::7] / 1.5**0.5
    assert stats.kstest(scores.ravel(), "norm").statistic < (0.05 if method is dss else 0.02)


def test_sis_reproduces_proportions_and_the_rotated_indicator_variogram():
    grid = Grid(0, 1, (44, 44, 24))
    # Only a model whose kriged probabilities seldom need clipping can be reproduced.
    model = parse_variogram("0.07 nugget + 0.17 exponential(16, 8, 4; 30, -20, 10)")
    corrected, free = (ensemble(sis(NONE, grid, model, correction=each), 10) for each in (1, 0))
    gaps = [np.abs(np.eye(3)[each].mean(axis=1) - SHARES).mean() for each in (corrected, free)]
    assert gaps[0] < min(0.01, gaps[1] / 2)
    assert_variogram_along_the_axes(corrected == 0, grid, model, 0.08)


def test_sis_is_the_plain_method_until_a_probability_is_clipped():
    grid, model = Grid(0, 1, (6, 5, 1)), parse_variogram("0.05 nugget + spherical(12)")
    kriging = SequentialKriging(NONE, Target(grid), [model])
    order = kriging.walk(0)[0].numbers
    points = grid.centers(order)
    covariance = model.covariance(points[:, None] - points)
    simulation, compared = sis(NONE, grid, model, correction=0), 0
    for number in range(40):
        labels = []
        for node, draw in enumerate(stream(1, "sis", "", number).random(grid.size)):
            weights = np.linalg.solve(covariance[:node, :node], covariance[:node, node])
            chances = SHARES + weights @ (np.eye(3)[labels] - SHARES)
            if (chances < 0).any():
                break
            labels.append(int(np.searchsorted(np.cumsum(chances), draw)))
        assert simulation.draw(number, 1)[order[: len(labels)]].tolist() == labels
        compared += len(labels)
    assert compared > 120


@pytest.mark.parametrize("correction", [0, 1])
def test_sis_keeps_the_share_of_a_rare_category(correction):
    model, shares = parse_variogram("0.1 nugget + 0.9 spherical(9)"), Proportions.of([60, 36, 4])
    simulation = SequentialIndicator(
        NONE, Grid(0, 1, (40, 30, 12)), [model], shares, correction=correction
    )
    assert np.mean(ensemble(simulation, 250) == 2) == pytest.approx(0.04, rel=0.08)


def test_dss_keeps_the_deviation_of_a_very_skewed_grade_in_a_few_realizations():
    grades = np.exp(1.5 * stats.norm.ppf((np.arange(2000) + 0.5) / 2000))
    model, table = parse_variogram("0.1 nugget + 0.9 spherical(12)"), normal_scores(grades).table
    fields = ensemble(DirectSequential(NONE, Grid(0, 1, (130, 130, 1)), model, [table]), 60)
    assert fields.mean() == pytest.approx(grades.mean(), rel=0.05)
    np.testing.assert_allclose(fields.reshape(3, -1).std(axis=1), grades.std(), rtol=0.1)


@pytest.fixture(params=[False, True], ids=["own stencils", "shared stencils"])
def either_path(request, monkeypatch):
    """Have small grids take the path of large ones."""
    for module in ("sgs", "shared_stencils") * request.param:
        monkeypatch.setattr(f"gossan.algorithms.simulation.{module}.AT_RANDOM", 300)


@pytest.mark.parametrize("holes", [0, 3])
def test_the_mean_of_a_model_varies_as_it_should(holes, either_path):
    grid, model = Grid(0, 1, (24, 24, 8)), parse_variogram("0.4 nugget + 0.6 spherical(20, 20, 6)")
    points = Grid((0.2, 0.3, 0.1), (8, 8, 1), (3, 3, 8)).centers()[: 24 * holes]
    lags = np.stack(np.meshgrid(*(np.arange(1 - n, n) for n in grid.counts), indexing="ij"), -1)
    variance = np.average(model.covariance(lags), weights=np.prod(grid.counts - abs(lags), -1))
    with_mean = model.covariance(points[:, None] - grid.centers()).mean(axis=1)
    variance -= with_mean @ np.linalg.solve(model.covariance(points[:, None] - points), with_mean)
    simulation = sgs(Samples(points, np.zeros(len(points))), grid, model)
    means = [simulation.draw(0, seed).mean() for seed in range(1200)]
    assert np.std(means) == pytest.approx(variance**0.5, rel=0.1)


def test_shared_stencils_give_the_moments_of_simple_kriging_and_the_variogram(either_path):
    grid, count = Grid(0, 1, (36, 30, 14), grid_axes((-15, 0, 0))), 300
    target = Target(
        grid, np.linalg.norm(grid.indices(np.arange(grid.size)) - (9, 9, 13), axis=1) > 7
    )
    samples = samples_for(sgs, grid, 12)
    fields = ensemble(sgs(samples, target), count)
    assert np.isnan(fields[:, ~target.mask]).all()
    mean, variance = simple_kriging(samples, grid.centers(), 0.0)
    free = target.mask & (variance > 1e-9)
    errors = (fields.mean(axis=0) - mean)[free] / np.sqrt(variance[free] / count)
    assert np.sqrt(np.mean(errors**2)) < 1.3  # 1 for an exact method
    ratios = fields.var(axis=0)[free] / variance[free]
    assert ratios.mean() == pytest.approx(1, abs=0.04)
    assert ratios.std() < 1.2 * np.sqrt(2 / count)
    assert_variogram_along_the_axes(ensemble(sgs(NONE, grid), 60), grid, MODEL, 0.06)


def test_shared_stencils_ignore_threads_and_memory(either_path, monkeypatch):
    grid = Grid(0, 1, (40, 30, 12))
    samples, found = samples_for(sgs, grid), []
    for threads, memory in (("1", 10**9), ("3", 0)):
        monkeypatch.setenv("GOSSAN_THREADS", threads)
        found.append(ensemble(sgs(samples, grid, resources=Resources(memory)), 2))
    np.testing.assert_array_equal(*found)


def test_turning_bands_on_a_lattice_are_as_near_the_truth_and_the_same_in_a_piece():
    model = parse_variogram("0.1 nugget + 0.3 exp(8, 5, 2; 30, -20, 60) + 0.6 exp(60, 40, 30)")
    grid, piece = Grid(0, 1, (70, 60, 40)), Grid((0, 23, 0), 1, (70, 37, 40))
    points = Grid((1.2, 0.3, 0.1), (24, 21, 1), (3, 3, 30)).centers()
    samples = Samples(points, GaussianField(model, 5).at(points))
    solved = []

    def run(work, tasks):
        solved.extend(tasks)
        return [work(task) for task in tasks]

    def kriged(simulation):
        return simulation.draw(0, 1) - simulation.draw(0, 1, known=np.zeros(len(points)))

    coarse = turning_bands(samples, grid, model, coarsen=True, resources=Resources(run=run))
    weights = np.linalg.solve(model.covariance(points[:, None] - points), samples.values)
    truth = model.covariance(grid.centers()[::17, None] - points) @ weights
    plain, interpolated = (
        np.std(kriged(each)[::17] - truth) for each in (turning_bands(samples, grid, model), coarse)
    )
    assert interpolated < plain + 0.005  # from kriging with all samples, of a deviation of 1
    assert len(solved) < 0.7 * grid.size / 4096
    part = turning_bands(samples, piece, model, coarsen=True).draw(0, 1)
    np.testing.assert_allclose(
        part, coarse.draw(0, 1).reshape(grid.shape)[:, 23:].ravel(), atol=1e-5
    )


def test_each_category_can_have_its_own_model():
    grid = Grid(0, 1, (90, 90, 1))
    models = [parse_variogram(f"sph({text})") for text in ("8", "24, 4; 90", "24, 4; 0")]
    fields = ensemble(SequentialIndicator(NONE, grid, models, Proportions.of([6, 2, 2])), 4)
    east, north = (
        [gamma(fields == k, grid, lag) for k in (1, 2)] for lag in ((3, 0, 0), (0, 3, 0))
    )
    assert east[0] < 0.75 * north[0]
    assert north[1] < 0.75 * east[1]


def test_the_correction_adds_the_gap_but_spares_certain_rock():
    goal, shifts = np.array([0.33, 0.42, 0.25]), np.array([-0.07, 0.02, 0.05])
    chances = np.array([0.5, 0.3, 0.2])
    assert choose(chances, shifts, goal, 0.6) == 1
    np.testing.assert_allclose(chances, [0.43, 0.32, 0.25])
    assert choose(np.array([1.1, -0.1, 0.0]), shifts, goal, 0.9999) == 0


@pytest.mark.parametrize("method", [sgs, turning_bands, dss, sis])
def test_a_realization_ignores_threads_order_and_memory(method, monkeypatch):
    grid = Grid(0, 1, (30, 25, 12))
    target, samples = Target(grid, np.arange(grid.size) % 11 > 0), samples_for(method, grid)
    monkeypatch.setenv("GOSSAN_THREADS", "1")
    first = method(samples, target)
    expected = {number: first.draw(number, 1) for number in (0, 1, 70)}
    monkeypatch.setenv("GOSSAN_THREADS", "3")
    second = method(samples, target, resources=Resources(free_bytes=1_200_000))
    for number in (70, 1, 0):
        np.testing.assert_array_equal(second.draw(number, 1), expected[number])
    for other in (expected[1], first.draw(0, 2), first.draw(0, 1, "zinc")):
        assert np.mean(other[target.active] != expected[0][target.active]) > 0.3


@pytest.mark.parametrize("method", [sgs, turning_bands, dss, sis])
def test_further_realizations_and_seeds_solve_nothing(method):
    grid, solved = Grid(0, 1, (9, 9, 4)), []

    def run(work, tasks):
        solved.extend(tasks)
        return [work(task) for task in tasks]

    simulation = method(samples_for(method, grid), grid, resources=Resources(run=run))
    for number, seed in ((0, 1), (1, 1), (0, 2)):
        simulation.draw(number, seed)
    assert solved == [0]


@pytest.mark.parametrize("method", [sgs, turning_bands])
def test_utm_coordinates_change_nothing(method):
    grids = [Grid(corner, 1, (12, 10, 5)) for corner in (0, (444_750.3, 7_750_000.1, 2300))]
    near, far = (method(samples_for(method, grid), grid).draw(0, 1) for grid in grids)
    np.testing.assert_allclose(far, near, atol=1e-4)


@pytest.mark.parametrize("method", [sgs, dss, sis])
def test_bodies_follow_a_local_field(method):
    grid, model = Grid(0, 1, (100, 50, 1)), parse_variogram("spherical(20, 4, 4)")
    east, north = ([[1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
    axes = np.where(grid.centers()[:, :1, None] < 50, east, north).astype(float)
    field = AnisotropyField(grid, axes, np.ones((grid.size, 2)))
    fields = ensemble(method(NONE, grid, model, sequencing=Sequencing(field=field)), 6)
    halves = np.split(fields.reshape(-1, 50, 100), 2, axis=2)
    for half, along, across in zip(halves, np.eye(3, dtype=int), np.eye(3, dtype=int)[[1, 0]]):
        square = Grid(0, 1, (50, 50, 1))
        assert gamma(half, square, 2 * along) < 0.45 * gamma(half, square, 2 * across)


@pytest.mark.filterwarnings("ignore:A smooth variogram")
def test_a_gaussian_model_without_nugget_stays_tame():
    fields = ensemble(sgs(NONE, Grid(0, 1, (70, 70, 1)), parse_variogram("gau(15)")), 20)
    assert fields.var() == pytest.approx(1, abs=0.15)


def test_samples_move_to_cells_as_the_nearest_or_the_mean():
    samples = Samples.of([[1, 1, 5], [4, 6, 5], [14, 5, 5], [-3, 5, 5]], [1, 5, 7, 9]).distinct()
    grid = Grid(0, 10, (2, 1, 1))
    for average, first in ((False, 5), (True, 3)):
        moved = samples.moved_to_cells(grid, average)
        assert sgs(moved, grid).draw(0, 1).tolist() == [first, 7]
        assert [-3, 5, 5] in moved.points.tolist()


def test_samples_must_leave_room_for_nodes():
    grid = Grid(0, 1, (9, 9, 4))
    with pytest.raises(InputError, match="Raise Max Neighbors"):
        sgs(samples_for(sgs, grid), grid, sequencing=Sequencing(Search(max_neighbors=8), 8))
