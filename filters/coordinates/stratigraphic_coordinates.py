"""The Stratigraphic Coordinates filter and its inverse."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkFiltersGeneral import vtkImageDataToPointSet, vtkRectilinearGridToPointSet

from gossan.algorithms.errors import InputError
from gossan.algorithms.stratigraphy.layering import STYLES, Layering, mean_thickness
from gossan.filters.coordinates.places import horizon_of, located
from gossan.filters.core.attachments.coordinates import Flattening
from gossan.filters.core.bases.moved import moved
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.declarations.parameters import Choice, Number, Text
from gossan.filters.core.declarations.ports import (
    POLYDATA,
    UNSTRUCTURED,
    Input,
    OptionalInput,
    Output,
)
from gossan.filters.core.execution.filter import Filter

_SURFACE = "a wireframe, or picks to krige, such as those of Pick Contacts."


class BetweenSurfaces(Filter):
    """A filter that moves its input up or down by a top and a base."""

    input = Input("Samples, drillholes, a block model or any other dataset.")
    top = OptionalInput(f"The top of the layer: {_SURFACE}")
    base = OptionalInput(f"The base of the layer: {_SURFACE}")

    style = Choice(
        ("Automatic", *STYLES),
        "How the beds lie. Flatten: parallel to one surface, which goes to 0. Proportional: "
        "thickening with the layer. Truncation: parallel to the base, and eroded at the top. "
        "Onlap: parallel to the top. Automatic is Proportional with two surfaces, else Flatten.",
    )
    thickness = Number(
        0.0,
        "The level to which the top goes, the base being at 0. 0 takes the mean thickness.",
        least=0,
        unit="length",
        when=("style", "Automatic", "Proportional", "Onlap"),
    )
    variogram = Text(
        "",
        "The model with which picks are kriged, about a planar trend. Empty takes a smooth power "
        "model that passes through every pick.",
        advanced=True,
    )

    def layering(self, earlier: Flattening) -> tuple[Layering, Flattening]:
        """Return the layering and its note; automatic settings follow an `earlier` flattening."""
        variogram = self.variogram.strip() or earlier.variogram
        top, base = self.cached(
            "surfaces",
            lambda: (horizon_of(self.top, variogram), horizon_of(self.base, variogram)),
            ignoring=("input", "style", "thickness"),
            also=variogram,
        )
        style = self.style
        if style == "Automatic":
            style = earlier.style or ("Proportional" if top and base else "Flatten")
        thickness = 0.0
        if top and base and style != "Flatten":
            mean = mean_thickness(top, base)  # this also refuses surfaces that are swapped
            given = self.thickness if style != "Truncation" else 0.0
            thickness = given or earlier.thickness or mean
        self.chose(style=style, thickness=thickness)
        datum = "top" if top and style in ("Flatten", "Onlap") else "base"
        note = Flattening(style, thickness, variogram, datum)
        earlier.check_alike(note, "The Input and this filter")
        return Layering(style, top, base, thickness), note


class StratigraphicCoordinates(BetweenSurfaces):
    """Put rock of one age on one level, by moving samples or blocks up or down.

    The output is points, with their `original_z`, and with `in_layer` if there are two surfaces.
    Model on any grid in these coordinates, and bend it back with Undo Stratigraphic Coordinates.
    Or move a block model too, model on its points, and return to its blocks with Refold.
    """

    title = "Stratigraphic Coordinates"
    outputs = (Output("Flattened", POLYDATA),)

    def execute(self) -> Dataset:
        """Return the locations, in their order, at their levels."""
        data, (layering, note) = located(self.input), self.layering(Flattening())
        rows = data.target().active if data.grid else np.arange(data.size)
        if not len(rows):
            raise InputError("The mask leaves no block of the Input.")
        points = data.points[rows]
        arrays = {"original_z": points[:, 2].copy()}
        if self.top and self.base:
            arrays["in_layer"] = layering.contains(points)
        return note.attached_to(moved(data, rows, layering.flattened(points)).with_arrays(arrays))


class UndoStratigraphicCoordinates(BetweenSurfaces):
    """Return anything in stratigraphic coordinates to true elevations; a grid comes out warped.

    Connect the same surfaces. Settings left automatic follow those of the Stratigraphic
    Coordinates upstream, if there is one. With two surfaces, it adds `in_layer`.
    """

    title = "Undo Stratigraphic Coordinates"
    outputs = (Output("Restored", UNSTRUCTURED),)

    def execute(self) -> Dataset:
        """Move every vertex, and keep the cells and the arrays."""
        layering, data = self.layering(Flattening.behind(self.input))[0], located(self.input)
        mesh = _unstructured(self.input)
        vertices = layering.restored(Dataset(mesh, on_cells=False).points)
        mesh.SetPoints(point_cloud(vertices).vtk.GetPoints())
        result = Flattening().attached_to(Dataset(mesh, data.on_cells))
        if not (self.top and self.base):
            return result
        return result.with_arrays({"in_layer": layering.contains(layering.restored(data.points))})


def _unstructured(data: Dataset) -> vtkUnstructuredGrid:
    """Return the same cells and arrays, with voxels as hexahedra, which can be warped."""
    source = data.vtk
    to_points = {
        "vtkImageData": vtkImageDataToPointSet,
        "vtkRectilinearGrid": vtkRectilinearGridToPointSet,
    }
    steps = [step() for kind, step in to_points.items() if source.IsA(kind)]
    for step in (*steps, vtkAppendFilter()):
        step.SetInputData(source)
        step.Update()
        source = step.GetOutput()
    mesh = vtkUnstructuredGrid()
    mesh.ShallowCopy(source)
    mesh.GetFieldData().ShallowCopy(data.vtk.GetFieldData())
    return mesh
