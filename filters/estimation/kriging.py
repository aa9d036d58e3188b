"""The Kriging filter."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.memory import Footprint
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Counts, Flag, Numbers
from gossan.filters.core.execution import pieces, ranks
from gossan.filters.core.options.boundaries import DomainOptions, diagnostics_of
from gossan.filters.core.options.kriging import WITH_SECONDARY, GradeKrigingOptions

_BLOCK = ("support", "Block")


class Kriging(FromSamples):
    """Estimate an array of the samples, with its kriging variance.

    Adds `<Array>` and `<Array>_variance` to the target.
    """

    title = "Kriging"
    footprint = Footprint(32, 8)

    kriging = GradeKrigingOptions()
    domains = DomainOptions()
    secondary_array = ArrayName(
        "target", "The secondary variable, known all over the target.", when=WITH_SECONDARY
    )
    sample_secondary_array = ArrayName(
        "samples",
        "The secondary variable at the samples. None takes the array of the same name, or else "
        "reads the target at the samples.",
        optional=True,
        advanced=True,
        when=WITH_SECONDARY,
    )
    support = Choice(
        ("Point", "Block"), "Estimate the value at each cell's centre, or its mean over the cell."
    )
    discretization = Counts(
        (4, 4, 2),
        "The points that stand for a block, along its x, y and z.",
        least=1,
        most=10,
        when=_BLOCK,
    )
    block_size = Numbers(
        (0.0, 0.0, 0.0),
        "The size of a block about each location. Zeros take the block model's cells.",
        least=0,
        unit="length",
        advanced=True,
        when=_BLOCK,
    )
    diagnostics = Flag(
        False,
        "Also add <Array>_slope (of regression), _efficiency, _negative_weights, and the number "
        "of _samples and _holes used with their mean _distance.",
    )

    def execute(self) -> Dataset:
        """Krige onto the target."""
        at_samples, at_target = None, None
        if self.kriging.type in WITH_SECONDARY:
            at_target = self.target.numbers(self.secondary_array)
            at_samples = self._secondary_at_samples(self.sample_values())
        samples = self.kriging.samples(at_samples)
        plan = self.kriging.plan(samples, self._block())
        found = self.domains.estimated(plan, samples, at_target, self.diagnostics)
        _count_overshoots(found.values, samples.values)
        arrays = {self.array: found.values, f"{self.array}_variance": found.variance}
        return self.target.with_arrays({**arrays, **diagnostics_of(self.array, found)})

    def _block(self) -> Floats | None:
        """Return the offsets that discretise a block; 2-D data get a flat one."""
        if self.support == "Point":
            return None
        grid = self.target.whole_grid
        if not grid and not all(self.block_size[:2]):
            raise InputError("The target is not a block model, so give a Block Size.")
        cell = grid or Grid(0.0, 1.0, 1)
        size = [given or own for given, own in zip(self.block_size, cell.cell_size)]
        level = not np.ptp(self.data.points[:, 2]) and cell.counts[2] == 1
        flat = level or not (grid or self.block_size[2])
        counts = (*self.discretization[:2], 1 if flat else self.discretization[2])
        self.chose(discretization=counts)
        return Grid(0.0, size, 1, cell.axes).discretization(counts)

    def _secondary_at_samples(self, values: Floats) -> Floats:
        name = self.sample_secondary_array or self.secondary_array
        if self.sample_secondary_array or name in self.data.names:
            secondary = self.data.numbers(name)
        else:
            feedback.note(f"The samples have no '{name}', so it is read from the target.")
            whole = Dataset.of(pieces.joined(self.target.vtk, self.target.whole_extent))
            if whole.grid:
                rows = whole.grid.locate(whole.grid.leveled(self.data.points))
            else:
                rows = cKDTree(whole.points).query(self.data.points)[1]
            secondary = np.where(rows >= 0, whole.numbers(name)[rows], np.nan)
        lacking = np.isnan(secondary[~np.isnan(values)])
        if lacking.all():
            raise InputError(f"No sample has both '{self.array}' and '{name}'.")
        if lacking.any():
            feedback.warn(f"{lacking.sum():,} samples have no '{name}', and are not used.")
        return secondary


def _count_overshoots(estimates: Floats, values: Floats) -> None:
    """Tell of estimates beyond the samples, as negative weights and drifts can give."""
    low, high = np.nanmin(values), np.nanmax(values)
    far = (estimates < 2 * low - high) | (estimates > 2 * high - low)
    negative, wild = ranks.total(np.array([(estimates < 0).sum(), far.sum()]))
    if negative and low >= 0:
        feedback.note(f"{negative:,} estimates are negative, though no sample is.")
    if wild and high > low:
        feedback.warn(
            f"{wild:,} estimates lie far outside the samples' {low:.4g} to {high:.4g}. Check the "
            "mean and the nugget, or give an external drift more neighbours."
        )
