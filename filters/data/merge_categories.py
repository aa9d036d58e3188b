"""The Merge Categories filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.coding import merge_categories
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import known_categories
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Choice, Text, TextList
from gossan.filters.core.declarations.ports import TABLE, Input, Output
from gossan.filters.core.execution.filter import Filter


class MergeCategories(Filter):
    """Merge logged codes into the few categories to model.

    Adds `<Array>_merged`. The table lists every old category, its count and what it became.
    """

    title = "Merge Categories"
    input = Input("Any dataset with categories.")
    outputs = (Output("Merged", "input"), Output("Mapping", TABLE))

    array = ArrayName("input", "The categories to merge.", lists=ROCKS)
    groups = TextList(
        (),
        "A row for each new category: its name, and its members' names or codes with commas "
        "between; * stands for any text. A blank name makes its members missing.",
        columns=("Name", "Members"),
    )
    others = Choice(("Keep", "Merge", "Missing"), "What becomes of the categories of no group.")
    others_name = Text("Other", "The name that they take.", when=("others", "Merge"))

    def execute(self) -> tuple[Dataset, Table]:
        """Merge."""
        data = self.input.holding(self.array)
        old = known_categories(data, self.array)
        groups = list(zip(self.groups[::2], self.groups[1::2]))
        others = {"Keep": None, "Merge": self.others_name.strip(), "Missing": ""}[self.others]
        each = merge_categories(old.relabelled(np.arange(old.count)), groups, others)
        if not each.count:
            raise InputError("Every category would be missing. Name one or more Groups.")
        counts = np.bincount(old.labels[old.known], minlength=old.count)
        merged = merge_categories(old, groups, others)
        mapping = {"category": old.names, "count": counts, "merged": each.spelled()}
        return data.with_arrays({f"{self.array}_merged": merged}), Table(mapping)
