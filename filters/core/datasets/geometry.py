"""New datasets: block models, points, line segments and surfaces."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import Column
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.vtk_arrays import to_vtk
from gossan.filters.core.datasets.vtk_images import image_of

Arrays = Mapping[str, Column]


def block_model(grid: Grid, arrays: Arrays | None = None) -> Dataset:
    """Return ImageData with a value of each array per cell."""
    return Dataset.of(image_of(grid)).with_arrays(arrays or {})


def point_cloud(points: Floats, arrays: Arrays | None = None) -> Dataset:
    """Return PolyData with a vertex, and a value of each array, per point."""
    mesh = bare_points(points)
    mesh.SetVerts(_cells(np.arange(len(points))[:, None]))
    return Dataset.of(mesh).with_arrays(arrays or {})


def segments(starts: Floats, ends: Floats, arrays: Arrays | None = None) -> Dataset:
    """Return PolyData with a line, and a value of each array, per segment."""
    mesh = bare_points(np.stack([starts, ends], axis=1).reshape(-1, 3))
    mesh.SetLines(_cells(np.arange(2 * len(starts)).reshape(-1, 2)))
    return Dataset(mesh, on_cells=True).with_arrays(arrays or {})


def surface(vertices: Floats, triangles: Integers, arrays: Arrays | None = None) -> Dataset:
    """Return PolyData with a value of each array per triangle."""
    mesh = bare_points(vertices)
    mesh.SetPolys(_cells(triangles))
    return Dataset(mesh, on_cells=True).with_arrays(arrays or {})


def bare_points(points: Floats) -> vtkPolyData:
    """Return PolyData that has no cells yet."""
    coordinates = vtkPoints()
    coordinates.SetData(to_vtk("Points", np.asarray(points, dtype=np.float64).reshape(-1, 3)))
    mesh = vtkPolyData()
    mesh.SetPoints(coordinates)
    return mesh


def _cells(corners: Array) -> vtkCellArray:
    offsets = np.arange(0, corners.size + 1, corners.shape[1], dtype=np.int64)
    offsets = numpy_to_vtkIdTypeArray(offsets, deep=True)
    cells = vtkCellArray()
    cells.SetData(
        offsets,
        numpy_to_vtkIdTypeArray(corners.astype(np.int64, copy=False).ravel(), deep=True),
    )
    return cells
