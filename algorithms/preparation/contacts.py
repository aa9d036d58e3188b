"""Contact analysis: whether grade steps or fades across the boundary between two domains."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.preparation.weights import usable_weights

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class Profile:
    """The samples in each bin of distance, from far inside the first domain to the second."""

    distances: Floats
    means: Floats
    counts: Integers


def contact_distances(
    points: Floats, first: Booleans, second: Booleans, holes: Integers | None = None
) -> Floats:
    """Return each sample's distance to the nearest contact: negative in the first domain.

    A contact lies midway between two samples, one of each domain, that have no sample of any
    domain between them. With `holes`, only contacts in a sample's own hole count. Samples of
    neither domain, or with no contact, get NaN.
    """
    local = LocalOrigin.of(points).shift(points)
    reach = float(np.linalg.norm(np.ptp(local, axis=0))) + 1.0
    if holes is not None:
        local = np.column_stack([local, 4.0 * reach * holes])
    everything, found = cKDTree(local), []
    for here, there in ((local[first], local[second]), (local[second], local[first])):
        gaps, nearest = cKDTree(there).query(here, distance_upper_bound=reach)
        paired = np.isfinite(gaps)
        middles = (here[paired] + there[nearest[paired]]) / 2
        found.append(middles[everything.query(middles)[0] >= gaps[paired] / 2 * (1 - _ROUNDING)])
    if not len(contacts := np.vstack(found)):
        where = "anywhere" if holes is None else "in any hole"
        raise InputError(f"The two domains do not touch {where}. Choose two that do.")
    distances = cKDTree(contacts).query(local, distance_upper_bound=reach)[0]
    return np.where(np.isfinite(distances), distances, np.nan) * np.select(
        [first, second], [-1.0, 1.0], np.nan
    )


def contact_profile(
    distances: Floats, values: Floats, weights: Floats | None, width: float, count: int
) -> Profile:
    """Return the weighted mean in each of `count` bins on either side of the contact."""
    weights = usable_weights(values, weights)
    used = (np.abs(distances) <= width * (count + _ROUNDING)) & (weights > 0)
    distances, values, weights = distances[used], values[used], weights[used]
    steps = np.clip(np.abs(distances) / width - _ROUNDING, 0, count - 1).astype(np.int64)
    bins = np.where(np.signbit(distances), count - 1 - steps, count + steps)
    counts, totals = (np.bincount(bins, each, 2 * count) for each in (None, weights))
    totals = np.where(counts > 0, totals, np.nan)
    middles = width * (np.arange(-count, count) + 0.5)
    return Profile(middles, np.bincount(bins, weights * values, 2 * count) / totals, counts)
