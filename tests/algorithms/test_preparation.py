import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.preparation.coding import merge_categories
from gossan.algorithms.preparation.contacts import contact_distances, contact_profile
from gossan.algorithms.preparation.declustering import declustered_means, declustering_weights
from gossan.algorithms.preparation.normal_scores import TIES, normal_scores
from gossan.algorithms.preparation.spacing import sample_spacing
from gossan.algorithms.preparation.statistics import (
    correlate,
    cumulative,
    describe,
    histogram,
    histogram_edges,
)
from gossan.algorithms.preparation.top_cut import cut_effects
from support.public_data import public

RANDOM = np.random.default_rng(3)
GRADES = RANDOM.lognormal(0, 1, 400).round(1)
REPEATS = RANDOM.integers(1, 5, 400)
PLACES = RANDOM.uniform(0, 100, (400, 2))
UTM = np.array([654_321.7, 7_750_000.3])


def test_declustering_reproduces_gslib():
    samples = np.loadtxt(public("gslib/cluster.dat"), skiprows=7)
    sizes, theirs = np.loadtxt(public("gslib/declus.sum"), skiprows=5).T
    ours = declustered_means(samples[:, :2], samples[:, 2], sizes, origins=5)
    assert_allclose(ours, theirs, atol=5.1e-4)  # the file has three decimals


def test_worked_declustering_examples():
    assert declustered_means([[0, 0], [1, 0], [0, 1], [15, 0]], [1, 1, 1, 5], [10], 1) == 3
    assert_allclose(declustering_weights(Grid(0, 10, (6, 5, 4)).centers(), 10), 1)


@pytest.mark.parametrize("counts", [(12, 9, 1), (8, 7, 300), (30, 1, 1)])
def test_spacing_is_that_of_the_pattern_whatever_the_infill(counts):
    pattern = Grid(0, (50, 50, 0.5), counts).centers()
    infill = Grid((100, 100 if counts[1] > 1 else 0, 0), (5, 50, 0.5), (10, 1, counts[2])).centers()
    assert sample_spacing(np.vstack([pattern, infill])) == pytest.approx(50, rel=0.25)


def test_automatic_cell_removes_clustering_and_leaves_fair_samples_unbiased():
    def grade(points):
        return 1 + 9 * np.exp(-((points - 50) ** 2).sum(axis=1) / 300)

    truth = grade(Grid(0, 1, (100, 100, 1)).centers()[:, :2]).mean()
    fair = Grid(0, 10, (10, 10, 1)).centers()[:, :2] + RANDOM.uniform(-3, 3, (100, 2))
    clustered = np.vstack([fair, RANDOM.uniform(35, 65, (150, 2))])
    assert grade(clustered).mean() > 2 * truth
    means = [np.average(grade(at), weights=declustering_weights(at)) for at in (fair, clustered)]
    assert means[0] == pytest.approx(truth, rel=0.05)
    assert means[1] == pytest.approx(truth, rel=0.15)
    assert_allclose(declustering_weights(clustered + UTM), declustering_weights(clustered))


def test_worked_normal_scores():
    assert_allclose(
        normal_scores([1, 2, 3, 4]).scores, [-1.1503, -0.3186, 0.3186, 1.1503], atol=5e-5
    )
    weighted = normal_scores([5, np.nan, 1], [3, np.nan, 1]).scores
    assert_allclose(special.ndtr(weighted), [0.625, np.nan, 0.125])


@pytest.mark.parametrize("ties", TIES)
def test_scores_keep_the_order_and_go_back_to_the_data(ties):
    result = normal_scores(GRADES, REPEATS - 1, ties=ties, points=PLACES)
    assert (np.diff(GRADES[np.argsort(result.scores)]) >= 0).all()
    assert len(set(result.scores)) == (len(set(GRADES)) if ties == "Shared" else len(GRADES))
    assert_allclose(result.table.back(result.scores), GRADES, rtol=1e-12)
    assert_allclose(result.table.back(result.table.forward(GRADES)), GRADES, rtol=1e-12)


def test_local_mean_ranks_a_tie_among_high_grades_above_one_among_low():
    points = np.c_[np.arange(40), np.zeros(40)]
    values = np.where(np.arange(40) % 20 == 10, 0.0, np.arange(40.0) + 1)
    for seed in range(8):
        scores = normal_scores(values, ties="Local Mean", points=points, seed=seed).scores
        assert scores[10] < scores[30]


