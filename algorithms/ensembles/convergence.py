"""How the statistics of one figure per realization settle as realizations are added."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.ensembles.bands import bands
from gossan.algorithms.ensembles.moments import ratio

_MOST_ROWS = 500
TOLERANCE, WINDOW = 0.05, 5


def running_variance(figures: Floats) -> Floats:
    """Return the variance of the first one, the first two and so on, with n - 1 degrees."""
    counts, offsets = np.arange(1, len(figures) + 1), figures - figures[0]
    squares = np.cumsum(offsets**2) - np.cumsum(offsets) ** 2 / counts
    return ratio(np.maximum(squares, 0.0), counts - 1)


def running_statistics(figures: Floats) -> dict[str, Array]:
    """Return statistics of the first n figures, for at most 500 values of n."""
    counts = np.unique(np.linspace(1, len(figures), _MOST_ROWS).round().astype(np.int64))
    variance = running_variance(figures)[counts - 1]
    spreads = [bands(figures[:count]) for count in counts]
    return {
        "realizations": counts,
        "value": figures[counts - 1],
        "mean": np.cumsum(figures)[counts - 1] / counts,
        **{name: np.array([each[name] for each in spreads]) for name in spreads[0]},
        "variance": variance,
        "standard_error": np.sqrt(variance / counts),
    }


def settled_after(figures: Floats) -> int | None:
    """Return the number from which on five more realizations change the variance by under 5%."""
    variance = running_variance(figures)
    steady = np.abs(variance[WINDOW:] - variance[:-WINDOW]) <= TOLERANCE * variance[WINDOW:]
    if not len(steady) or not steady[-1]:
        return None
    return int(np.flatnonzero(~steady)[-1]) + WINDOW + 2
