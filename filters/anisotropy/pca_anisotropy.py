"""The PCA Anisotropy filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.pca import (
    intercept_midpoints,
    line_field,
    sheet_field,
    suggested_neighbors,
)
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.unfolding.skeleton import center_line, mid_surface
from gossan.algorithms.workflows.field_averaging import Averaging, interpolate
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Integer, Text
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.declarations.typed_lists import labels_named
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import PlaneOptions, RatioLimitOptions


class PCAAnisotropy(Filter):
    """Find local axes from the shape of a body, taking continuity to be least across it.

    The shape is that of points or a wireframe's vertices; of the skeleton of a body of blocks;
    or of the midpoints of a body's drillhole intercepts. The first output is the input with an
    anisotropy field, as from Gradient Anisotropy. The second has the points that gave it.
    """

    title = "PCA Anisotropy"
    input = Input("Points, a wireframe, a block model or drillhole samples.")
    outputs = (Output("Field", "input"), Output("Skeleton", POLYDATA))

    rescaling = RatioLimitOptions()
    planes = PlaneOptions()
    body_array = ArrayName(
        "input",
        "The array that tells the body from the rest. None takes all points, or a block model's "
        "mask.",
        optional=True,
    )
    body = Text(
        "", "The body's categories, with commas between. Empty takes where the array is positive."
    )
    shape = Choice(
        ("Sheet", "Line"),
        "A sheet, such as a vein or a bed, gives the minor axis. A line, such as a shoot or a "
        "channel, gives the major axis. A body in a model of one layer is always a line.",
    )
    neighbors = Integer(
        0,
        "The points in each neighbourhood. More give a smoother field, but may join the limbs of "
        "a fold. 0 takes from 8 to 64, by the number of points.",
        least=0,
        most=1000,
    )
    minor_limits = RatioLimitOptions.minor_limits.with_default((0.15, 0.4))
    intermediate_limits = RatioLimitOptions.intermediate_limits.with_default((1.0, 1.0))

    def execute(self) -> tuple[Dataset, Dataset]:
        """Return the input with its field, and the skeleton."""
        data = self.input.holding(self.body_array) if self.body_array else self.input
        is_sheet = self.shape == "Sheet" and not (data.grid and min(data.grid.counts) == 1)
        with feedback.stage(0.0, 0.3):
            skeleton = self._skeleton(data, is_sheet)
        neighbors = self.neighbors or suggested_neighbors(len(skeleton))
        self.chose(neighbors=neighbors, skeleton_points=len(skeleton))
        with feedback.stage(0.3, 0.6):
            field = (sheet_field if is_sheet else line_field)(skeleton, neighbors)
        ratios = self.rescaling.limits().apply(field.proportions, flat=not is_sheet)
        field = replace(field, proportions=ratios)
        with feedback.stage(0.6, 1.0):
            own_points = not data.grid and len(skeleton) == data.size
            averaging = Averaging(neighbors=1) if own_points else Averaging()
            everywhere = interpolate(field, Target(data.grid or data.points), averaging)
        nodes = point_cloud(np.asarray(field.nodes))
        first, second = (
            with_field(place, self.planes.frames_in(axes[:, 2]) if is_sheet else axes, each, field)
            for place, (axes, each) in ((data, everywhere), (nodes, (field.axes, ratios)))
        )
        return first, second

    def _skeleton(self, data: Dataset, is_sheet: bool) -> Floats:
        inside = self._inside(data)
        if data.grid:
            if inside is None:
                raise InputError("Choose the Body Array that marks the body in the block model.")
            return (mid_surface if is_sheet else center_line)(data.grid, inside)
        holes = hole_labels(data)
        if holes is None:
            return data.points if inside is None else data.points[inside]
        if inside is None:
            feedback.warn(
                "These are drillhole samples, so the field may follow the holes and not the "
                "geology. Choose the Body Array and the Body."
            )
            return data.points
        return intercept_midpoints(data.points, holes, inside)

    def _inside(self, data: Dataset) -> Booleans | None:
        if not self.body_array:
            if self.body.strip():
                raise InputError(f"Choose the Body Array in which to look for '{self.body}'.")
            return data.mask()
        if not self.body.strip() and not data.is_categorical(self.body_array):
            return data.mask(self.body_array)
        categories = data.categories(self.body_array)
        if not self.body.strip():
            raise InputError(f"Name the Body. Choose from: {', '.join(categories.names)}.")
        return np.isin(categories.labels, labels_named(categories, self.body))
