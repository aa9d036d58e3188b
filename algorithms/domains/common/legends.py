"""Bringing the categories of several datasets under one legend, and their proportions."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.errors import InputError


def on_one_legend(first: Categories, second: Categories, what: str) -> tuple[Categories, ...]:
    """Return both with the same legend: the first's, and then what only the second has.

    They match as in `Categories.labels_for`. `what` is what messages call the second.

    >>> model, drilled = Categories.of(["ore", "waste"]), Categories.of(["Waste", "Waste"])
    >>> on_one_legend(model, drilled, "the samples")[1].labels.tolist()
    [1, 1]
    """
    names, codes, table = list(first.names), list(first.codes), first.labels_for(second)
    present = np.flatnonzero(shares_of(second))
    for label in present[table[present] == MISSING]:
        table[label] = len(names)
        names.append(second.names[label])
        codes.append(max(second.codes[label], max(codes, default=-1) + 1))
    new = names[first.count :]
    if new and len(new) == len(present):
        raise InputError(
            f"No category of {what} ({_listed(new)}) is among these: {_listed(first.names)}. "
            "Choose arrays that name the rocks alike."
        )
    if new:
        feedback.warn(f"These categories occur only in {what}: {_listed(new)}.")
    legend = Categories(first.labels, tuple(names), tuple(codes))
    return legend, legend.relabelled(table[second.labels])


def shares_of(rocks: Categories) -> Floats:
    """Return each rock's share of the locations that have one."""
    counts = np.bincount(rocks.labels.ravel() + 1, minlength=rocks.count + 1)[1:]
    return counts / max(counts.sum(), 1)


def as_shares(proportions: ArrayLike, rocks: Categories) -> Floats:
    """Return stated proportions, one for each rock, scaled to a sum of one."""
    shares = np.asarray(proportions, dtype=np.float64)
    if shares.shape != (rocks.count,) or not ((shares >= 0).all() and 0 < shares.sum() < np.inf):
        raise InputError(
            f"Proportions takes a share for each of {', '.join(rocks.names)}; "
            f"not {shares.tolist()}."
        )
    return shares / shares.sum()


def _listed(names: list[str] | tuple[str, ...], most: int = 12) -> str:
    return ", ".join([*names[:most], *["..."] * (len(names) > most)])
