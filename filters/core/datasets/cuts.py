"""Block models and surfaces where a plane cuts them, in the coordinates of that plane."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import VTK_VOXEL, vtkPlane, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkCutter

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.drawing.planes import Plane, Polygons
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import bare_points, cell_array, surface
from gossan.filters.core.datasets.meshes import mesh_of
from gossan.filters.core.datasets.vtk_arrays import to_numpy, to_vtk

_CORNERS = np.array(list(np.ndindex(2, 2, 2)))[:, ::-1]  # in a voxel's order
_BEHIND = 1e-4  # a plane on the faces between cells takes those behind it


def cut_blocks(model: Dataset, plane: Plane) -> Polygons:
    """Return a polygon for each cell that is cut."""
    if model.grid:
        cells = plane.cells_of(model.grid)
        solids = _voxels(model.grid, cells, plane)
    else:
        cells, solids = np.arange(model.size), _moved(model, plane)
    solids.GetCellData().AddArray(to_vtk("cell", cells))
    if not (cut := _cut(solids)).GetNumberOfPolys():
        return Polygons(np.empty((0, 3)), *[np.empty(0, np.int64)] * 3)
    polygons = cut.GetPolys()
    return Polygons(
        Dataset.of(cut).points,
        np.array(to_numpy(polygons.GetConnectivityArray())),
        np.diff(to_numpy(polygons.GetOffsetsArray())),
        np.array(to_numpy(cut.GetCellData().GetArray("cell"))[-cut.GetNumberOfPolys() :]),
    )


def cut_surfaces(data: Dataset, plane: Plane) -> Floats:
    """Return the lines, (n, 2, 3), along which surfaces are cut."""
    mesh = mesh_of(data)
    if not (
        cut := _cut(surface(plane.local(mesh.vertices), mesh.triangles).vtk)
    ).GetNumberOfLines():
        return np.empty((0, 2, 3))
    return Dataset.of(cut).points[to_numpy(cut.GetLines().GetConnectivityArray()).reshape(-1, 2)]


def _voxels(grid: Grid, cells: Integers, plane: Plane) -> vtkUnstructuredGrid:
    nodes = (grid.indices(cells)[:, None] + _CORNERS).reshape(-1, 3)
    numbers = np.ravel_multi_index(tuple(nodes.T), np.add(grid.counts, 1))
    _, first, corners = np.unique(numbers, return_index=True, return_inverse=True)
    solids = vtkUnstructuredGrid()
    solids.SetPoints(bare_points(plane.local(grid.to_world(nodes[first]))).GetPoints())
    solids.SetCells(VTK_VOXEL, cell_array(corners, np.full(len(cells), len(_CORNERS))))
    return solids


def _moved(model: Dataset, plane: Plane) -> vtkUnstructuredGrid:
    converter, solids = vtkAppendFilter(), vtkUnstructuredGrid()
    converter.AddInputData(model.vtk)
    converter.Update()
    solids.CopyStructure(converter.GetOutput())
    solids.SetPoints(bare_points(plane.local(Dataset(model.vtk, False).points)).GetPoints())
    return solids


def _cut(data: Any) -> Any:
    level, cutter = vtkPlane(), vtkCutter()
    level.SetOrigin(0, 0, _BEHIND)
    level.SetNormal(0, 0, 1)
    cutter.SetCutFunction(level)
    cutter.SetInputData(data)
    cutter.GenerateTrianglesOff()
    cutter.Update()
    return cutter.GetOutput()
