"""The Classify filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.classification import keeping_proportions, most_probable
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayNames, Choice, NumberList
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter

_ROUNDING = 1e-6


class Classify(Filter):
    """Turn probabilities into one category at each location, keeping the proportions.

    Taking the most probable category starves the rare ones; here each gets its share. From
    `<Array>_p_<name>` this adds `<Array>_class`. One probability alone gives a flag, No or Yes.
    """

    title = "Classify"
    input = Input("A model with probabilities, as Indicator Kriging and Summarize give them.")
    outputs = (Output("Classified", "input"),)

    probabilities = ArrayNames(
        "input", "A probability for each category. None ticked finds those of the categories."
    )
    method = Choice(("Keep Proportions", "Most Probable"), "How a location gets its category.")
    proportions = NumberList(
        (),
        "The share of each category, in the order of their codes. Empty takes the mean "
        "probabilities.",
        least=0,
        advanced=True,
        when=("method", "Keep Proportions"),
    )

    def execute(self) -> Dataset:
        """Classify all locations that the mask keeps."""
        stem, arrays, categories = self._family()
        data = self.input.holding(arrays[0])
        chances = np.column_stack([data.numbers(name) for name in arrays])
        if (odd := (np.abs(chances - 0.5) > 0.5 + _ROUNDING).any(axis=0)).any():
            raise InputError(f"'{arrays[odd.argmax()]}' is no probability: it goes beyond 0 to 1.")
        if len(arrays) == 1:
            chances = np.column_stack([1 - chances, chances])
        if (mask := data.mask()) is not None:
            chances[~mask] = np.nan
        if self.method == "Most Probable":
            labels = most_probable(chances)
        else:
            labels = keeping_proportions(chances, self.proportions or None)
        counts = np.bincount(labels[labels >= 0], minlength=categories.count)
        if not counts.any():
            raise InputError(f"No location has a probability in all of: {', '.join(arrays)}.")
        self.chose(proportions=dict(zip(categories.names, counts / counts.sum())))
        return data.with_arrays({f"{stem}_class": categories.relabelled(labels)})

    def _family(self) -> tuple[str, list[str], Categories]:
        """Return what the probabilities are of, their arrays, and the categories."""
        ticked = list(self.probabilities)
        for name, legend in reversed(self.input.legends.items()):
            stem, categories = name.removesuffix("_mode"), Categories.of([], legend)
            arrays = [f"{stem}_p_{each}" for each in categories.names]
            present = set(arrays) <= set(self.input.holding(name).names)
            if present and len(arrays) > 1 and set(ticked) in (set(), set(arrays)):
                return stem, arrays, categories
        if not ticked:
            raise InputError("The input has no probabilities of categories. Tick Probabilities.")
        if len(ticked) == 1:
            return ticked[0], ticked, Categories.named([], ("No", "Yes"))
        stem, found, _ = ticked[0].partition("_p_")
        names = tuple(each.removeprefix(f"{stem}_p_") for each in ticked)
        return stem if found else "category", ticked, Categories.named([], names)
