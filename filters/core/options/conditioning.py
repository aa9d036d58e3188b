"""Parameters that filters working from samples share, as bases to inherit from."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.local_origin import telling_gap
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.search.neighbors import Search
from gossan.filters.core.attachments.coverage import Drilling, with_coverage
from gossan.filters.core.attachments.density import measured_densities
from gossan.filters.core.datasets.dataset import FRACTION, MASK, Dataset
from gossan.filters.core.datasets.intervals import along_intervals
from gossan.filters.core.datasets.sample_arrays import grades, hole_labels
from gossan.filters.core.declarations.parameters import ArrayName, Flag, Integer, Numbers
from gossan.filters.core.declarations.ports import Input, Output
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
        target, points = self.target.target(self.mask), self.data.points
        if not self.mask and MASK not in self.target.names and MASK in self.target.other_side.names:
            here, there = ("cells", "points") if self.target.on_cells else ("points", "cells")
            feedback.warn(
                f"The Target gets values on its {here}, so the 'mask' on its {there} is not used. "
                "Threshold on it, or convert it."
            )
        lows, highs = zip(*ranks.gather(target.bounds()))
        low, high = np.min(lows, axis=0), np.max(highs, axis=0)
        grid = self.target.whole_grid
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
        bounds = np.array(ranks.gather(Target(self.target.grid or self.target.points).bounds()))
        bounds = np.array([bounds[:, 0].min(axis=0), bounds[:, 1].max(axis=0)])

        def summary() -> dict[str, Any]:
            with feedback.silenced():
                drilling = Drilling.of(self.data, self.holes(), self.data.has_value(self.array))
                found = drilling.summary(bounds)
                if density := measured_densities(self.data):
                    found["density"] = density[0], round(float(np.nanmean(density[1])), 3)
                return found

        others = [each for each in (*self.parameters, *self.inputs) if each not in _OF_DRILLING]
        found = self.cached("drilling", summary, others, also=bounds.tolist())
        name = getattr(self, "output_name", "").strip() or self.array
        return super().annotated(with_coverage(result, name, found))

    def whole_grid_at(self, target: Target) -> Grid | None:
        """Return the grid of all ranks' pieces, moved as `locations` moved this rank's `target`."""
        piece, whole = self.target.grid, self.target.whole_grid
        if not (target.grid and piece and whole):
            return whole
        return _moved_grid(whole, np.subtract(target.grid.origin, piece.origin))


def _moved(target: Target, shift: Floats) -> Target:
    if target.grid:
        return replace(target, locations=_moved_grid(target.grid, shift))
    return replace(target, locations=target.points(np.arange(target.size)) + shift)


def _moved_grid(grid: Grid, shift: Floats) -> Grid:
    return Grid(grid.origin + shift, grid.cell_size, grid.counts, grid.axes)


class Searching(Filter):
    """A filter that searches for neighbours."""

    max_neighbors = Integer(32, "The most samples used at one location.", least=1, group="Search")
    search_radii = Numbers(
        (0.0, 0.0, 0.0),
        "Radii along the major, intermediate and minor axes. Zeros take the nearest samples at "
        "any distance, as the variogram's anisotropy ranks them.",
        least=0,
        unit="length",
        group="Search",
    )
    search_angles = Numbers(
        (0.0, 0.0, 0.0),
        "Azimuth, dip and rake of the search radii. Zeros follow the variogram; for north "
        "regardless, give an azimuth of 360.",
        unit="degrees",
        group="Search",
        advanced=True,
    )
    min_neighbors = Integer(
        1,
        "A location with fewer samples in reach uses none.",
        least=1,
        group="Search",
        advanced=True,
    )
    max_per_octant = Integer(
        0,
        "The most samples from one octant; 0 for no limit.",
        least=0,
        group="Search",
        advanced=True,
    )
    max_per_hole = Integer(
        0, "The most samples from one hole; 0 for no limit.", least=0, group="Search", advanced=True
    )

    def search(self, anisotropy: Ellipsoid, suffix: str = "") -> Search:
        """Return the search; what the user left at zero follows `anisotropy`.

        `suffix` tells several searches apart in the record.
        """
        major, middle, minor = self.search_radii
        bounded = any(self.search_radii)
        if bounded and not major:
            raise InputError("Search Radii needs a major radius, or all three left at zero.")
        ellipsoid = Ellipsoid(
            (major, middle or major, minor or middle or major) if bounded else anisotropy.ranges,
            self.search_angles if any(self.search_angles) else anisotropy.angles,
        )
        radii = "search_radii" if bounded else "search_shape"
        self.chose(**{radii + suffix: ellipsoid.ranges, f"search_angles{suffix}": ellipsoid.angles})
        return Search(
            ellipsoid,
            bounded,
            self.max_neighbors,
            self.min_neighbors,
            self.max_per_octant,
            self.max_per_hole,
        )
