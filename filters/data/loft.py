"""The Loft filter."""

from __future__ import annotations

from dataclasses import replace

from gossan.algorithms.arrays import Floats
from gossan.algorithms.envelopes.lofting import loft
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import surface
from gossan.filters.core.datasets.meshes import outlines_of
from gossan.filters.core.declarations.parameters import ArrayName, Number
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.execution.filter import Filter


class Loft(Filter):
    """A closed solid through outlines drawn on sections, one outline to a section.

    Draw each with ParaView's Poly Line Source and join them with Append Geometry, or read their
    vertices from a table. They may be concave, and in any order and direction.
    """

    title = "Loft"
    input = Input("The outlines: lines, polygons, or their vertices in order.")
    outputs = (Output("Solid", POLYDATA),)

    outline_array = ArrayName(
        "input",
        "For an input of points, the array that names each one's outline.",
        optional=True,
    )
    extension = Number(
        0.0,
        "How far the solid goes on beyond the first and last sections; often half their spacing.",
        least=0,
        unit="length",
    )

    def execute(self) -> Dataset:
        """Join and cap the outlines."""
        solid = loft(self._outlines(), self.extension)
        self.chose(volume=solid.volume)
        return surface(solid.vertices, solid.triangles)

    def _outlines(self) -> list[Floats]:
        if self.outline_array:
            vertices = replace(self.input, on_cells=False)
            names = vertices.values(self.outline_array)
            return [vertices.points[names == name] for name in dict.fromkeys(names.tolist())]
        if outlines := outlines_of(self.input):
            return outlines
        raise InputError("Input has no lines or polygons. For points, choose an Outline Array.")
