import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.categories import Categories
from gossan.algorithms.ensembles.frequencies import Frequencies, category_volumes
from gossan.algorithms.ensembles.moments import Moments
from gossan.algorithms.ensembles.quantiles import FiledQuantiles, Quantiles

LEVELS = (0, 10, 50, 90, 100)


def grades(count, size=400):
    """Skewed values with gaps, ties, an empty location and a constant one."""
    random = np.random.default_rng(1)
    values = random.lognormal(size=(count, size))
    values[:, 100:200] = values[:, 100:200].round()
    values[random.random(values.shape) < 0.1] = np.nan
    values[:, 0], values[:, 1] = np.nan, 0.1
    values[: count // 2, 2] = np.nan
    return values


def numpys(function, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*arguments, axis=0)


def percentiles(values, kept):
    quantiles = Quantiles(values.shape[1], len(values), kept)
    for each in values:
        quantiles.add(each)
    return quantiles.at(LEVELS)


def test_moments_are_numpys_even_far_from_zero():
    values, moments = grades(30) + 7.75e6, Moments(400)
    for each in values:
        moments.add(each)
    assert_allclose(moments.mean, numpys(np.nanmean, values), rtol=1e-14)
    assert_allclose(moments.std, numpys(np.nanstd, values), atol=1e-8)
    assert moments.cv[1] == 0


@pytest.mark.parametrize("count", [1, 2, 30])
def test_percentiles_are_exact_when_all_values_are_kept(count):
    values = grades(count)
    results, error = percentiles(values, count)
    assert_allclose(results, numpys(np.nanpercentile, values, LEVELS), rtol=1e-7)
    assert np.nanmax(error) == 0
    assert results[2][1] == 0.1


def test_percentiles_from_a_file_are_exact(tmp_path):
    values = grades(300, size=4000)  # enough to be read back in several parts
    with (tmp_path / "values").open("w+b") as file:
        quantiles = FiledQuantiles(values.shape[1], file)
        for each in values:
            quantiles.add(each)
        results = quantiles.at(LEVELS)[0]
    assert_allclose(results, numpys(np.nanpercentile, values, LEVELS), rtol=1e-7)
    assert results[2][1] == 0.1


@pytest.mark.parametrize("order", [np.array, lambda values: np.sort(values, axis=0)])
def test_the_stated_error_bounds_the_true_one_in_any_order(order):
    values = order(grades(300))
    results, error = percentiles(values, 24)
    exact = numpys(np.nanpercentile, values, LEVELS)
    assert_array_equal(np.isnan(results), np.isnan(exact))
    assert (np.abs(results - exact)[:, 1:] <= error[1:] + 1e-5).all()


def test_approximate_percentiles_err_less_than_the_draw_of_realizations():
    values = np.random.default_rng(2).normal(size=(200, 2000))
    exact = np.percentile(values, LEVELS, axis=0)
    errors = np.sqrt(np.mean((percentiles(values, 24)[0] - exact) ** 2, axis=1))
    assert (errors[1:4] < exact.std(axis=1)[1:4]).all()


def test_categories_are_matched_by_name_and_gaps_count_for_nothing():
    frequencies = Frequencies(4, 4)
    for rocks in ("b,c,,b", "b,c,,b", "a,c,,b", "c,,,b"):
        frequencies.add(Categories.of(rocks.split(",")), np.array([True, True, True, False]))
    summary = frequencies.summary()
    assert summary.mode.spelled().tolist() == ["b", "c", "", ""]
    assert_allclose(np.transpose(summary.probabilities)[:2], [[0.25, 0.5, 0.25], [0, 0, 1]])
    assert_allclose(summary.entropy, [1.0397, 0, np.nan, np.nan], atol=5e-5)
    assert summary.count.tolist() == [4, 3, 0, 0]


def test_counts_do_not_overflow():
    frequencies = Frequencies(1, 300)
    for step in range(300):
        frequencies.add(Categories.of([7 if step < 270 else 3]))
    summary = frequencies.summary()
    assert summary.mode.coded() == 7
    assert_array_equal(summary.probabilities, [[0.1], [0.9]])


def test_volumes_leave_out_masked_and_unclassified_cells():
    rocks, mask = Categories.of(["a", "b", "", "a", "a"]), np.arange(5) < 4
    assert category_volumes(rocks, 2.0, mask) == {"a": 4, "b": 2}
    assert category_volumes(rocks, np.arange(1.0, 6.0), mask) == {"a": 5, "b": 2}
