import numpy as np
import pytest

from gossan.algorithms.kriging.inequalities import PositiveNormal


def test_draws_agree_with_rejection_sampling():
    random, places, signs = np.random.default_rng(1), np.arange(6.0), np.array([1, 1, 1, -1, -1, 1])
    covariance = np.exp(-((places[:, None] - places) ** 2) / 6) * np.outer(signs, signs)
    root = np.linalg.cholesky(covariance)
    every = 0.3 * signs + random.standard_normal((400_000, 6)) @ root.T
    kept = every[(every > 0).all(axis=1)]
    positive = PositiveNormal(0.3 * signs, root)
    drawn = np.array([positive.draw(random) for _ in range(3000)])
    assert drawn.min() > 0
    assert drawn.mean(axis=0) == pytest.approx(kept.mean(axis=0), abs=0.05)
    assert drawn.std(axis=0) == pytest.approx(kept.std(axis=0), rel=0.2)
    assert np.exp(positive.data.log_probability) == pytest.approx(len(kept) / len(every), rel=0.08)
