"""Lines of any number of vertices, between VTK and NumPy."""

from __future__ import annotations

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonDataModel import VTK_LINE, VTK_POLY_LINE, vtkCellArray

from gossan.algorithms.arrays import Floats, Integers
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import Arrays, bare_points
from gossan.filters.core.datasets.vtk_arrays import to_numpy


def polylines(vertices: Floats, counts: Integers, arrays: Arrays) -> Dataset:
    """Return PolyData with a line through each `counts` vertices, and a value per line."""
    lines = vtkCellArray()
    ids = np.append(0, np.cumsum(counts)), np.arange(len(vertices))
    lines.SetData(*(numpy_to_vtkIdTypeArray(each.astype(np.int64), deep=True) for each in ids))
    mesh = bare_points(vertices)
    mesh.SetLines(lines)
    return Dataset(mesh, on_cells=True).with_arrays(arrays)


def lines_of(data: Dataset) -> tuple[Floats, Integers] | None:
    """Return the vertices of all lines and how many each has, if the cells are all lines."""
    mesh = data.vtk
    if mesh.IsA("vtkPolyData") and mesh.GetNumberOfLines() == mesh.GetNumberOfCells():
        cells = mesh.GetLines()
    elif mesh.IsA("vtkUnstructuredGrid") and all(
        mesh.GetCellType(cell) in (VTK_LINE, VTK_POLY_LINE)
        for cell in range(mesh.GetNumberOfCells())
    ):
        cells = mesh.GetCells()
    else:
        return None
    points = Dataset(mesh, on_cells=False).points
    offsets = to_numpy(cells.GetOffsetsArray()).astype(np.int64)
    return points[to_numpy(cells.GetConnectivityArray())], np.diff(offsets)
