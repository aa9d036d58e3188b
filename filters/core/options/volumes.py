"""How much of each block counts, for the filters that add up volumes."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import CUBIC_METRES_IN, METRES_IN, power
from gossan.filters.core.attachments.coverage import Coverage, report_coverage
from gossan.filters.core.attachments.note_names import THICKNESS_NOTE
from gossan.filters.core.bases.ensemble import Ensemble
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.partial_blocks import (
    fractions,
    values_between,
    warn_of_unused_fractions,
    with_edges,
)
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ArrayName, Number
from gossan.filters.core.declarations.ports import Input
from gossan.filters.core.execution import ranks
from gossan.formats.headings import words_of

_OVERHANG = 1.02
_VOLUME = re.compile(r"(block )?vol(umen?)?( (m|ft|yd)3)?")
MEASURED = Input(ReadingRealizations.input.help, split="blocks.in_pieces")


class VolumeOptions(Options[ReadingRealizations]):
    """The volume of each block. Hold it as `blocks`, and take `MEASURED` as the input."""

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
        "The part of each block that counts, from 0 to 1 or in %, such as the part in a wireframe. "
        "Any 'filled_fraction', from Average Blocks, applies too.",
        optional=True,
    )

    def check(self) -> None:
        """Warn if blocks that were flagged for a small part of them would count in full."""
        warn_of_unused_fractions(self.filter.input, self.fraction_array)

    @property
    def in_pieces(self) -> bool:
        """Whether ranks can keep to their pieces: edge blocks need their neighbours."""
        return not self.fraction_array

    @property
    def unit(self) -> str:
        """The unit of volumes, if the coordinates have one."""
        return power(self.filter.coordinate_unit, 3)

    def read(self, *companions: str) -> Ensemble:
        """Return the realizations, whole up to the edge of any flagged body."""
        return self.to_the_edge(self.filter.read(*companions), *companions)

    def to_the_edge(self, ensemble: Ensemble, *companions: str) -> Ensemble:
        """Return realizations with the blocks put back that only their fraction masked out."""
        arrays = [ensemble.name, *filter(None, companions)]
        return replace(
            ensemble,
            fetch=lambda step: with_edges(
                ensemble.fetch(step), arrays, self.filter.mask, self.fraction_array
            ),
        )

    def check_coverage(self, ensemble: Ensemble) -> Coverage | None:
        """Warn of volume that is above the ground or unsupported, in the first realization."""
        blocks = ensemble.fetch(0)
        counted, inside = blocks.has_value(ensemble.name), self.filter.counted(blocks)
        counted = counted if inside is None else counted & inside
        coverage = Coverage.of(blocks, ensemble.name, counted)
        if not (self.volume_array or self.block_volume):
            _warn_of_nodes(blocks, counted)
            _warn_of_flat_model(blocks)
            _warn_of_twins(blocks, counted)
            self._warn_of_stated_volumes(blocks, counted)
        feedback.chose(**report_coverage(coverage, blocks, self.volumes(blocks)))
        return coverage

    def volumes(self, realization: Dataset) -> float | Floats:
        """Return the volume that counts at each location, or one for all."""
        return self._whole_volumes(realization) * fractions(realization, self.fraction_array)

    def _whole_volumes(self, realization: Dataset) -> float | Floats:
        if self.volume_array:
            return self._stated_volumes(realization, self.volume_array)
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
            return self._stated_volumes(realization, "volume")
        raise InputError(
            f"'{self.filter.array}' is not on solid cells, so it has no volume. Connect a block "
            "model, or give a Volume Array or a Block Volume."
        )

    def _stated_volumes(self, blocks: Dataset, name: str) -> Floats:
        volumes, unit = (
            values_between(blocks, name, np.inf, "0 or more"),
            self.filter.input.unit(name),
        )
        length = getattr(self.filter, "measured_in", self.filter.coordinate_unit)
        if unit not in CUBIC_METRES_IN or length not in METRES_IN:
            return volumes
        return volumes * (CUBIC_METRES_IN[unit] / METRES_IN[length] ** 3)

    def _warn_of_stated_volumes(self, blocks: Dataset, counted: Booleans) -> None:
        """Warn if cells count whole, though an array says that they are not."""
        if self.fraction_array or not (blocks.grid and counted.any()):
            return
        for name in blocks.names:
            if _VOLUME.fullmatch(words_of(name)) and not blocks.is_categorical(name):
                stated = self._stated_volumes(blocks, name)[counted].mean()
                if abs(stated / blocks.grid.cell_volume - 1) > _OVERHANG - 1:
                    feedback.warn(
                        f"Each cell counts as {blocks.grid.cell_volume:g}, though '{name}' "
                        f"averages {stated:.4g}. Choose it as the Volume Array."
                    )


def _warn_of_nodes(blocks: Dataset, counted: Booleans) -> None:
    """Warn of values on an image's points, where those on its faces stand for whole blocks."""
    if blocks.on_cells or not (whole := blocks.whole_grid):
        return
    places = np.floor(whole.to_cells(blocks.target().points(np.flatnonzero(counted))))
    on_faces = ((places == 0) | (places == np.subtract(whole.counts, 1))) & np.greater(
        whole.counts, 1
    )
    inside, count = ranks.total(np.array([(0.5 ** on_faces.sum(axis=1)).sum(), len(places)]))
    if count > _OVERHANG * inside:
        feedback.warn(
            f"The values are on the image's points, and each counts as a whole block: that is "
            f"{count / inside - 1:.0%} more volume than lies within its bounds. If the points are "
            "the corners of blocks, apply Point Data to Cell Data first."
        )


def _warn_of_flat_model(blocks: Dataset) -> None:
    """Warn of the thickness that a model of 2-D data has until it is given one."""
    if thickness := blocks.attached(THICKNESS_NOTE):
        feedback.warn(
            f"The model is one layer, whose thickness of {thickness:g} is arbitrary. Give that of "
            "the bench or the seam as the third Cell Size."
        )


def _warn_of_twins(blocks: Dataset, counted: Booleans) -> None:
    """Warn of blocks that lie on others, as they do where parts that overlap were appended."""
    points = np.empty((0, 3)) if blocks.grid else blocks.points[counted]
    if len(points) and (twins := len(points) - len(np.unique(points, axis=0))):
        feedback.warn(
            f"{twins:,} of {len(points):,} blocks lie on others, and count again. Append only "
            "parts that do not overlap, or use Conditions."
        )
