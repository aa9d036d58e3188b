"""The Decluster filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.domains.common.holes import traced_holes
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.declustering import (
    ORIGINS,
    automatic_cell_size,
    declustered_means,
    declustering_weights,
)
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.prepared import Declustering, weight_name
from gossan.filters.core.attachments.variograms import variogram_values
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import USE_MASK, hole_labels
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Integer, Numbers
from gossan.filters.core.declarations.ports import LINE_CHART, Input, Output
from gossan.filters.core.execution.filter import Filter

_SCAN_REACH = 3.0  # times the cell size


class Decluster(Filter):
    """Weight samples so that densely drilled ground counts no more than the rest.

    Adds `<Array>_weight`, of mean 1, which statistics, normal scores and simulations downstream
    take up. The second output charts the declustered mean against the cell size.
    """

    title = "Decluster"
    input = Input("The samples: any dataset, with values on its points or its cells.")
    outputs = (Output("Samples", "input"), Output("Size Scan", LINE_CHART))

    array = ArrayName("input", "The grades or categories; samples that lack them get no weight.")
    method = Choice(
        ("Cell Size", "Least Mean", "Greatest Mean"),
        "Use the Cell Size as it is, or the scanned size with the least or the greatest mean. "
        "Those two suit only samples known to cluster in high, or in low, values.",
    )
    cell_size = Numbers(
        (0.0, 0.0, 0.0),
        "The cell along x, y and z; the scan keeps its shape. A zero follows the spacing of the "
        "samples where they are sparse.",
        least=0,
        unit="length",
    )
    scan_range = Numbers(
        (0.0, 0.0),
        "The least and the greatest size along x to scan. Zeros scan up to three cells.",
        least=0,
        unit="length",
        advanced=True,
    )
    scan_sizes = Integer(24, "The number of sizes to scan.", least=2, most=1_000, advanced=True)
    origins = Integer(
        ORIGINS, "The number of shifted grids to average.", least=1, most=1_000, advanced=True
    )
    use_mask = USE_MASK

    def execute(self) -> tuple[Dataset, Table]:
        """Scan the sizes, and weight by the chosen one."""
        every = self.input.holding(self.array)
        data = every.inside_mask(self.use_mask)
        columns = variogram_values(data, self.array).reshape(data.size, -1)
        if not (known := np.isfinite(columns[:, 0])).any():
            raise InputError(f"'{self.array}' has no value at any sample.")
        points, columns, size = data.points[known], columns[known], np.array(self.cell_size)
        holes = None  # a typed cell gives GSLIB's weights
        if not size.all():
            holes = traced_holes(points) if (named := hole_labels(data)) is None else named[known]
        size = size if size.all() else np.where(size > 0, size, automatic_cell_size(points))
        sizes = np.outer(self._scanned(size[0]), size / size[0])
        means = declustered_means(points, columns, sizes, self.origins, holes)
        if self.method != "Cell Size":
            if data.is_categorical(self.array):
                raise InputError("Categories have no mean. Set the Method to 'Cell Size'.")
            size = sizes[means.argmin() if self.method == "Least Mean" else means.argmax()]
        weights = np.where(every.has_value(self.array), 0.0, np.nan)
        weights[known] = declustering_weights(points, size, self.origins, holes)
        chosen = np.average(columns, axis=0, weights=weights[known])
        self.chose(cell_size=size, declustered_mean=chosen.squeeze())
        scan = np.vstack([np.r_[0.0, columns.mean(axis=0)], np.column_stack([sizes[:, 0], means])])
        table = self._table(data, scan, np.r_[size[0], chosen])
        name, made_for = weight_name(self.array), Declustering(len(points))
        return made_for.attached_to(data.with_arrays({name: weights}), name), table

    def _scanned(self, size: float) -> Floats:
        least, most = self.scan_range[0], self.scan_range[1] or _SCAN_REACH * size
        if least >= most:
            raise InputError(f"Scan Range must rise, but runs from {least:g} to {most:g}.")
        return np.linspace(least or most / self.scan_sizes, most, self.scan_sizes)

    def _table(self, data: Dataset, scan: Floats, chosen: Floats) -> Table:
        """Return the scan, whose rows are a size and its means, with the chosen row marked."""
        if not (marked := np.isclose(scan[:, 0], chosen[0], rtol=1e-9, atol=0)).any():
            row = np.searchsorted(scan[:, 0], chosen[0])
            scan, marked = np.insert(scan, row, chosen, axis=0), np.insert(marked, row, True)
        rocks = data.categories(self.array).names if data.is_categorical(self.array) else ()
        names, what = rocks or ("mean",), "Proportion" if rocks else f"Mean of {self.array}"
        columns = {"cell_size": scan[:, 0], **dict(zip(names, scan.T[1:]))}
        columns["chosen"] = np.where(marked, scan[:, 1], np.nan)
        units = {"cell_size": self.coordinate_unit, "mean": data.unit(self.array)}
        axes = titled("Cell size", units["cell_size"]), titled(what, units["mean"])
        chart = Chart("cell_size", names, ["chosen"], "Declustering", *axes)
        return Table(columns, chart, units=units)
