"""The base of the filters that read the realizations of one array."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Callable

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.ensembles.frequencies import Legend, category_volumes, legend_of, united
from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.errors import InputError
from gossan.filters.core.bases.ensemble import Ensemble, EnsembleFilter
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.vtk_arrays import same_values
from gossan.filters.core.datasets.vtk_images import shape_of
from gossan.filters.core.declarations.parameters import ArrayName
from gossan.filters.core.declarations.ports import Input
from gossan.filters.core.execution import ranks


class ReadingRealizations(EnsembleFilter):
    """A filter that streams the realizations of one array, each rank its own piece."""

    input = Input(
        "A model: one estimate, or realizations as time steps or as numbered arrays.", split=True
    )

    array = ArrayName("input", "The array to read. Of numbered arrays, choose any one.")
    mask = ArrayName(
        "input",
        "Only locations where this array is positive count. None uses the array named 'mask', "
        "if there is one.",
        optional=True,
        advanced=True,
    )

    def read(self, *companions: str) -> Ensemble:
        """Return the realizations, with `companions` in step where those are numbered too."""
        ensemble = self.ensemble("input", self.array)
        self.chose(realizations=len(ensemble))
        if self.input_times("input") or len(ensemble) == 1:
            return ensemble
        others = {name: self.ensemble("input", name) for name in companions if name}
        paired = {name: each for name, each in others.items() if len(each) == len(ensemble)}

        def fetch(step: int) -> Dataset:
            columns = {name: each.fetch(step).column(each.name) for name, each in paired.items()}
            return ensemble.fetch(step).with_arrays(columns)

        return replace(ensemble, fetch=fetch)

    def aligned(self, ensemble: Ensemble) -> Iterator[Dataset]:
        """Iterate over realizations, which must all have the locations of the first."""
        first = self.input.holding(self.array)
        for step, each in enumerate(ensemble):
            if (each.size, each.vtk.GetBounds()) != (first.size, first.vtk.GetBounds()):
                raise InputError(
                    f"Realization {step} has other cells or points than the first. Apply filters "
                    "such as Threshold after this one, or use a Mask."
                )
            yield each

    def constant_part(self, ensemble: Ensemble) -> Dataset:
        """Return the input without the arrays of one realization, which mislead in a summary."""
        first = self.input.holding(self.array)
        if len(self.input_times("input")) < 2:
            return first
        last = ensemble.fetch(len(ensemble) - 1)
        changing = {name for name in first.names if not _same(first, last, name)}
        return first.without_arrays(*{self.array}.union(*ranks.gather(changing)))

    def is_categorical(self) -> bool:
        """Whether the array is text or integers."""
        data = self.input.holding(self.array)
        coded = data.is_categorical(self.array) or data.values(self.array).dtype.kind in "iu"
        return any(ranks.gather(coded))

    def values(self, realization: Dataset, name: str) -> Floats:
        """Return an array's numbers, with NaN outside the mask."""
        values, mask = realization.numbers(name), realization.mask(self.mask)
        return values if mask is None else np.where(mask, values, np.nan)

    def counted_values(self, realization: Dataset, name: str) -> Floats:
        """Return the numbers that this rank contributes to a statistic of the whole."""
        values, counted = realization.numbers(name), self.counted(realization)
        values = values if counted is None else values[counted]
        return values[~np.isnan(values)]

    def mean(self, realization: Dataset, name: str) -> float:
        """Return the mean over all ranks' locations."""
        values = self.counted_values(realization, name)
        return float(ratio(*ranks.total(np.array([values.sum(), len(values)]))))

    def amounts(
        self, ensemble: Ensemble, volumes: Callable[[Dataset], float | Floats] = lambda _: 1.0
    ) -> tuple[tuple[str, ...], Floats]:
        """Return the names of the categories, and a row of their volumes per realization."""
        legend: Legend = set()
        rows = []
        for each in ensemble:
            categories = each.categories(ensemble.name)
            legend |= legend_of(categories)
            rows.append(category_volumes(categories, volumes(each), self.counted(each)))
        names = united(ranks.gather(legend)).names
        amounts = ranks.total(np.array([[row.get(name, 0.0) for name in names] for row in rows]))
        self.require(amounts.any())
        return names, amounts

    def counted(self, realization: Dataset) -> Booleans | None:
        """Return the mask, less the points of an image that the next rank has too."""
        mask, whole = realization.mask(self.mask), realization.whole_extent
        if realization.on_cells or not whole or ranks.count() == 1 or not realization.size:
            return mask
        extent = realization.vtk.GetExtent()
        own = np.zeros(shape_of(extent, on_cells=False), dtype=bool)
        own[tuple(slice(-1 if extent[top] < whole[top] else None) for top in (5, 3, 1))] = True
        return own.ravel() if mask is None else own.ravel() & mask

    def require(self, found: object) -> None:
        """Refuse an array in which no rank has found anything to count."""
        if not any(ranks.gather(bool(found))):
            raise InputError(f"'{self.array}' has no value at any location inside the mask.")


def _same(first: Dataset, last: Dataset, name: str) -> bool:
    return name in last.names and same_values(first.values(name), last.values(name))
