"""The Average Blocks filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Column
from gossan.algorithms.ensembles.upscaling import Blocks
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.units import TONNAGE_FACTORS
from gossan.filters.core.attachments.note_names import COVERAGE_NOTE, DOMAIN_NOTE, GROUND_NOTE
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import FILLED, Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.datasets.partial_blocks import (
    fractions,
    warn_of_unused_fractions,
    with_edges,
)
from gossan.filters.core.declarations.parameters import ArrayName, ArrayNames, Counts
from gossan.filters.core.declarations.ports import IMAGE, Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.volumes import VolumeOptions
from gossan.filters.results.tonnage_units import warn_of_unused_density


class AverageBlocks(Filter):
    """Average each realization into larger blocks, such as selective mining units.

    Categories take the majority. `filled_fraction` is the part of a block whose cells have a
    value; Grade Tonnage and Volume Report count that part only.
    """

    title = "Average Blocks"
    input = Input("A block model, or realizations of one.")
    outputs = (Output("Blocks", IMAGE),)

    array = ArrayName("input", "The array to average.")
    cells_per_block = Counts((2, 2, 2), "How many cells make a block, along x, y and z.", least=1)
    density_array = ArrayName(
        "input",
        "Weights grades by tonnes, and is itself averaged by volume, so that metal is conserved.",
        optional=True,
    )
    other_arrays = ArrayNames("input", "Further arrays to average over the same cells.")
    mask = ReadingRealizations.mask
    fraction_array = VolumeOptions.fraction_array

    def output_grid(self, port: int) -> Grid:
        """Return the grid of the blocks."""
        return self._blocks().grid

    def execute(self) -> Dataset:
        """Average the current realization."""
        data, blocks = self.input.holding(self.array), self._blocks()
        warn_of_unused_fractions(data, self.fraction_array)
        names = list(filter(None, (self.array, self.density_array, *self.other_arrays)))
        if self.fraction_array in self.other_arrays:
            feedback.warn(f"'{self.fraction_array}' is not averaged: '{FILLED}' takes its place.")
            names.remove(self.fraction_array)
        data = with_edges(data, names, self.mask, self.fraction_array)
        volumes = self._volumes(data)
        is_factor = self.input.unit(self.density_array) in TONNAGE_FACTORS
        tonnes, arrays = volumes, dict[str, Column]()
        if self.density_array:
            density = data.numbers(self.density_array)
            density = np.where(volumes > 0, 1 / density if is_factor else density, 0.0)
            if lacking := np.count_nonzero(~(density >= 0)):
                raise InputError(
                    f"{lacking:,} cells have '{self.array}' but a missing or negative "
                    f"'{self.density_array}'. Fill or mask them."
                )
            tonnes = volumes * density
        elif not data.is_categorical(self.array):
            warn_of_unused_density(data, self.array, "Grades are averaged by volume")
        for name in names:
            if data.is_categorical(name) or data.values(name).dtype.kind in "iu":
                arrays[name] = blocks.majority(data.categories(name), volumes)
            else:
                weights = volumes if name == self.density_array and not is_factor else tonnes
                arrays[name] = blocks.mean(data.numbers(name), weights)
        result = block_model(blocks.grid, {**arrays, FILLED: blocks.share(volumes)})
        return result.with_notes_of(data, DOMAIN_NOTE, COVERAGE_NOTE, GROUND_NOTE)

    def _blocks(self) -> Blocks:
        return Blocks(self.input.holding(self.array).require_grid(), self.cells_per_block)

    def _volumes(self, data: Dataset) -> Floats:
        """Return the part of each cell that counts."""
        known = data.has_value(self.array)
        if (mask := data.mask(self.mask)) is not None:
            known &= mask
        if not known.any():
            raise InputError(f"'{self.array}' has no value at any cell inside the mask.")
        return np.where(known, fractions(data, self.fraction_array), 0.0)
