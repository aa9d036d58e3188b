"""New datasets: block models, points, line segments and surfaces."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkFiltersSources import vtkSphereSource

from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.categories import Column
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.vtk_arrays import to_numpy, to_vtk
from gossan.filters.core.datasets.vtk_images import image_of

Arrays = Mapping[str, Column]
_FACETS = 48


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


def shapes(corners: Floats, arrays: Arrays | None = None) -> Dataset:
    """Return PolyData of lines, or of polygons, from an array of (shapes, corners, 3)."""
    if corners.shape[1] == 2:
        return segments(corners[:, 0], corners[:, 1], arrays)
    numbers = np.arange(corners.size // 3).reshape(corners.shape[:2])
    return surface(corners.reshape(-1, 3), numbers, arrays)


def ellipsoid_at(center: Floats, ellipsoid: Ellipsoid) -> Dataset:
    """Return the surface of an ellipsoid."""
    sphere = vtkSphereSource()
    sphere.SetRadius(1.0)
    sphere.SetThetaResolution(_FACETS)
    sphere.SetPhiResolution(_FACETS // 2 + 1)
    sphere.Update()
    unit = to_numpy(sphere.GetOutput().GetPoints().GetData())
    triangles = to_numpy(sphere.GetOutput().GetPolys().GetConnectivityArray()).reshape(-1, 3)
    return surface(center + unit * np.array(ellipsoid.ranges) @ ellipsoid.axes, triangles)


def cell_array(corners: Array, counts: Integers) -> vtkCellArray:
    """Return cells that each have `counts` of the points numbered in `corners`."""
    parts = np.append(0, np.cumsum(counts)), corners.ravel()
    cells = vtkCellArray()
    cells.SetData(
        *(numpy_to_vtkIdTypeArray(np.asarray(each, np.int64), deep=True) for each in parts)
    )
    return cells


def bare_points(points: Floats) -> vtkPolyData:
    """Return PolyData that has no cells yet."""
    coordinates = vtkPoints()
    coordinates.SetData(to_vtk("Points", np.asarray(points, dtype=np.float64).reshape(-1, 3)))
    mesh = vtkPolyData()
    mesh.SetPoints(coordinates)
    return mesh


def _cells(corners: Array) -> vtkCellArray:
    return cell_array(corners, np.full(len(corners), corners.shape[1]))
