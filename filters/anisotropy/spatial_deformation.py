"""The Spatial Deformation filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.deformation import deform
from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.anisotropy import field_of, has_field
from gossan.filters.core.bases.moved import moved
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Integer
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.execution.filter import Filter


class SpatialDeformation(Filter):
    """Move samples and a target into coordinates in which their anisotropy field is gone.

    Run any estimator or simulator from the first output onto the second, with an isotropic
    variogram fitted there. Then return the result to the target with Undo Deformation.
    """

    title = "Spatial Deformation"
    samples = Input("The samples.")
    target = Input("A block model or other target. It, or else the samples, carries the field.")
    outputs = (Output("Deformed Samples", POLYDATA), Output("Deformed Target", POLYDATA))

    mask = ArrayName(
        "target",
        "Only locations where this array is positive are moved. None uses the array named 'mask', "
        "if the target has one.",
        optional=True,
        advanced=True,
    )
    nodes = Integer(
        10_000,
        "About how many nodes the paths run through. More follow tighter bends.",
        least=100,
        advanced=True,
    )
    landmarks = Integer(64, "The nodes from which paths are measured.", least=8, advanced=True)
    reference_axis = Choice(
        ("Minor", "Major"), "The axis that is stretched alike everywhere.", advanced=True
    )

    def execute(self) -> tuple[Dataset, Dataset]:
        """Return the samples and the target's unmasked locations, as moved points."""
        carrier = self.target if has_field(self.target) else self.samples
        if not has_field(carrier):
            raise InputError(
                "Neither Target nor Samples has an anisotropy field. Put one on the target with "
                "Gradient Anisotropy or Interpolate Anisotropy."
            )
        field = replace(field_of(carrier), holds_minor=self.reference_axis == "Minor")
        samples, target = self.samples.with_values, self.target.target(self.mask)
        points, locations = samples.points, target.points()
        if not len(locations):
            raise InputError("The mask leaves none of the target.")
        if not np.ptp(points[:, 2]) and not np.ptp(locations[:, 2]):
            locations[:, 2] = points[0, 2]  # 2-D data need no elevations to match
        with feedback.stage(0.0, 0.8):
            space = deform(field, np.vstack([points, locations]), self.nodes, self.landmarks)
        self.chose(explained=round(space.explained, 4), distortion=round(space.distortion, 4))
        with feedback.stage(0.8, 1.0):
            return (
                moved(samples, np.arange(samples.size), space.apply(points)),
                moved(self.target, target.active, space.apply(locations)),
            )
