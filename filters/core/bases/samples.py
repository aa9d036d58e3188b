"""The bases of the filters that work from samples."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import telling_gap
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.samples import Samples
from gossan.filters.core.attachments.coordinates import Flattening
from gossan.filters.core.attachments.coverage import Drilling, Outline
from gossan.filters.core.attachments.density import measured_densities
from gossan.filters.core.datasets.dataset import FRACTION, MASK, Dataset
from gossan.filters.core.datasets.intervals import along_intervals
from gossan.filters.core.datasets.sample_arrays import grades, hole_labels
from gossan.filters.core.declarations.parameters import ArrayName, Flag
from gossan.filters.core.declarations.ports import Input, OptionalInput, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import Filter

_OF_DRILLING = ("samples", "array", "hole_array", "use_sample_mask")


class WithSamples(Filter):
    """A filter that works on one array of some samples."""

    samples = Input("The samples: any dataset, with values on its points or its cells.")

    array = ArrayName("samples", "The array of the samples to model.")
    hole_array = ArrayName(
        "samples",
        "The array that names each sample's hole. None looks for a usual name, such as 'hole'.",
        optional=True,
        advanced=True,
    )

    use_sample_mask = Flag(
        False, "Leave out the samples whose 'mask' is 0, as Flag Inside sets it.", advanced=True
    )

    are_rocks: ClassVar[bool] = False  # whether even bare numbers in the array are categories
    _along: tuple[Any, Dataset] | None = None

    @property
    def given(self) -> Dataset:
        """The samples as they were given, at the locations that carry the array."""
        return self.samples.holding(self.array).inside_mask(self.use_sample_mask)

    @property
    def data(self) -> Dataset:
        """The samples, with any long intervals as points along them."""
        given = self.given
        key = self.array, self.use_sample_mask, given.vtk, given.vtk.GetMTime()
        if not self._along or self._along[0] != key:
            are_rocks = self.are_rocks or given.is_categorical(self.array)
            self._along = key, along_intervals(given, self.array, are_rocks)
        return self._along[1]

    def check_parameters(self) -> None:
        """Also warn that a mask, which limits a target, does not drop samples."""
        super().check_parameters()
        if not (self.samples and self.array):
            return
        given = self.given
        if self.array in (MASK, FRACTION) and given.is_blocks:
            raise InputError(
                f"Samples is a block model, and '{self.array}' only flags its cells. Connect the "
                "samples there; the inputs may be swapped."
            )
        if MASK in given.names and (outside := np.count_nonzero(given.numbers(MASK) <= 0)):
            feedback.warn(
                f"{outside:,} samples whose 'mask' is 0 are used all the same. To leave them "
                "out, tick Use Sample Mask."
            )

    def sample_values(self) -> Floats:
        """Return the array as grades."""
        return grades(self.data, self.array, "Use Indicator Kriging, Nearest Neighbor or SIS.")

    def holes(self) -> Integers | None:
        """Return each sample's hole, from 0, if the samples say."""
        return hole_labels(self.data, self.hole_array)

    def drilling(self) -> Drilling:
        """Return the samples that have a value, with their holes and collars."""
        return Drilling.of(self.data, self.holes(), self.data.has_value(self.array))

    def with_values(self, values: Floats, secondary: Floats | None = None) -> Samples:
        """Return the samples as algorithms take them."""
        return Samples(self.data.points, values, self.holes(), secondary)


class FromSamples(WithSamples):
    """A filter that takes one array of the samples onto a target."""

    target = Input(
        "Where values are wanted: the cells of a block model, or the points of any other dataset.",
        split=True,
    )
    outputs: ClassVar[tuple[Output, ...]] = (Output("Model", "target"),)

    mask = ArrayName(
        "target",
        "Only locations where this array is positive get values. None uses the array named "
        "'mask', if the target has one.",
        optional=True,
        advanced=True,
    )

    def locations(self) -> Target:
        """Return the target, checked against the samples.

        A target of one layer is moved to the level of samples that all have one, so that 2-D
        data need no elevations to match.
        """
        target = self.target.target(self.mask)
        if not self.samples:
            return target
        if not self.mask and MASK not in self.target.names and MASK in self.target.other_side.names:
            here, there = ("cells", "points") if self.target.on_cells else ("points", "cells")
            feedback.warn(
                f"The Target gets values on its {here}, so the 'mask' on its {there} is not used. "
                "Threshold on it, or convert it."
            )
        flat, level = (Flattening.behind(each) for each in (self.samples, self.target))
        flat.check_alike(level, "The Samples and the Target")
        if bool(flat.style) != bool(level.style) and (level.style or Outline.of(self.target)):
            feedback.warn(
                f"Only the {'Samples' if flat.style else 'Target'} came through a flattening. "
                "Flatten both, or fit the block model to the flattened samples."
            )
        points, grid, (low, high) = self.data.points, self.target.whole_grid, self.whole_bounds()
        layer = grid.cell_size[2] if grid and grid.counts[2] == 1 else 0.0
        if not np.ptp(points[:, 2]) and high[2] - low[2] <= layer * (1 + 1e-6):
            lift = np.array([0.0, 0.0, points[0, 2] - (low[2] + high[2]) / 2])
            target, low, high = _moved(target, lift), low + lift, high + lift
        if (high > low).any() and (gap := telling_gap(points, np.array([low, high]))):
            raise InputError(
                f"The samples lie {gap:,.0f} from the target. Check that both "
                "use the same coordinates."
            )
        return target

    def annotated(self, result: Dataset) -> Dataset:
        """Also attach the drilling, against which reports check the model."""
        if not self.samples:
            return super().annotated(result)
        bounds = self.whole_bounds()

        def outline() -> Outline:
            with feedback.silenced():
                drilling = self.drilling()
                if not (density := measured_densities(self.data)):
                    return drilling.outline(bounds)
                mean = round(float(np.nanmean(density[1])), 3)
                return replace(drilling.outline(bounds), density=(density[0], mean))

        others = [each for each in (*self.parameters, *self.inputs) if each not in _OF_DRILLING]
        found = self.cached("drilling", outline, others, also=bounds.tolist())
        name = getattr(self, "output_name", "").strip() or self.array
        return super().annotated(found.attached_to(result, name))

    def whole_bounds(self) -> Floats:
        """Return the lowest and the highest coordinates of the target. All ranks must call."""
        lows, highs = zip(*ranks.gather(Target(self.target.grid or self.target.points).bounds()))
        return np.array([np.min(lows, axis=0), np.max(highs, axis=0)])

    def whole_grid_at(self, target: Target) -> Grid | None:
        """Return the grid of all ranks' pieces, moved as `locations` moved this rank's `target`."""
        piece, whole = self.target.grid, self.target.whole_grid
        if not (target.grid and piece and whole):
            return whole
        return _moved_grid(whole, np.subtract(target.grid.origin, piece.origin))


# In place of the usual inputs: samples that may be left out, and a target that MPI does not split.
OPTIONAL_SAMPLES: Any = OptionalInput(
    f"{WithSamples.samples.help} Without them the simulation is unconditional."
)
WHOLE_TARGET = Input(FromSamples.target.help)


def _moved(target: Target, shift: Floats) -> Target:
    if target.grid:
        return replace(target, locations=_moved_grid(target.grid, shift))
    return replace(target, locations=target.points(np.arange(target.size)) + shift)


def _moved_grid(grid: Grid, shift: Floats) -> Grid:
    return Grid(grid.origin + shift, grid.cell_size, grid.counts, grid.axes)
