"""The triangles and the outlines of a dataset, as arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkDataSet, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkCleanPolyData, vtkStripper, vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.filters.core.dataset import Dataset
from gossan.filters.core.vtk_arrays import to_numpy

_LONGEST_LINE = 100_000  # vertices


def mesh_of(data: Dataset) -> Mesh:
    """Return the polygons of a dataset, or the skin of its cells, as welded triangles."""
    skin = _through(vtkTriangleFilter(), _skin(data))
    if not skin.GetNumberOfPolys():
        raise InputError(
            f"{data.label} has no polygons. Connect a wireframe, or triangulate points with "
            "ParaView's Delaunay 2D."
        )
    return Mesh.welded(Dataset.of(skin).points, to_numpy(skin.GetPolys().GetConnectivityArray()))


def outlines_of(data: Dataset) -> list[Floats]:
    """Return the vertices of each polygon and each line, with loose segments joined up."""
    stripper = vtkStripper()
    stripper.JoinContiguousSegmentsOn()
    stripper.SetMaximumLength(_LONGEST_LINE)
    merged = _through(vtkCleanPolyData(), _skin(data))
    points, lines = Dataset.of(merged).points, _through(stripper, merged).GetLines()
    return [points[cell] for cell in _cells(lines) + _cells(merged.GetPolys())]


def _skin(data: Dataset) -> vtkPolyData:
    is_skin = isinstance(data.vtk, vtkPolyData)
    return data.vtk if is_skin else _through(vtkGeometryFilter(), data.vtk)


def _through(algorithm: Any, data: vtkDataSet) -> vtkPolyData:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def _cells(cells: vtkCellArray) -> list[Integers]:
    if not cells.GetNumberOfCells():
        return []
    return np.split(to_numpy(cells.GetConnectivityArray()), to_numpy(cells.GetOffsetsArray())[1:-1])
