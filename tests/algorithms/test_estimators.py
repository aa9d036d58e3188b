from dataclasses import replace

import numpy as np
import pytest

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.by_domain import Domains, estimate_by_domain
from gossan.algorithms.kriging.estimate import estimate, krige
from gossan.algorithms.kriging.estimators import InverseDistance, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.kriging.validation import Validation, cross_validate
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from support import plain_kriging

RANDOM = np.random.default_rng(7)
POINTS, TARGETS = RANDOM.uniform(0, 100, (90, 3)).round(2), RANDOM.uniform(0, 100, (30, 3)).round(2)
VALUES, HOLES = RANDOM.lognormal(size=90), np.arange(90) // 6
SAMPLES = Samples.of(POINTS, VALUES, HOLES)
MODEL = parse_variogram("0.2 nugget + 1.3 spherical(90, 60, 30; 40, -25, 15)")
NEAR = Neighborhood(Search(MODEL.anisotropy, max_neighbors=12))
ALL = Neighborhood(Search(max_neighbors=90))
BLOCK = Grid(0, (10, 8, 4), 1).discretization((3, 3, 2))
KRIGING = LocalKriging(NEAR, MODEL)


@pytest.mark.parametrize("estimator", [KRIGING, replace(KRIGING, mean=1.0), InverseDistance(NEAR)])
def test_samples_are_honoured_and_utm_coordinates_change_nothing(estimator):
    utm, targets = np.array([452_317.25, 7_750_123.5, 1_200]), np.vstack([POINTS, TARGETS])
    here = estimate(estimator, SAMPLES, targets)
    there = estimate(estimator, replace(SAMPLES, points=POINTS + utm), targets + utm)
    assert here.values[:90] == pytest.approx(VALUES)
    assert not (here.variance[:90] > 1e-10).any()
    np.testing.assert_array_equal(there.values, here.values)


def test_scaling_the_sill_scales_only_the_variance():
    one, other = (krige(POINTS, VALUES, TARGETS, MODEL.with_sill(sill)) for sill in (1, 1e7))
    assert other.values == pytest.approx(one.values)
    assert other.variance == pytest.approx(1e7 * one.variance)


def test_block_estimate_is_the_mean_of_its_point_estimates():
    kriging = LocalKriging(ALL, MODEL)
    block = estimate(replace(kriging, block=BLOCK), SAMPLES, TARGETS[:1])
    points = estimate(kriging, SAMPLES, TARGETS[0] + BLOCK)
    assert block.values[0] == pytest.approx(points.values.mean())
    assert block.variance[0] < points.variance.mean()


def test_coincident_samples_are_averaged_and_counted():
    points, values = np.vstack([POINTS, POINTS[:2]]), np.r_[VALUES + 1, VALUES[:2] - 1]
    values[2:90] -= 1
    with pytest.warns(GossanWarning, match="4 samples coincide at 2 places"):
        found = krige(points, values, TARGETS, MODEL)
    assert found.values == pytest.approx(krige(POINTS, VALUES, TARGETS, MODEL).values)


def test_gaussian_model_without_nugget_gives_no_wild_values():
    depths = np.arange(30) * 0.5
    points = np.array([(x, y, z) for x in (0, 30) for y in (0, 30) for z in depths])
    values = np.random.default_rng(1).uniform(0, 1, len(points))
    with pytest.warns(GossanWarning, match="nugget"):
        found = krige(points, values, Grid(-10, 5, (10, 10, 8)), parse_variogram("gaussian(60)"))
    assert -0.5 < found.values.min() < found.values.max() < 1.5


@pytest.mark.parametrize("span", [(1, 1, 0), (1, 0, 0)])
def test_planar_and_collinear_samples_krige_as_any_others(span):
    points = (POINTS[:20] * span @ np.linalg.qr(POINTS[:3])[0]).round(6)
    found = krige(points, VALUES[:20], TARGETS, MODEL)
    expected = [plain_kriging.weights(points, each, MODEL)[0] @ VALUES[:20] for each in TARGETS]
    assert found.values == pytest.approx(expected)


def test_diagnostics_follow_their_definitions():
    found = estimate(LocalKriging(ALL, MODEL, block=BLOCK), SAMPLES, TARGETS[:1], diagnostics=True)
    weights, variance, _ = plain_kriging.weights(POINTS, TARGETS[0], MODEL, block=BLOCK)
    to_block = plain_kriging.covariance(MODEL, POINTS, TARGETS[0] + BLOCK).mean(axis=1)
    among = plain_kriging.covariance(MODEL, POINTS, POINTS)
    of_block = plain_kriging.covariance(MODEL, BLOCK, BLOCK, nugget=False).mean()
    assert {name: column[0] for name, column in found.diagnostics.items()} == pytest.approx(
        {
            "slope": weights @ to_block / (weights @ among @ weights),
            "efficiency": 1 - variance / of_block,
            "negative_weights": weights[weights < 0].sum(),
            "samples": 90,
            "holes": 15,
            "distance": np.linalg.norm(POINTS - TARGETS[0], axis=1).mean(),
        }
    )


def test_each_location_takes_the_first_pass_that_has_enough_samples():
    searches = [
        Search(Ellipsoid(radius), True, most, least)
        for radius, most, least in ((18, 4, 3), (22, 8, 3), (23, 6, 2))
    ]
    passes = Neighborhood(searches[0], tuple(searches[1:]))
    found = estimate(LocalKriging(passes, MODEL), SAMPLES, TARGETS)
    expected, numbers = np.full(30, np.nan), np.zeros(30)
    for number, search in reversed(list(enumerate(searches, start=1))):
        alone = krige(POINTS, VALUES, TARGETS, MODEL, search).values
        expected[~np.isnan(alone)], numbers[~np.isnan(alone)] = alone[~np.isnan(alone)], number
    assert set(numbers) == {0, 1, 2, 3}
    np.testing.assert_allclose(found.values, expected)
    np.testing.assert_array_equal(found.diagnostics["pass"], numbers)


