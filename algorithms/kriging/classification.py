"""From each category's probability, (n, categories), to one category at each location."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, Integers, complete_rows
from gossan.algorithms.categories import MISSING
from gossan.algorithms.errors import InputError


def most_probable(probabilities: Floats) -> Integers:
    """Return the label of the likeliest category, or `MISSING` where there are no probabilities."""
    return np.where(_known(probabilities), probabilities.argmax(axis=1), MISSING).astype(np.int32)


def keeping_proportions(probabilities: Floats, proportions: ArrayLike | None = None) -> Integers:
    """Return labels whose shares are the mean probabilities, or else `proportions`.

    Taking the likeliest category starves the rare ones. Here each has a quota, and pairs of a
    location and a category are granted from the likeliest down (Soares 1992). So the last
    locations may get a category that is unlikely there.

    >>> first = np.array([0.7, 0.6, 0.55, 0.15])
    >>> keeping_proportions(np.column_stack([first, 1 - first])).tolist()
    [0, 0, 1, 1]
    """
    labels = np.full(len(probabilities), MISSING, np.int32)
    free = np.flatnonzero(_known(probabilities))
    if not len(free):
        return labels
    shares = probabilities[free].sum(axis=0) if proportions is None else np.asarray(proportions)
    if shares.shape != probabilities.shape[1:] or shares.min() < 0 or not shares.sum() > 0:
        raise InputError(
            f"The {probabilities.shape[1]} categories need as many proportions, none negative "
            f"and not all zero; there are {shares.tolist()}."
        )
    quotas = _largest_remainders(shares, len(free))
    # Until a quota fills, every location takes its likeliest open category: one round per quota.
    while len(free):
        candidates = np.flatnonzero(quotas)
        chances = probabilities[np.ix_(free, candidates)]
        order = np.lexsort((free, -chances.max(axis=1)))
        free, wishes = free[order], candidates[chances.argmax(axis=1)[order]]
        fills = (np.flatnonzero(wishes == each)[quotas[each] - 1 :][:1] for each in candidates)
        granted = int(np.concatenate(list(fills)).min()) + 1
        labels[free[:granted]] = wishes[:granted]
        quotas -= np.bincount(wishes[:granted], minlength=len(quotas))
        free = free[granted:]
    return labels


def _known(probabilities: Floats) -> np.ndarray:
    return complete_rows(probabilities) & (probabilities > 0).any(axis=1)


def _largest_remainders(shares: Floats, total: int) -> Integers:
    exact = (shares / shares.sum() * total).round(6)
    quotas = np.floor(exact).astype(np.int64)
    quotas[np.argsort(quotas - exact, kind="stable")[: total - quotas.sum()]] += 1
    return quotas
