"""How much of each block counts, for the filters that add up volumes."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.parameters import ArrayName, Number
from gossan.filters.data.flagging import FRACTION, Flagging
from gossan.filters.results.reading import ReadingRealizations

FILLED = "filled_fraction"


class MeasuringVolumes(ReadingRealizations):
    """A filter that adds up the volumes of blocks."""

    volume_array = ArrayName(
        "input",
        "The volume of each block. None measures the cells; for sub-blocks given as points, it "
        "uses the array named 'volume'.",
        optional=True,
        advanced=True,
    )
    block_volume = Number(
        0.0,
        "One volume for all blocks, where they are given as points. 0 measures the cells.",
        least=0,
        unit="length cubed",
        advanced=True,
    )
    fraction_array = ArrayName(
        "input",
        "The part of each block that counts, from 0 to 1, such as the part inside a wireframe. "
        "None uses 'filled_fraction', from Average Blocks, if there is one.",
        optional=True,
        advanced=True,
    )

    def check_parameters(self) -> None:
        """Also warn if blocks that were flagged for a small part of them would count in full."""
        super().check_parameters()
        warn_of_unused_fractions(self.input, self.fraction_array)

    def volumes(self, realization: Dataset) -> float | Floats:
        """Return the volume that counts at each location, or one for all."""
        return self._whole_volumes(realization) * fractions(realization, self.fraction_array)

    def _whole_volumes(self, realization: Dataset) -> float | Floats:
        if self.volume_array:
            return _between(realization, self.volume_array, np.inf, "0 or more")
        if self.block_volume or not realization.size:
            return self.block_volume
        if realization.grid:
            return realization.grid.cell_volume
        if realization.on_cells:
            sizes = vtkCellSizeFilter()
            sizes.SetInputData(realization.vtk)
            sizes.Update()
            volumes = np.abs(Dataset(sizes.GetOutput(), on_cells=True).numbers("Volume"))
            if volumes.any():
                return volumes
        if "volume" in realization.names:
            return _between(realization, "volume", np.inf, "0 or more")
        raise InputError(
            f"'{self.array}' is not on solid cells, so it has no volume. Connect a block model, "
            "or give a Volume Array or a Block Volume."
        )


def fractions(blocks: Dataset, name: str) -> float | Floats:
    """Return the part of each block that counts: the named array, or else `FILLED`, or 1."""
    name = name or (FILLED if FILLED in blocks.names else "")
    return _between(blocks, name, 1 + 1e-6, "from 0 to 1") if name else 1.0


def warn_of_unused_fractions(blocks: Dataset, fraction_array: str) -> None:
    """Warn if blocks that were flagged for a small part of them would count in full."""
    name, usual = Flagging.min_fraction.name, Flagging.min_fraction.default
    generous = any(step["parameters"].get(name, usual) < usual for step in blocks.history)
    if generous and FRACTION in blocks.names and not fraction_array:
        feedback.warn(
            "Blocks that lie mostly beyond the surface that flagged them count in full, which "
            f"overstates the volume. Choose '{FRACTION}' as the Fraction Array."
        )


def _between(realization: Dataset, name: str, most: float, allowed: str) -> Floats:
    values = np.nan_to_num(realization.numbers(name))
    if len(odd := values[(values < 0) | (values > most)]):
        raise InputError(f"The values of '{name}' must be {allowed}, but one is {odd[0]:g}.")
    return values
