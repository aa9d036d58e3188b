"""The Fit Block Model filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.envelopes.flagging import fraction_below
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.extent.coverage import suggested_cell_size
from gossan.algorithms.extent.reach import Reach
from gossan.algorithms.extent.topography import SURVEY_ERROR, Topography, underground
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.coverage import Drilling, cut_below
from gossan.filters.core.attachments.note_names import THICKNESS_NOTE
from gossan.filters.core.datasets.dataset import MASK, Dataset
from gossan.filters.core.datasets.geometry import block_model
from gossan.filters.core.datasets.intervals import along_intervals
from gossan.filters.core.datasets.meshes import ground_mesh
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.declarations.parameters import Flag, Number, Numbers
from gossan.filters.core.declarations.ports import IMAGE, ExtraInput, Input, Output
from gossan.filters.core.execution.filter import Filter


class FitBlockModel(Filter):
    """An empty block model around the input, to estimate or simulate onto.

    Stop it at the ground and at the reach of the samples, or reports will count air and guesses.
    It then has an array `mask`, and Gossan's filters work only where that is 1.
    """

    title = "Fit Block Model"
    footprint = Footprint(0)  # only the bounds of a block model are read
    input = Input("The samples, or any dataset, that the model must hold.")
    topography = ExtraInput(
        "The ground, as a surface or as points on it. Cells mostly above it are masked out."
    )
    outputs = (Output("Block Model", IMAGE),)

    cell_size = Numbers(
        (0.0, 0.0, 0.0),
        "A cell's size along x, y and z. A zero is replaced by a round size that gives about "
        "half a million cells, or a tenth of that for 2-D data.",
        least=0,
        unit="length",
    )
    margin = Number(0.0, "Room to leave around the input.", least=0, unit="length")
    angles = Numbers(
        (0.0, 0.0, 0.0), "Azimuth, dip and rake of the model's y axis.", unit="degrees"
    )
    below_collars = Flag(
        False,
        "Mask out cells above a ground drawn through the collars. For a surveyed surface, "
        "right-click the filter, choose Change Input, and connect it as the Topography.",
        group="Limits",
    )
    reach = Number(
        0.0,
        "Mask out cells farther from every sample than this many drill spacings. 1 is usual, and "
        "0 masks none.",
        least=0,
        unit="drill spacings",
        group="Limits",
    )
    mask_distance = Number(
        0.0,
        "Cells farther than this from every sample are masked out, whatever the Reach; 0 leaves "
        "that to the Reach.",
        least=0,
        unit="length",
        group="Limits",
    )

    def output_grid(self, port: int) -> Grid:
        """Return the grid around the input."""
        points = self.input.grid.corners() if self.input.grid else self._points()
        size = [given or suggested_cell_size(points, self.margin) for given in self.cell_size]
        return Grid.around(points, size, self.angles, self.margin)

    def execute(self) -> Dataset:
        """Return the grid, with its mask."""
        grid, drilling = self.output_grid(0), self._drilling()
        self.chose(origin=grid.origin, cell_size=grid.cell_size, cell_counts=grid.counts)
        model, mask = block_model(grid), self._below_ground(grid, drilling)
        if grid.counts[2] == 1 and not self.cell_size[2]:
            model = model.attach(THICKNESS_NOTE, grid.cell_size[2])
        if mask is not None:
            model = cut_below(model)
        if distance := self.mask_distance or self._reach(drilling):
            target = Target(grid, mask)
            mask = target.scatter(Reach(self._sampled(drilling), distance).holds(target), False)
        if not (self.input.grid or self.input.cell_dimension > 1):
            model = drilling.outline(np.array(Target(grid).bounds())).attached_to(model)
        if mask is None:
            return model
        if not mask.any():
            raise InputError(
                "No cell is both below the ground and within reach of the samples. Use smaller "
                "cells or a longer Reach, and check the coordinates of any Topography."
            )
        feedback.note(f"{mask.sum():,} of {grid.size:,} cells are kept.")
        return model.with_arrays({MASK: mask})

    def _points(self) -> Floats:
        return self.input.points if self.input.grid else replace(self.input, on_cells=False).points

    def _drilling(self) -> Drilling:
        samples = along_intervals(self.input.with_values, "", are_rocks=True)
        shown = np.ones(samples.size, bool) if samples.blanked is None else ~samples.blanked
        with feedback.silenced():
            return Drilling.of(samples, hole_labels(samples), shown)

    def _sampled(self, drilling: Drilling) -> Floats:
        """Return the input's points, and those along any long intervals between them."""
        if len(drilling.points) > self.input.with_values.size:
            return np.vstack([self._points(), drilling.points])
        return self._points() if self.input.blanked is None else drilling.points

    def _reach(self, drilling: Drilling) -> float:
        if not self.reach:
            return 0.0
        if not drilling.spacing:
            raise InputError("One hole has no drill spacing for Reach. Give a Mask Distance.")
        self.chose(drill_spacing=drilling.spacing, mask_distance=self.reach * drilling.spacing)
        return self.reach * drilling.spacing

    def _below_ground(self, grid: Grid, drilling: Drilling) -> Booleans | None:
        if self.topography:
            surface = ground_mesh(self.topography)
            if drilling.stated_collars is not None:
                _warn_of_other_datum(surface, drilling.stated_collars, grid.cell_size[2])
            return _below_surface(grid, surface)
        if not self.below_collars:
            return None
        if (collars := drilling.collars) is None:
            feedback.warn(
                "The samples are not holes that show the ground, so the model is not cut at it. "
                "Connect a Topography."
            )
            return None
        if buried := np.count_nonzero(underground(collars, drilling.points)):
            feedback.warn(
                f"{buried:,} of {len(collars):,} collars lie underground. The ground is drawn "
                "through any others and over all the core, and may be too low. Connect a "
                "Topography."
            )
        return ~Topography.through(collars, drilling.points).is_above(Target(grid))


def _warn_of_other_datum(surface: Mesh, collars: Floats, cell_height: float) -> None:
    """Warn if most collars are far from the ground, all on one side of it."""
    step = np.array([0.0, 0.0, max(cell_height, SURVEY_ERROR)])
    sides = {
        "below the Topography. Unless they are underground": (collars + step, 1),
        "above the Topography. Unless that ground was mined": (collars - step, 0),
    }
    for where, (points, is_below) in sides.items():
        if 2 * (count := int((fraction_below(surface, points) == is_below).sum())) > len(collars):
            feedback.warn(
                f"{count:,} of {len(collars):,} collars lie well {where}, its elevations have "
                "another datum or unit."
            )


def _below_surface(grid: Grid, surface: Mesh) -> Booleans:
    fraction: Floats = fraction_below(surface, grid)
    if beyond := np.count_nonzero(np.isnan(fraction)):
        feedback.warn(
            f"{beyond:,} cells lie beyond the edge of the Topography, and are masked out."
        )
    return np.nan_to_num(fraction) >= 0.5
