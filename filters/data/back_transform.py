"""The Back Transform filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.prepared import attached_score_table, score_name
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Text
from gossan.filters.core.declarations.ports import Input, OptionalInput, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import Filter


class BackTransform(Filter):
    """Take normal scores back to the units of the array that they came from.

    Adds an array of that name. Use it on each realization, before any averaging: a kriged or
    averaged score goes back to a median, which for skewed grades is well below the mean.
    """

    title = "Back Transform"
    input = Input("Any dataset with normal scores.", split=True)
    samples = OptionalInput("The output of Normal Scores, unless the input itself comes from it.")
    outputs = (Output("Values", "input"),)

    array = ArrayName("input", "The normal scores.")
    original_array = Text(
        "", "The array that Normal Scores transformed. Empty takes 'Cu' for 'Cu_score'."
    )

    def execute(self) -> Dataset:
        """Look each score up in the attached table."""
        data = self.input.holding(self.array)
        name = self.original_array.strip() or self.array.removesuffix(score_name(""))
        table = attached_score_table(self.samples or data, name)
        if not any(ranks.gather(table is not None)):
            raise InputError(
                f"No score table of '{name}' is attached. Connect the output of Normal Scores as "
                "Samples, and give the array that it transformed as the Original Array."
            )
        if name == self.array:
            raise InputError(f"'{name}' is the original. Choose scores, like '{score_name(name)}'.")
        scores = data.numbers(self.array)
        if not ranks.total(int(np.isfinite(scores).sum())):
            raise InputError(f"'{self.array}' has no value anywhere.")
        return data.with_arrays({name: table.back(scores) if table else scores})
