"""The Clean Image filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.domains.postprocessing.cleaning import (
    Protection,
    clean_by_vote,
    remove_small_bodies,
)
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.memory import Footprint
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.intervals import along_intervals
from gossan.filters.core.declarations.parameters import (
    ROCKS,
    ArrayName,
    Choice,
    Counts,
    Integer,
    NumberList,
)
from gossan.filters.core.declarations.ports import Input, OptionalInput, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.zones import MODEL_MASK
from gossan.filters.domains.models import rock_model

_VOTING = ("method", "Majority")


class CleanImage(Filter):
    """Remove stray cells from a rock model, or from each of its realizations.

    Replaces `<Array>`. Cells that hold samples, and those outside the zone, stay as they are.
    """

    title = "Clean Image"
    footprint = Footprint(16)
    input = Input("A block model of rocks.")
    samples = OptionalInput("Drill data, whose cells are protected.")
    outputs = (Output("Model", "input"),)

    array = ArrayName("input", "The rock type, as text or codes.", lists=ROCKS)
    method = Choice(
        ("Majority", "Small Bodies"),
        "A vote in a window also smooths contacts, and wears thin bodies away. Removing small "
        "bodies leaves all others exactly as they are.",
    )
    window_size = Counts(
        (3, 3, 3), "Odd numbers along x, y and z.", least=1, unit="cells", when=_VOTING
    )
    passes = Integer(
        1, "How many votes to hold, one after another.", least=1, most=100, when=_VOTING
    )
    proportions = NumberList(
        (),
        "The share of each rock that the votes lean toward, in the order of their codes. Empty "
        "takes those before cleaning.",
        least=0,
        advanced=True,
        when=_VOTING,
    )
    min_cells = Integer(
        8, "Bodies of fewer cells are removed.", least=1, when=("method", "Small Bodies")
    )
    zone_array = ArrayName(
        "input",
        "Only cells where this array is positive may change. None uses `<Array>_zone`, if there "
        "is one.",
        optional=True,
        advanced=True,
    )
    mask = MODEL_MASK

    def execute(self) -> Dataset:
        """Clean the model."""
        model = self.input.holding(self.array)
        grid, rocks = rock_model(model, self.array, self.mask)
        protection = self._protection(model, grid)
        if self.method == "Majority":
            cleaned = clean_by_vote(
                rocks,
                grid,
                self.window_size,
                protection,
                passes=self.passes,
                proportions=self.proportions or None,
            )
        else:
            cleaned = remove_small_bodies(rocks, grid, self.min_cells, protection)
        self.chose(cells_changed=int(np.count_nonzero(cleaned.labels != rocks.labels)))
        return model.with_arrays({self.array: cleaned})

    def _protection(self, model: Dataset, grid: Grid) -> Protection:
        usual = f"{self.array}_zone"
        name = self.zone_array or (usual if usual in model.names else "")
        self.chose(zone_array=name)
        zone = model.mask(name) if name else None
        if not self.samples:
            return Protection(zone=zone)
        # Intervals have their logs on cells, and count at their midpoints.
        on_cells = self.samples.on_cells or self.samples.vtk.GetCellData().GetNumberOfArrays() > 0
        samples = along_intervals(Dataset(self.samples.vtk, on_cells), "", are_rocks=True)
        cells = grid.locate(grid.leveled(samples.points))
        if not (cells >= 0).any():
            raise InputError(
                "No sample lies in the model. Check that both use the same coordinates."
            )
        return Protection(cells[cells >= 0], zone)
