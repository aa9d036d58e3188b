"""What the calibrated method learns, and that its probabilities come true."""

import csv
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.special import expit

from gossan.algorithms.domains.calibration.calibrated import Calibrated
from gossan.algorithms.domains.calibration.curve import Curve
from gossan.algorithms.domains.calibration.distance_scores import DistanceScores
from gossan.algorithms.domains.calibration.field_range import variance_ratios
from gossan.algorithms.domains.calibration.model_selection import ModelSelection
from gossan.algorithms.domains.common.boundaries import Boundary
from gossan.algorithms.domains.common.distances import Metric
from gossan.algorithms.domains.common.hierarchy import Split
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.validation import Forecasts
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from support.public_data import public
from support.rock_cases import drilled, vertical_holes, wavy_beds


def chances(method, points):
    return method.boundaries(Region.of(points)).probabilities().T


def test_scores_of_a_worked_case():
    given = np.array([[0.75, 0.25], [0.75, 0.25], [0.0, 1.0], [0.0, 0.0]])
    forecasts = Forecasts(given, np.array([0, 1, 0, 0]))
    assert forecasts.brier == pytest.approx((0.125 + 1.125 + 2 + 1) / 4)
    assert (forecasts.accuracy, forecasts.surprise) == (0.25, 0.5)
    assert forecasts.calibration == pytest.approx((0.5 + 1 + 0) / 4)


def test_no_fold_sees_its_own_holes():
    samples = drilled(count=3)

    def predict(kept, points):
        assert not set(map(tuple, points[:, :2])) & set(map(tuple, kept.points[:, :2]))
        return np.tile([0.5, 0.25, 0.25], (len(points), 1))

    assert (Forecasts.withholding(samples, 4, predict).chances.sum(axis=1) == 1).all()


def test_hiding_a_hole_equals_never_drilling_it():
    samples, metric = drilled(), Metric(Ellipsoid((2, 2, 1)))
    # Sparse enough for every sample of a hole to be a delegate, whatever the spacing comes to.
    samples = samples.take((samples.holes < 6) & (np.arange(len(samples.holes)) % 10 == 5))
    hidden = samples.holes == 2
    points, rest = samples.points[hidden], samples.take(~hidden)
    with_it, without_it = (DistanceScores(each, each.are([0]), metric) for each in (samples, rest))
    kriged = with_it.at(points, samples.groups[hidden])[:, 3]
    assert kriged == pytest.approx(without_it.at(points)[:, 3], abs=3)
    assert np.abs(kriged - with_it.at(points)[:, 3]).max() > 10


def test_a_hole_is_hidden_from_a_split_that_numbers_its_holes_otherwise():
    samples = drilled(count=3)
    chosen = (samples.holes != 1) & (samples.labels > 0)
    firsts = np.searchsorted(samples.holes, np.arange(9))
    assert samples.groups_within(chosen, firsts).tolist() == [0, -1, 1, 2, 3, 4, 5, 6, 7]


def test_the_curve_is_recovered():
    random = np.random.default_rng(0)
    margin, accord = random.normal(size=(2, 40_000))
    variance = random.uniform(0, 2, len(margin))
    odds = -np.minimum(variance, 1) + 0.7 * margin + 2 * accord + 0.5 * np.maximum(variance - 1, 0)
    scores, inside = np.c_[margin, accord, variance], random.random(len(odds)) < expit(odds)
    curve = Curve.fitted(scores, inside, np.ones(len(scores)))
    assert astuple(curve) == pytest.approx((-1, 0.7, 2, 0.5, 1, 0), abs=0.1)


@pytest.mark.parametrize("weight", [0.1, 0.6])
def test_the_weight_of_a_second_probability_is_recovered(weight):
    random = np.random.default_rng(0)
    margin, other = random.normal(size=20_000), random.random(20_000)
    inside = random.random(20_000) < (1 - weight) * expit(2 * margin) + weight * other
    scores, ones = np.c_[margin, 0 * margin, np.ones(20_000)], np.ones(20_000)
    curve = Curve(0, 2, 0, 0, 1).pooled(scores, np.tile(other, (2, 1)), inside, ones)
    assert curve.pooling == pytest.approx(weight, abs=0.04)


def test_far_from_the_holes_whole_regions_change_and_probabilities_still_come_true():
    samples = drilled(lambda points: np.sin(points[:, 0] / 70) + np.sin(points[:, 1] / 90) > 0, 9)
    far = Grid((2000, 0, 90), (40, 40, 20), (25, 25, 1))
    boundaries = Calibrated.learned(samples).boundaries(Region.of(far))
    local = replace(
        boundaries, members=[replace(each, long_scale=None) for each in boundaries.members]
    )
    shares, local_shares = (
        np.array([each.draw(1, k).labels.mean() for k in range(300)])
        for each in (boundaries, local)
    )
    assert shares.mean() == pytest.approx(boundaries.probabilities()[1].mean(), abs=0.05)
    assert shares.std() > 1.5 * local_shares.std()


@pytest.mark.parametrize("dip", [0, 12, 65])
def test_thin_beds_are_found_between_holes_far_apart(dip):
    normal = np.array([0.6, 0.8, 0]) * np.sin(np.radians(dip)) + (0, 0, np.cos(np.radians(dip)))
    beds = np.random.default_rng(3).integers(0, 2, 999)

    def geology(points):
        return beds[(points @ normal / 12).astype(int)]

    samples = drilled(geology, 6, spacing=150 if dip < 45 else 50, step=4)
    method = Calibrated.learned(samples)
    shape = method.contacts[0].anisotropy.metric.ellipsoid
    assert abs(shape.axes[2] @ normal) > np.cos(np.radians(3))
    between = np.random.default_rng(0).uniform(
        *np.quantile(samples.points, (0.2, 0.8), 0), (900, 3)
    )
    assert Forecasts(chances(method, between), geology(between)).accuracy > 0.85


