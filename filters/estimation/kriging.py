"""The Kriging filter."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.memory import Footprint
from gossan.algorithms.units import power
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import (
    GRADES,
    ArrayName,
    Flag,
)
from gossan.filters.core.execution import pieces, ranks
from gossan.filters.core.options.boundaries import OUTPUT_NAME, DomainOptions, diagnostics_of
from gossan.filters.core.options.kriging import WITH_SECONDARY, BlockOptions, GradeKrigingOptions


class Kriging(FromSamples):
    """Estimate an array of the samples, with its kriging variance.

    Adds `<Array>` and `<Array>_variance` to the target.
    """

    title = "Kriging"
    array = FromSamples.array.listing(GRADES)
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
    blocks = BlockOptions()
    output_name = OUTPUT_NAME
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
        plan = self.kriging.plan(samples, self.blocks.offsets())
        found = self.domains.estimated(plan, samples, at_target, self.diagnostics)
        _count_overshoots(found.values, samples.values)
        name = self.output_name.strip() or self.array
        arrays = {name: found.values, f"{name}_variance": found.variance}
        unit = self.data.unit(self.array)
        model = self.target.with_arrays({**arrays, **diagnostics_of(name, found)})
        return model.with_units({name: unit, f"{name}_variance": power(unit, 2)} if unit else {})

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
