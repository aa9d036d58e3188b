"""The Variogram Map filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.preparation.spacing import sample_spacing
from gossan.algorithms.rounding import round_number
from gossan.algorithms.variography.variogram_map import map_grid, variogram_map
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.declarations.parameters import Counts, Integer, Numbers
from gossan.filters.core.declarations.ports import IMAGE, Output
from gossan.filters.core.options.measures import MeasureOptions


class VariogramMap(Pairing):
    """Map the variogram against the lag vector, to find the axes of continuity.

    The map is centred on the samples, where the lag is zero. It has `<Array>_variogram`, or the
    like for another measure, and `pairs`. Slice it to see a plane.
    """

    title = "Variogram Map"
    outputs = (Output("Map", IMAGE),)

    measuring = MeasureOptions()
    max_samples = Pairing.max_samples.with_default(20_000)
    lags = Numbers(
        (0.0, 0.0, 0.0),
        "The size of a cell along x, y and z. A zero follows the samples' extent and spacing.",
        least=0,
        unit="length",
    )
    lag_counts = Counts((10, 10, 10), "The cells on each side of the centre.", least=0)
    min_pairs = Integer(5, "A cell with fewer pairs is left blank.", least=1, advanced=True)

    def output_grid(self, port: int) -> Grid:
        """Return the map's grid, which is one cell thick along an axis that the samples lack."""
        points, grid = self.data.points, self.data.grid
        low, high = points.min(axis=0), points.max(axis=0)
        counts = np.where(high > low, self.lag_counts, 0)
        spans = np.where(high > low, high - low, (high - low).max() or 1.0)
        sizes = spans / (2 * np.maximum(self.lag_counts, 1))
        # In plan, cells much finer than the pattern of holes would mostly be empty.
        sizes[:2] = np.clip(sample_spacing(points) / 2, sizes[:2], 2 * sizes[:2])
        sizes = np.array([round_number(size) for size in sizes])
        if grid:  # whole cells, or the map would show stripes
            sizes = np.maximum(np.round(sizes / grid.cell_size), 1) * grid.cell_size
        return map_grid((low + high) / 2, np.where(self.lags, self.lags, sizes), counts)

    def execute(self) -> Dataset:
        """Pair the samples."""
        grid, (values, measure) = self.output_grid(0), self.measuring.values()
        self.chose(lags=grid.cell_size)
        found = variogram_map(self.data.points, self.affordable(values), grid, measure=measure)
        shown = np.where(found.pairs >= self.min_pairs, found.values, np.nan)
        name = f"{self.array}_{measure.lower().replace(' ', '_')}"
        return block_model(grid, {name: shown.ravel(), "pairs": found.pairs.ravel()})