@pytest.mark.parametrize("power", [0, 1, 2.5, 400])
def test_inverse_distance_follows_the_search_ellipsoid(power):
    found = estimate(InverseDistance(NEAR, power), SAMPLES, TARGETS).values
    for target, value in zip(TARGETS, found):
        distances = MODEL.anisotropy.distance(POINTS - target)
        near = np.argsort(distances)[:12]
        weights = (distances[near] / distances.min()) ** -float(power)
        assert value == pytest.approx(np.average(VALUES[near], weights=weights))


def test_external_drift_reproduces_a_line_in_the_drift_and_skips_its_gaps():
    at_samples, at_targets = RANDOM.normal(size=90), np.r_[RANDOM.normal(size=29), np.nan]
    samples = Samples.of(POINTS, 3 - 2 * at_samples, secondary=at_samples)
    found = estimate(KRIGING, samples, TARGETS, secondary=at_targets)
    np.testing.assert_allclose(found.values, 3 - 2 * at_targets)
    with pytest.raises(InputError, match="both the samples and the target"):
        estimate(KRIGING, samples, TARGETS)


def test_collocated_cokriging_equals_the_full_system_of_the_markov_model():
    at_samples, at_targets = 50 - 4 * VALUES + RANDOM.normal(0, 5, 90), RANDOM.normal(45, 6, 30)
    kriging = LocalKriging(ALL, MODEL, VALUES.mean(), collocated=True)
    found = estimate(kriging, replace(SAMPLES, secondary=at_samples), TARGETS, secondary=at_targets)
    rho, unit = np.corrcoef(VALUES, at_samples)[0, 1], MODEL.with_sill(1)
    for index, target in enumerate(TARGETS[:4]):
        to_target = plain_kriging.covariance(unit, POINTS, target[None])
        among = plain_kriging.covariance(unit, POINTS, POINTS)
        among = np.block([[among, rho * to_target], [rho * to_target.T, 1]])
        weights, variance, _ = plain_kriging.solve(among, np.r_[to_target[:, 0], rho], 1)
        secondary = (at_targets[index] - at_samples.mean()) / at_samples.std() * VALUES.std()
        expected = VALUES.mean() + weights @ np.r_[VALUES - VALUES.mean(), secondary]
        assert found.values[index] == pytest.approx(expected)
        assert found.variance[index] == pytest.approx(variance * MODEL.sill)


def test_hard_boundaries_keep_domains_apart():
    domains = Domains((POINTS[:, 0] > 50).astype(int), np.r_[TARGETS[:28, 0] > 50, 2, -1])
    samples = replace(SAMPLES, values=np.where(domains.of_samples == 0, 7.0, VALUES))
    found = estimate_by_domain(dict.fromkeys(range(3), KRIGING), samples, TARGETS, domains).values
    alone = estimate(KRIGING, SAMPLES.take(domains.of_samples == 1), TARGETS).values
    expected = np.select([domains.of_target == 0, domains.of_target == 1], [7, alone], np.nan)
    np.testing.assert_allclose(found, expected)


def test_soft_boundaries_lend_nearby_samples_one_way_if_asked():
    line, labels = np.outer(np.arange(9.0), (0, 0, 1)), np.repeat([0, 1, 2], 3)
    soft = Domains(labels, labels, soft_distance=2)
    assert np.flatnonzero(soft.informing(1, line)).tolist() == [1, 2, 3, 4, 5, 6, 7]
    one_way = replace(soft, soft_contacts=[(1, 2)])
    assert np.flatnonzero(one_way.informing(1, line)).tolist() == [3, 4, 5, 6, 7]
    assert np.flatnonzero(one_way.informing(2, line)).tolist() == [6, 7, 8]


@pytest.mark.parametrize("estimator", [KRIGING, InverseDistance(NEAR)])
@pytest.mark.parametrize(("groups", "buffer"), [(None, 0), (HOLES, 0), (None, 25), (HOLES, 25)])
def test_cross_validation_equals_removing_the_samples(estimator, groups, buffer):
    found = cross_validate(estimator, SAMPLES, groups=groups, buffer=buffer)
    labels = np.arange(90) if groups is None else groups
    for row in range(0, 90, 11):
        kept = (labels != labels[row]) & (np.linalg.norm(POINTS - POINTS[row], axis=1) >= buffer)
        alone = estimate(estimator, SAMPLES.take(kept), POINTS[[row]])
        assert found.estimates[row] == pytest.approx(alone.values[0])


@pytest.mark.filterwarnings("ignore:.*coincide")
def test_cross_validation_withholds_a_twin_and_skips_missing_values():
    samples = Samples.of(np.vstack([POINTS, POINTS[3], TARGETS[0]]), np.r_[VALUES, 99, np.nan])
    found, plain = cross_validate(KRIGING, samples), cross_validate(KRIGING, SAMPLES)
    assert found.estimates[[3, 90]] == pytest.approx(plain.estimates[3])
    assert found.scores().count == 91


def test_scores_of_a_worked_case():
    actual, estimates = np.array([1.0, 2, 6, 9]), np.array([2.0, 2, 4, np.nan])
    scores = Validation(actual, estimates, np.array([1.0, 1, 2, 1])).scores()
    assert (scores.count, scores.mae, scores.median_absolute_error) == (3, 1, 1)
    assert (scores.mean_error, scores.rmse**2) == pytest.approx((-1 / 3, 5 / 3))
    assert (scores.slope, scores.variance_ratio) == pytest.approx((2.25, 1))
