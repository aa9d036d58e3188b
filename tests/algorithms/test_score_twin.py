"""The twin against the lognormal case, where C = exp(s² r) - 1 in closed form."""

import numpy as np
import pytest
from scipy.special import ndtri

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.preparation.anamorphosis import Anamorphosis
from gossan.algorithms.variography.draft import draft_cells, parse_draft
from gossan.algorithms.variography.score_twin import score_twin

SCORES = ndtri((np.arange(50_000) + 0.5) / 50_000)
MODEL = parse_variogram(
    "0.6 nugget + 0.5 sph(60, 40, 10; 30, -20, 5) + 0.9 exp(300, 200, 50; 30, -20, 5)"
)


def test_a_lognormal_has_its_known_coefficients():
    found = Anamorphosis.of(np.exp(0.8 * SCORES - 0.32)).coefficients[:4]
    np.testing.assert_allclose(found, [1, 0.8, 0.64 / 2**0.5, 0.512 / 6**0.5], atol=4e-3)


def test_the_twin_of_a_lognormal_grade_gives_back_the_grades_model():
    twin = score_twin(MODEL, np.exp(SCORES))
    lags = np.linspace(1, 300, 40)[:, None, None] * MODEL.anisotropy.axes
    implied = np.expm1(twin.covariance(lags)) / np.expm1(1)
    np.testing.assert_allclose(implied, MODEL.covariance(lags) / MODEL.sill, atol=0.02)
    assert twin.sill == pytest.approx(1)
    assert twin.nugget == pytest.approx(1 - np.log1p(0.7 * np.expm1(1)), abs=0.005)
    assert twin.anisotropy.angles == MODEL.anisotropy.angles


def test_a_normal_grade_is_its_own_twin():
    lags = np.linspace(1, 300, 40)[:, None, None] * MODEL.anisotropy.axes
    twin = score_twin(MODEL, 5 + 2 * SCORES)
    np.testing.assert_allclose(twin.gamma(lags), MODEL.gamma(lags) / MODEL.sill, atol=1e-3)


def test_a_table_holds_its_model_and_a_copied_row_is_left_to_fit():
    cells = draft_cells(MODEL)
    assert parse_draft(cells).model == MODEL
    first, copied, copy = parse_draft(cells + cells[-8:]).structures
    assert first.complete
    assert (copied.sill, copied.ranges) == (None, (300, 200, 50))
    assert (copy.sill, copy.ranges, copy.angles) == (None, (None,) * 3, (30, -20, 5))
