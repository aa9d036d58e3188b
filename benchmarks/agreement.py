"""Checks that Gossan and a peer did the same job. Each returns what it found."""

from __future__ import annotations

from typing import Any

import jobs
import numpy as np


def same_values(ours: Any, theirs: Any) -> str:
    """Compare kriged values and variances, or variograms, one by one."""
    matching = np.isclose(ours, theirs, rtol=0, atol=1e-6, equal_nan=True).mean()
    # The rest are cells whose last neighbours are equally far, and lags at a bin's very edge.
    return _verdict(matching > 0.999, f"{matching:.2%} of values within 1e-6")


def same_variograms(ours: Any, theirs: Any) -> str:
    """Compare the variograms that both programs have."""
    gap = np.abs(ours[: len(theirs)] - theirs).max()
    return _verdict(gap < 1e-6, f"largest difference {gap:.0e}")


def same_statistics(ours: Any, theirs: Any, row: int = 100) -> str:
    """Compare realizations by their mean, spread, and variogram at five cells along x."""

    def statistics(values: Any) -> Any:
        rows = values.reshape(jobs.REALIZATIONS, -1, row)
        gamma = np.nanmean(np.square(rows[..., 5:] - rows[..., :-5])) / 2
        return np.array([np.nanmean(rows), np.nanstd(rows), np.sqrt(gamma)])

    first, second = statistics(ours), statistics(theirs)
    pairs = (f"{name} {a:.2f}/{b:.2f}" for name, a, b in zip(("mean", "sd", "√γ"), first, second))  # noqa: RUF001
    return _verdict(np.abs(first - second).max() < 0.2 * second[1], ", ".join(pairs))


def _verdict(agrees: bool, finding: str) -> str:
    return finding if agrees else f"DISAGREE: {finding}"