def test_back_transform_is_linear_interpolation_in_the_table():
    table = normal_scores(GRADES, REPEATS).table
    scores = np.r_[RANDOM.normal(0, 2, 5000), table.scores, np.nan, np.inf, -np.inf]
    assert_allclose(table.back(scores), np.interp(scores, table.scores, table.values), rtol=1e-12)


def test_tails_are_linear_in_probability():
    table = normal_scores([2, 4, 6, 8], lowest=0, highest=20).table
    assert_allclose(
        table.back([-9, *special.ndtri([1 / 16, 15 / 16]), 9]), [0, 1, 14, 20], atol=0.01
    )
    with pytest.raises(InputError, match="must enclose the data"):
        normal_scores([2, 4], highest=3)


def test_whole_weights_are_repeated_samples():
    found, repeated = describe(GRADES, REPEATS), np.repeat(GRADES, REPEATS)
    expected = (repeated.mean(), repeated.var(), stats.skew(repeated), np.median(repeated))
    assert_allclose((found.mean, found.variance, found.skewness, found.median), expected)
    edges = histogram_edges(GRADES, 12, logarithmic=True)
    assert_allclose(
        histogram(GRADES, REPEATS, edges) * len(repeated), np.histogram(repeated, edges)[0]
    )
    assert_allclose(cumulative(GRADES, REPEATS, edges), (repeated <= edges[:, None]).mean(axis=1))


def test_correlations_agree_with_scipy_and_ranks_ignore_rising_transforms():
    other = (GRADES + RANDOM.normal(0, 1, 400)).round()
    found, repeated = correlate(GRADES, other, REPEATS), np.repeat([GRADES, other], REPEATS, axis=1)
    assert found.pearson == pytest.approx(stats.pearsonr(*repeated)[0])
    assert found.spearman == pytest.approx(stats.spearmanr(*repeated)[0])
    assert correlate(np.sqrt(GRADES), other**3, REPEATS).spearman == pytest.approx(found.spearman)


def test_cut_effects_are_those_of_cutting():
    found = cut_effects(np.r_[GRADES, np.nan], np.r_[REPEATS, 1], [0.5, 4.0, 1e3])
    for row, cut in enumerate([0.5, 4.0, 1e3]):
        capped = np.repeat(np.minimum(GRADES, cut), REPEATS)
        assert found.samples_cut[row] == np.sum(cut < GRADES)
        assert found.cv[row] == pytest.approx(capped.std() / capped.mean())
        assert found.metal_lost[row] == pytest.approx(100 * (1 - capped.sum() / (GRADES @ REPEATS)))


def test_merging_by_name_wildcard_and_code():
    rocks = Categories.of(["MS1", "MS2", "a,b", "shale", "", "core loss"])
    merged = merge_categories(rocks, [("ore", "MS?, 2"), ("", "core loss")], others="waste")
    assert merged.spelled().tolist() == ["ore", "ore", "ore", "waste", "", ""]
    with pytest.raises(InputError, match="'MS2' is in both"):
        merge_categories(rocks, [("ore", "MS*"), ("waste", "MS2")])


def test_contacts_need_the_two_domains_to_touch():
    rocks = np.array(list("AAABBCCAA" + "AAAAAAAAA"))
    points = np.c_[np.repeat([0, 30], 9), np.zeros(18), np.tile(np.arange(9) * 2.0, 2)]
    down = contact_distances(points, rocks == "A", rocks == "B", np.repeat([0, 1], 9))
    assert_array_equal(down, [-5, -3, -1, 1, 3, np.nan, np.nan, -9, -11, *[np.nan] * 9])
    profile = contact_profile(down, np.arange(18.0), None, 4.0, 2)
    assert_array_equal(profile.means, [0, 1.5, 3.5, np.nan])
    assert_array_equal(profile.counts, [1, 2, 2, 0])
    with pytest.raises(InputError, match="do not touch"):
        contact_distances(points[:7], rocks[:7] == "A", rocks[:7] == "C")


@pytest.mark.parametrize("slope", [0.0, 0.3])
@pytest.mark.parametrize("are_named", [False, True])
def test_the_ends_of_evenly_spaced_holes_get_no_more_weight(slope, are_named):
    points = Grid(0, (40, 40, 1.5), (9, 8, 120)).centers()
    grades, holes = np.where(points[:, 2] > 165, 6.0, 1.0), np.arange(len(points)) % 72
    points[:, 2] += slope * points[:, 0]
    weights = declustering_weights(points, holes=holes if are_named else None)
    assert np.average(grades, weights=weights) == pytest.approx(grades.mean(), rel=0.01)
