"""Merging categories, and coding categories and thresholds as indicators."""

from __future__ import annotations

from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit

_INDICATORS = Limit("indicators", 256, "Merge categories, or choose an array of categories.")


def indicators(categories: Categories) -> Floats:
    """Return a column per category: 1 in it, 0 in another, and NaN where there is none."""
    _INDICATORS.check(categories.count)
    if not categories.known.any():
        raise InputError("No sample has a category.")
    by_label = np.vstack([np.eye(categories.count), np.full(categories.count, np.nan)])
    return by_label[categories.labels]


def exceedances(values: Floats, thresholds: ArrayLike) -> Floats:
    """Return a column per threshold: 1 above it, 0 at or below it, and NaN for no value."""
    thresholds = np.atleast_1d(thresholds)
    _INDICATORS.check(len(thresholds))
    return np.where(np.isnan(values)[:, None], np.nan, values[:, None] > thresholds)


def merge_categories(
    categories: Categories, groups: Sequence[tuple[str, str]], others: str | None = None
) -> Categories:
    """Merge categories by (new name, members) pairs; a blank new name makes its members missing.

    Members are names or codes with commas between, and may hold the wildcards * and ?. Those of
    no group keep their names, or take the name `others`. New codes follow the order of the groups.

    >>> rocks = Categories.of(["MS1", "MS2", "shale"])
    >>> merge_categories(rocks, [("ore", "MS*")]).spelled().tolist()
    ['ore', 'ore', 'shale']
    """
    renamed: dict[int, str] = {}
    for name, members in groups:
        for label in _members(categories, members):
            if renamed.setdefault(label, name.strip()) != name.strip():
                raise InputError(
                    f"'{categories.names[label]}' is in both '{renamed[label]}' and '{name}'. "
                    "Take it out of one."
                )
    for label, name in enumerate(categories.names):
        renamed.setdefault(label, name if others is None else others)
    names = tuple(filter(None, dict.fromkeys(renamed.values())))
    numbers = {name: number for number, name in enumerate(names)}
    table = [numbers.get(renamed[label], MISSING) for label in range(categories.count)]
    return Categories.named(np.array([*table, MISSING])[categories.labels], names)


def _members(categories: Categories, text: str) -> list[int]:
    words = [text] if text.strip() in categories.names else text.split(",")
    labels = []
    for word in filter(None, map(str.strip, words)):
        like = [label for label, name in enumerate(categories.names) if fnmatchcase(name, word)]
        labels += like if like and word not in categories.names else [categories.label_of(word)]
    return labels
