"""The workflows, as plain functions on samples."""

import numpy as np
import pytest

from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.estimation import KrigingPlan, estimate_grades
from gossan.algorithms.workflows.gaussian_simulation import simulate_grades
from gossan.algorithms.workflows.variogram_sources import Variograms

MAP = Grid((0, 0, -0.5), (5, 5, 1), (80, 40, 1))
SHORT = Variograms.always(parse_variogram("spherical(8)"))


@pytest.fixture
def samples():
    """Grades of 1 in the west and 10 in the east, and a cluster at 5 in one western corner."""
    random = np.random.default_rng(0)
    plan = np.vstack(
        [np.array(list(np.ndindex(20, 10))) * 20.0 + 10, random.uniform(0, 20, (100, 2))]
    )
    east = plan[:, 0] > 200
    grade = np.where(plan.max(axis=1) < 20, 5.0, np.where(east, 10.0, 1.0))
    return Samples.of(
        plan, grade * random.lognormal(0, 0.1, 300), domains=np.where(east, "east", "west")
    )


def test_each_domain_is_simulated_from_its_own_declustered_samples(samples):
    east = MAP.centers()[:, 0] > 200
    draw = simulate_grades(samples, MAP, Categories.of(np.where(east, "East", "west")), SHORT)
    grades = np.array([draw(realization, 7) for realization in range(4)])
    assert grades[:, east].mean() == pytest.approx(10, rel=0.05)
    assert 1 < grades[:, ~east].mean() < 1.4  # the plain mean is 3
    np.testing.assert_array_equal(draw(2, 7), grades[2])


def test_simple_kriging_returns_to_each_domains_declustered_mean(samples):
    domains = ["east", "west"]
    found = estimate_grades(
        samples, [[300, 100], [100, 100]], KrigingPlan("Simple", SHORT), domains
    )
    assert found.values[0] == pytest.approx(10, rel=0.05)
    assert 1 < found.values[1] < 1.4


def test_domains_match_by_name_and_are_not_dropped_in_silence(samples):
    plan = KrigingPlan("Simple", SHORT)
    assert estimate_grades(samples, [[300, 100]], plan, ["west"]).values[0] < 1.4
    with pytest.warns(GossanWarning, match="domains are not used"):
        estimate_grades(samples, [[300, 100]], plan)


def test_models_are_given_by_domain_in_any_case_and_a_domain_without_samples_is_named(samples):
    places, plan = [[300, 100], [0, 0]], KrigingPlan(variograms={"EAST": "spherical(8)"})
    with pytest.warns(GossanWarning, match="have no samples: north"):
        found = estimate_grades(samples, places, plan, ["east", "north"]).values
    stated = estimate_grades(samples, places, KrigingPlan(variograms=SHORT), ["east"] * 2).values
    np.testing.assert_array_equal(found, [stated[0], np.nan])


def test_domains_that_no_sample_has_are_refused(samples):
    with pytest.raises(InputError, match="north"):
        simulate_grades(samples, MAP, Categories.of(["north"] * MAP.size))
    with pytest.raises(InputError, match="2 domains for 3 points"):
        Samples.of(np.eye(3), [1, 2, 3], domains=["a", "b"])


def test_samples_remember_their_rows():
    samples = Samples.of([[0, 0], [5, 0], [9, 0], [5, 0]], [np.nan, 1, 2, 4], holes=list("abcd"))
    with pytest.warns(GossanWarning, match="coincide"):
        distinct = samples.take(np.arange(1, 4)).distinct()
    assert (distinct.rows.tolist(), distinct.values.tolist(), distinct.holes.tolist()) == (
        [1, 2],
        [2.5, 2],
        [1, 2],
    )


def test_bands_of_a_panel_hold_beyond_the_holes_where_the_grade_has_a_long_scale():
    plan = np.array(list(np.ndindex(16, 10))) * 25.0
    points, known = np.c_[plan, np.zeros(160)], plan[:, 0] < 250
    truth = parse_variogram("0.2 nugget + 0.3 spherical(60) + 0.5 spherical(700)")
    root, random = (
        np.linalg.cholesky(truth.covariance(points[:, None] - points)),
        np.random.default_rng(1),
    )
    held = {"fitted": [], "stated": []}
    for seed in range(70):
        grades = np.exp(0.5 * root @ random.standard_normal(160))
        samples = Samples(points[known], grades[known])
        stated = Variograms.always(parse_variogram("0.3 nugget + 0.7 spherical(70)"))
        for name, variograms in (("fitted", Variograms()), ("stated", stated)):
            draw = simulate_grades(samples, points[~known], None, variograms)
            below = sum(draw(k, seed).mean() < grades[~known].mean() for k in range(9))
            held[name].append(1 <= below <= 8)  # which eight of ten ranks do
    assert np.mean(held["stated"]) < 0.5 < 0.6 <= np.mean(held["fitted"]) <= 0.96
