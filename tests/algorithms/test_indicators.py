import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.classification import keeping_proportions, most_probable
from gossan.algorithms.kriging.indicators import (
    category_probabilities,
    class_means,
    exceedance_probabilities,
    expected_values,
)


def walked(probabilities, quotas):
    """Grant every pair of a location and a category in turn, from the likeliest down."""
    labels, left = np.full(len(probabilities), -1), list(quotas)
    for cell, label in sorted(np.ndindex(probabilities.shape), key=lambda at: -probabilities[at]):
        if labels[cell] < 0 and left[label]:
            labels[cell] = label
            left[label] -= 1
    return labels


@given(st.integers(0, 10_000), st.integers(1, 60), st.integers(2, 5))
def test_classification_equals_the_plain_walk_and_meets_its_quotas(seed, cells, categories):
    random = np.random.default_rng(seed)
    probabilities = random.multinomial(6, random.dirichlet(np.ones(categories)), cells) / 6
    labels = keeping_proportions(probabilities)
    counts = np.bincount(labels, minlength=categories)
    assert np.abs(counts - probabilities.sum(axis=0)).max() < 1
    np.testing.assert_array_equal(labels, walked(probabilities, counts))


def test_rare_category_gets_its_share_and_gaps_stay_missing():
    first = np.array([0.7, 0.6, np.nan, 0.55, 0.15])
    probabilities = np.column_stack([first, 1 - first])
    assert most_probable(probabilities).tolist() == [0, 0, -1, 0, 1]
    assert keeping_proportions(probabilities).tolist() == [0, 0, -1, 1, 1]
    assert keeping_proportions(probabilities, [25, 75]).tolist() == [0, 1, -1, 1, 1]
    assert keeping_proportions(np.eye(3)[[2, 0, 0, 1]]).tolist() == [2, 0, 0, 1]
    with pytest.raises(InputError, match="2 categories need as many"):
        keeping_proportions(probabilities, [1, 2, 3])


@given(st.integers(0, 10_000))
def test_corrections_give_probabilities_and_leave_those_alone(seed):
    kriged = np.random.default_rng(seed).uniform(-0.3, 1.3, (20, 6))
    kriged[:, 0] = np.abs(kriged[:, 0])
    above, shares = exceedance_probabilities(kriged), category_probabilities(kriged)
    assert (np.diff(above, axis=1, prepend=1, append=0) <= 0).all()
    assert shares.min() >= 0
    assert shares.sum(axis=1) == pytest.approx(1)
    assert exceedance_probabilities(above) == pytest.approx(above)
    assert category_probabilities(shares) == pytest.approx(shares)


def test_e_type_weighs_the_means_of_the_classes():
    means = class_means(np.array([0, 1, 5, 9, np.nan]), np.array([1, 3, 1, 1, 0]), np.array([1, 4]))
    assert means.tolist() == [0.75, 2.5, 7]
    assert expected_values(np.array([[0.5, 0.2]]), means) == pytest.approx([0.375 + 0.75 + 1.4])
