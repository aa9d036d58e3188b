"""The trials of a reconciliation, and its scores against closed forms."""

import numpy as np
import pytest

from gossan.algorithms.errors import InputError
from gossan.algorithms.workflows.reconciliation import INFILL, STEP_OUT, Outcomes, trials_of
from support.rock_cases import vertical_holes


@pytest.mark.parametrize(("kind", "times"), [(INFILL, 2), (STEP_OUT, 1)])
def test_trials_withhold_whole_holes_and_each_as_often(kind, times):
    points, holes = vertical_holes(6)
    trials = trials_of(points, holes, kind, 1)
    assert not any(set(holes[each.known]) & set(holes[each.withheld]) for each in trials)
    assert (np.bincount(np.concatenate([each.withheld for each in trials])) == times).all()
    for each in trials if kind == STEP_OUT else ():
        assert np.ptp(points[each.withheld, :2], axis=0).prod() < 0.5 * 600**2


def test_too_few_holes_are_refused():
    with pytest.raises(InputError, match="There are 4 holes"):
        trials_of(*vertical_holes(2), INFILL, 1)


def test_scores_of_normal_forecasts():
    random = np.random.default_rng(0)
    truth, drawn = random.normal(size=4000), random.normal(size=(99, 4000))
    honest, narrow = Outcomes(truth, drawn), Outcomes(truth, drawn / 2)
    assert (honest.held, honest.beyond) == pytest.approx((0.8, 0.02), abs=0.015)
    assert honest.crps == pytest.approx(1 / np.sqrt(np.pi), rel=0.03)
    assert narrow.held == pytest.approx(0.478, abs=0.02)  # 2 Phi(1.2816 / 2) - 1
    assert narrow.crps > honest.crps
    assert Outcomes(np.zeros(5), np.zeros((9, 5))).held == pytest.approx(0.8)
