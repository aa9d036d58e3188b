"""The Implicit Model filter."""

from __future__ import annotations

from dataclasses import replace

from gossan.algorithms import feedback
from gossan.algorithms.categories import Column
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.signed_distance.implicit import ImplicitRocks
from gossan.algorithms.extent.coverage import suggested_cell_size
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.memory import Footprint
from gossan.filters.core.bases.samples import WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ROCKS, Choice, Flag
from gossan.filters.core.declarations.ports import POLYDATA, Output
from gossan.filters.core.options.distances import DistanceOptions
from gossan.filters.core.options.rocks import CellOptions
from gossan.filters.core.options.solids import GROUND, below, cutting, surfaces_dataset, terrain_of


class ImplicitModel(FromSamples):
    """Build one rock model, with smooth contact surfaces, from kriged signed distances.

    Adds `<Array>` to the target. The surfaces have `<Array>` and, for the rock on their other
    side, `<Array>_neighbor`. For a target of points they span the samples.
    """

    title = "Implicit Model"
    array = FromSamples.array.listing(ROCKS)
    target = WHOLE_TARGET  # so that surfaces have no seams
    ground = GROUND
    outputs = (Output("Model", "target"), Output("Surfaces", POLYDATA))
    are_rocks = True

    cells = CellOptions()
    distances = DistanceOptions()
    surfaces = Choice(
        ("Contacts", "Solids"), "Each contact once, or a closed solid around each rock."
    )
    output_distances = Flag(False, "Add `<Array>_distance_<name>`, kriged, for each rock.")

    def footprint_now(self) -> Footprint:
        """Return the footprint, which grows with the number of rocks."""
        return self.cells.footprint_of_distances()

    def execute(self) -> tuple[Dataset, Dataset]:
        """Krige the distances, and contour them."""
        samples, region, terrain = (
            self.cells.samples(),
            self.cells.region(),
            terrain_of(self.ground),
        )
        ground = terrain or cutting(region.target, self.drilling().topography)
        region = replace(region, target=below(terrain, region.target))
        with feedback.stage(0.0, 0.2):
            interpolation = self.distances.interpolation(samples)
        with feedback.stage(0.2, 0.8):
            model = gridded = ImplicitRocks.interpolated(
                samples, region, interpolation, self.cells.coarsen
            )
        with feedback.stage(0.8, 1.0):
            if not region.whole:
                grid = Grid.around(samples.points, 2 * suggested_cell_size(samples.points))
                gridded = ImplicitRocks.interpolated(samples, Region.of(grid), interpolation)
            found = gridded.surfaces(self.surfaces == "Solids", ground)
        arrays: dict[str, Column] = {self.array: model.rocks(self.cells.honor_cells)}
        if self.output_distances:
            for label, distances in zip(samples.present, model.distances):
                arrays[f"{self.array}_distance_{samples.rocks.names[label]}"] = distances
        return self.target.with_arrays(arrays), surfaces_dataset(found, self.array)
