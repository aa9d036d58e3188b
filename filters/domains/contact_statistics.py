"""The Contact Statistics filter."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gossan.algorithms.arrays import Array, Integers
from gossan.algorithms.domains.postprocessing.bodies import body_sizes, contact_areas
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.units import power, titled
from gossan.filters.core.attachments.coverage import Coverage, report_coverage
from gossan.filters.core.bases.ensemble import EnsembleFilter
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName
from gossan.filters.core.declarations.ports import BAR_CHART, TABLE, Input, Output
from gossan.filters.core.options.zones import MODEL_MASK
from gossan.filters.domains.models import rock_model

_SHAPE = ("bodies", "single_cells", "largest_volume", "largest_share")


class ContactStatistics(EnsembleFilter):
    """Measure which rocks touch and over what area, and how many bodies each rock forms.

    Over realizations it gives the mean, with the least and the most. Areas are of cell faces,
    and cells that share a face are one body.
    """

    title = "Contact Statistics"
    input = Input("A block model of rocks: one, or realizations.")
    outputs = (Output("Contacts", BAR_CHART), Output("Bodies", TABLE))

    array = ArrayName("input", "The rock type. Of numbered arrays, choose any one.", lists=ROCKS)
    mask = MODEL_MASK

    def execute(self) -> tuple[Table, Table]:
        """Measure each realization."""
        ensemble = self.ensemble("input", self.array)
        self.chose(realizations=len(ensemble))
        self._check_coverage(ensemble.fetch(0), ensemble.name)
        areas, shapes = [], []
        for each in ensemble:
            grid, rocks = rock_model(each, ensemble.name, self.mask)
            matrix, names = contact_areas(rocks, grid), rocks.names
            areas.append(
                {(names[i], names[j]): [matrix[i, j]] for i, j in np.argwhere(np.triu(matrix))}
            )
            sizes = body_sizes(rocks, grid)
            shapes.append({name: _shape(own, grid) for name, own in zip(names, sizes)})
        pairs, contact_columns = _summary(areas, ("area",))
        categories, body_columns = _summary(shapes, _SHAPE)
        contacts = {
            "contact": _text([" / ".join(pair) for pair in pairs]),
            "category": _text([pair[0] for pair in pairs]),
            "neighbor": _text([pair[1] for pair in pairs]),
            **contact_columns,
        }
        bodies = {"category": _text(categories), **body_columns}
        area, volume = (power(self.coordinate_unit, each) for each in (2, 3))
        title = f"Contacts of {ensemble.name}"
        chart = Chart("contact", ("area",), title=title, y_title=titled("Area", area))
        return Table(contacts, chart, units={"area": area}), Table(bodies, units={"volume": volume})

    def _check_coverage(self, model: Dataset, name: str) -> None:
        grid, rocks = rock_model(model, name, self.mask)
        self.chose(
            **report_coverage(Coverage.of(model, name, rocks.known), model, grid.cell_volume)
        )


def _shape(sizes: Integers, grid: Grid) -> list[float]:
    largest = sizes.max(initial=0)
    return [
        len(sizes),
        (sizes == 1).sum(),
        largest * grid.cell_volume,
        largest / max(sizes.sum(), 1),
    ]


def _text(names: Sequence[str]) -> Array:
    return np.array(names, dtype=object)


def _summary(
    realizations: Sequence[Mapping[Any, list[float]]], measures: Sequence[str]
) -> tuple[list[Any], dict[str, Array]]:
    """Return all keys, and columns of their measures; a realization that lacks a key has zeros."""
    keys, columns = list(dict.fromkeys(itertools.chain(*realizations))), {}
    for index, name in enumerate(measures):
        rows = [[each[key][index] if key in each else 0 for key in keys] for each in realizations]
        values = np.array(rows, dtype=np.float64)
        columns[name] = values.mean(axis=0)
        columns[f"{name}_min"], columns[f"{name}_max"] = values.min(axis=0), values.max(axis=0)
    return keys, columns
