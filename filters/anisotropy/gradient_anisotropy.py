"""The Gradient Anisotropy filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.gradient import gradient_field, suggested_window
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.reference_image import Reference, reference_grid
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.attachments.variograms import variogram_values
from gossan.filters.core.datasets.dataset import MASK, Dataset
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Flag, Number
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import PASSES, RatioLimitOptions


class GradientAnisotropy(Filter):
    """Find the directions in which grades, distances or rock types change least and most.

    Adds an anisotropy field, which estimators and simulators follow when it is on their target:
    `major_axis`, `minor_axis`, `intermediate_ratio`, `minor_ratio`, GSLIB angles, and
    `anisotropy_tensor` for Tensor Glyph. In 2-D the intermediate axis is the short one in the
    plane.
    """

    title = "Gradient Anisotropy"
    input = Input("A block model, such as a first estimate. Samples are first kriged onto a grid.")
    outputs = (Output("Field", "input"),)

    rescaling = RatioLimitOptions()
    array = ArrayName("input", "Numbers, or categories, whose contacts the field then follows.")
    window = Number(
        0.0,
        "How far each way gradients are pooled; larger is smoother. 0 takes a fifteenth of the "
        "model.",
        least=0,
        unit="length",
    )
    passes = PASSES
    raw_ratios = Choice(
        ("Ranges", "Eigenvalues"),
        "Ratios of ranges are the square roots of those of the structure tensor's eigenvalues.",
        group="Ratios",
        advanced=True,
    )
    rescale = Flag(
        True, "Whether raw ratios are brought within the limits.", group="Ratios", advanced=True
    )

    def execute(self) -> Dataset:
        """Return the input with its field."""
        data = self.input.holding(self.array)
        values = variogram_values(data, self.array).reshape(data.size, -1)
        if (mask := data.mask()) is not None and self.array != MASK:
            values = np.where(mask[:, None], values, np.nan)
        grid, images = data.grid or reference_grid(data.points), values.T
        if not data.grid:
            self.chose(cell_size=grid.cell_size)
            with feedback.stage(0.0, 0.8):
                samples = Samples.of(data.points, values, hole_labels(data))
                images = Reference(self.passes).images(samples, grid)
        window = self.window or suggested_window(grid)
        self.chose(window=window)
        with feedback.stage(0.0 if data.grid else 0.8, 1.0):
            limits = self.rescaling.limits() if self.rescale else None
            field = gradient_field(grid, images, window, limits, self.raw_ratios == "Ranges")
        if not data.is_categorical(self.array):
            field = replace(field, source=self.array)
        field = field if data.grid else field.at(data.points)
        return with_field(data, field.axes, field.proportions, field)