def test_a_cover_follows_the_ground_and_comes_off_first():
    def ground(points):
        return 60 * np.sin(points[:, 0] / 200) + 40 * np.cos(points[:, 1] / 170)

    points, holes = vertical_holes(7)
    depths = 200 - points[:, 2]
    points[:, 2] = ground(points) - depths
    rocks = np.where(depths < 15, 2, np.sin(points @ (0.012, 0.004, 0.006)) > 0)
    first = Calibrated.learned(RockSamples.of(points, rocks, holes)).contacts[0]
    assert (first.split.inside, first.anisotropy.follows) == ((2,), "tops of the holes")


def test_probabilities_come_true_between_the_holes_and_anywhere_on_earth():
    samples, shift = drilled(count=6), np.array([445_000.0, 7_750_000.0, 2_000.0])
    points = np.random.default_rng(0).uniform(0, (600, 600, 200), (3_000, 3))
    forecasts = Forecasts(chances(Calibrated.learned(samples), points), wavy_beds(points))
    assert forecasts.calibration < 0.03 and forecasts.surprise < 0.005
    far = Calibrated.learned(replace(samples, points=samples.points + shift))
    assert chances(far, points + shift) == pytest.approx(forecasts.chances, abs=1e-3)


def test_the_coarse_evaluation_is_close_to_the_exact_one():
    samples, region = drilled(), Region.of(Grid(0, (9, 9, 6), (56, 55, 33)))
    method = Calibrated.learned(samples, trials=ModelSelection(samples, Ellipsoid((2, 2, 1))))
    coarse, exact = (method.boundaries(region, each).probabilities() for each in (True, False))
    errors = np.abs(coarse - exact).max(axis=0)
    assert 0 < errors.mean() < 0.003
    assert np.quantile(errors, 0.999) < 0.06


@pytest.mark.parametrize(("lasting", "expected"), [(1e-3, 1 / 40), (1e9, 1.0)])
def test_errors_that_last_a_whole_hole_are_those_of_an_endless_field(lasting, expected):
    points, holes = vertical_holes(12)
    rocks = np.random.default_rng(0).permutation(144)[holes] % 2
    samples, rows = RockSamples.of(points, rocks, holes), np.arange(len(points))
    even_odds = Boundary(Split((0,), (1,)), np.zeros(len(rows)), Ellipsoid(lasting))
    assert 1 / variance_ratios(samples, rows, [even_odds])[0] == pytest.approx(expected, rel=0.02)


def test_a_bed_of_even_thickness_gets_a_shorter_field_than_one_that_comes_and_goes():
    points, holes = vertical_holes(8)
    draw = np.random.default_rng(0).uniform(-1, 1, 64)[holes]

    def field_range(inside):
        samples = RockSamples.of(points, inside, holes)
        (contact,) = Calibrated.learned(
            samples, trials=ModelSelection(samples, Ellipsoid())
        ).contacts
        return contact.field_ranges.ranges[0] / contact.reach.ranges[0]

    displaced = np.abs(points[:, 2] - 100 - 25 * draw) < 20
    swelling = np.abs(points[:, 2] - 100) < 20 + 25 * draw
    assert field_range(displaced) < 0.75 * field_range(swelling)


def awkward_samples():
    random = np.random.default_rng(0)
    points, holes = vertical_holes(4, step=10)
    nine = np.digitize(points[:, 2] + points[:, 0] / 9, np.arange(40, 210, 30))
    nine[[17, 200, 201]] = 7, 8, 8
    plan = random.uniform(0, 99, (150, 2))
    section = points[:80] * (0, 1, 1)
    return {
        "two samples": ([[0, 0], [9, 0]], [0, 1], None),
        "one hole": (points[:20], wavy_beds(points[:20]), holes[:20]),
        "two holes": (points[:40], wavy_beds(points[:40]), holes[:40]),
        "a rock to a hole": (points, holes % 3, holes),
        "nine rocks, some in one sample": (points, nine, None),
        "a plan": (plan, np.digitize(plan @ (1, 0.4), (50, 80)), None),
        "a section": (section, wavy_beds(section), None),
        "noise": (points, random.integers(0, 3, len(points)), holes),
    }


@pytest.mark.parametrize("case", awkward_samples())
def test_awkward_samples_are_honored(case):
    samples = RockSamples.of(*awkward_samples()[case])
    method = Calibrated.learned(samples)
    at_samples = method.boundaries(Region.of(samples.points))
    assert np.array_equal(at_samples.draw(1, 0).labels, samples.labels)
    assert not at_samples.zone.any()
    assert chances(method, samples.points + 31).sum(axis=1) == pytest.approx(1, abs=1e-5)


def test_a_fold_of_wolfpass_beats_the_published_method_by_far():
    with public("points/wolfpass.csv").open() as file:
        holes, *coordinates, rocks = np.array(list(csv.reader(file))[1:]).T
    samples = RockSamples.of(np.array(coordinates, float).T, rocks, holes)
    withheld = samples.folds(5) == 0
    method = Calibrated.learned(samples.take(~withheld))
    forecasts = Forecasts(chances(method, samples.points[withheld]), samples.labels[withheld])
    assert forecasts.brier < 0.436 and forecasts.surprise < 0.02
