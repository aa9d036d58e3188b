"""Lines of any number of vertices, between VTK and NumPy."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_LINE, VTK_POLY_LINE, vtkCellArray

from gossan.algorithms.arrays import Floats, Integers
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import bare_points
from gossan.filters.core.datasets.vtk_arrays import to_numpy


def polylines(batches: Iterable[Floats], counts: Integers) -> Dataset:
    """Return PolyData with a line through each `counts` vertices, written into VTK's memory."""
    mesh, lines, total = bare_points(np.empty((0, 3))), vtkCellArray(), int(counts.sum())
    if total < 2**31:
        lines.Use32BitStorage()
    lines.ResizeExact(len(counts), total)
    mesh.GetPoints().SetNumberOfPoints(total)
    arrays = mesh.GetPoints().GetData(), lines.GetConnectivityArray(), lines.GetOffsetsArray()
    points, ids, offsets = map(vtk_to_numpy, arrays)
    offsets[0] = done = 0
    np.cumsum(counts, dtype=offsets.dtype, out=offsets[1:])
    for batch in batches:
        part = slice(done, done := done + len(batch))
        points[part], ids[part] = batch, np.arange(part.start, part.stop)
    mesh.SetLines(lines)
    return Dataset(mesh, on_cells=True)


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
