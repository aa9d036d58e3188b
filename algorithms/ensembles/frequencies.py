"""How often each category occurs: at each location, and in all of a realization."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import entr

from gossan.algorithms.arrays import Array, Booleans, Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.ensembles.moments import CHUNK, ratio
from gossan.algorithms.limits import Limit
from gossan.algorithms.threads import chunks, run_tasks

Legend = set[tuple[int, str]]
CATEGORIES = Limit("categories", 500, "Merge some, or choose an array of rock types.")


def legend_of(categories: Categories) -> Legend:
    """Return the pairs of code and name, of which there must not be absurdly many."""
    CATEGORIES.check(categories.count)
    return set(zip(categories.codes, categories.names))


def united(legends: Iterable[Legend]) -> Categories:
    """Return the categories of several realizations or pieces together, at no locations.

    A name is what identifies a category. Where codes disagree, as they do for text that lacks a
    category here and there, the names are coded afresh in alphabetical order.
    """
    pairs = sorted(set().union(*legends))
    codes, names = tuple(code for code, _ in pairs), tuple(name for _, name in pairs)
    if len(set(codes)) == len(set(names)) == len(pairs):
        return Categories(np.empty(0, np.int32), names, codes)
    return Categories.named([], tuple(sorted(set(names))))


@dataclass(frozen=True, eq=False)
class CategorySummary:
    """A probability array for each category, the entropy in nats, and the most likely category."""

    probabilities: list[Floats]
    entropy: Floats
    mode: Categories
    count: Array


class Frequencies:
    """Counts of each category at each location. An unclassified location counts for nothing."""

    def __init__(self, size: int, realizations: int) -> None:
        self.legend: Legend = set()
        self._size, self._type = size, np.min_scalar_type(realizations)
        self._counts: dict[str, Array] = {}

    def add(self, categories: Categories, mask: Booleans | None = None) -> None:
        """Take in one realization."""
        self.legend |= legend_of(categories)
        counts = [self._counts_of(name) for name in categories.names]

        def count(part: slice) -> None:
            for label, each in enumerate(counts):
                each[part] += _where(categories, label, mask, part).view(np.uint8)

        run_tasks(count, chunks(self._size, CHUNK))

    def summary(self, legend: Categories | None = None) -> CategorySummary:
        """Return the statistics, in the order of `legend`. A tie goes to the earlier category."""
        legend = legend or united([self.legend])
        counts = [self._counts_of(name) for name in legend.names]
        probabilities = [np.empty(self._size) for _ in counts]
        entropy, total = np.empty(self._size), np.empty(self._size, self._type)
        mode = np.empty(self._size, np.int16)

        def summarize(part: slice) -> None:
            stack = np.array([each[part] for each in counts])
            total[part] = stack.sum(axis=0)
            shares = ratio(stack, total[part])
            for probability, share in zip(probabilities, shares):
                probability[part] = share
            entropy[part] = entr(shares).sum(axis=0) + 0.0
            mode[part] = np.where(total[part] > 0, stack.argmax(axis=0), MISSING)

        run_tasks(summarize, chunks(self._size, CHUNK))
        return CategorySummary(probabilities, entropy, legend.relabelled(mode), total)

    def _counts_of(self, name: str) -> Array:
        if name not in self._counts:
            self._counts[name] = np.zeros(self._size, self._type)
        return self._counts[name]


def category_volumes(
    categories: Categories, volumes: float | Floats, mask: Booleans | None = None
) -> dict[str, float]:
    """Return the volume of each category, given that of each location or one for all."""
    each_volume = np.asarray(volumes)

    def measure(part: slice) -> list[float]:
        hits = (_where(categories, label, mask, part) for label in range(categories.count))
        if each_volume.ndim:
            return [each_volume[part][hit].sum() for hit in hits]
        return [int(np.count_nonzero(hit)) for hit in hits]

    parts = run_tasks(measure, chunks(len(categories.labels), CHUNK))
    totals = dict.fromkeys(categories.names, 0.0)
    for name, amounts in zip(categories.names, zip(*parts)):
        totals[name] += float(sum(amounts) * (1.0 if each_volume.ndim else volumes))
    return totals


def _where(categories: Categories, label: int, mask: Booleans | None, part: slice) -> Booleans:
    hit: Booleans = categories.labels[part] == label
    return hit if mask is None else hit & mask[part]
