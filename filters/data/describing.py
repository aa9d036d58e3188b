"""What the filters that prepare samples share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.limits import Limit
from gossan.algorithms.preparation.weights import usable_weights
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import USE_MASK, grades, known_categories
from gossan.filters.core.declarations.parameters import GRADES, ArrayName
from gossan.filters.core.declarations.ports import Input
from gossan.filters.core.execution.filter import Filter

ALL = "All samples"
_DOMAINS = Limit("domains", 1_000, "Merge categories, or choose another Domain Array.")


def domains(data: Dataset, name: str, among: Booleans) -> dict[str, Booleans]:
    """Return the samples of each category of an array that has any; none without an array."""
    if not name:
        return {}
    categories = known_categories(data, name)
    _DOMAINS.check(categories.count)
    members = (among & (categories.labels == label) for label in range(categories.count))
    return {domain: inside for domain, inside in zip(categories.names, members) if inside.any()}


def picked_domain(filter: Filter, domains: Categories, among: Booleans, name: str) -> str:
    """Offer the domains that some samples have; return the one named, or else the largest."""
    counts = np.bincount(domains.labels[among & domains.known], minlength=domains.count)
    filter.offered["domain"] = [each for each, count in zip(domains.names, counts) if count]
    picked = domains.names[domains.label_of(name) if name.strip() else counts.argmax()]
    filter.chose(domain=picked)
    return picked


def columns_of(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    """Turn rows with the same keys into a table's columns."""
    return {name: [row[name] for row in rows] for name in rows[0]}


class OnWeightedGrades(Filter):
    """A filter of one array of the samples, which takes up their declustering weights."""

    input = Input("The samples: any dataset, with values on its points or its cells.")

    array = ArrayName("input", "The array of grades, or other numbers.", lists=GRADES)
    weight_array = ArrayName(
        "input",
        "The weight of each sample, such as its length. None uses the weights that Decluster "
        "gave this array, if there are any.",
        optional=True,
        advanced=True,
    )

    use_mask = USE_MASK

    @property
    def data(self) -> Dataset:
        """The samples inside their mask, at the locations that carry the array."""
        return self.input.holding(self.array).inside_mask(self.use_mask)

    @property
    def unit(self) -> str:
        """The unit of the array."""
        return self.input.unit(self.array)

    def weighted_values(self) -> tuple[Floats, Floats]:
        """Return the values and their weights, which are 0 where a value is missing."""
        values = grades(self.data, self.array)
        weights = sample_weights(self.data, self.array, self.weight_array)
        return values, usable_weights(values, weights)
