"""The cells of a block model, once Threshold or Append has made them unstructured.

VTK keeps them as voxels, whose volumes and centres it works out as if they were not rotated.
"""

from __future__ import annotations

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAHEDRON,
    VTK_PIXEL,
    VTK_QUAD,
    VTK_VOXEL,
    vtkCellArray,
    vtkDataSet,
    vtkUnstructuredGrid,
)

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.vtk_arrays import to_numpy, to_vtk

_GENERAL_KINDS = {VTK_VOXEL: (VTK_HEXAHEDRON, (2, 6)), VTK_PIXEL: (VTK_QUAD, (2,))}
_CELLS_MEASURED = 20
_SLACK = 1e-3  # of a cell
_EMPTY_CELLS = 50_000_000  # that the grid around some blocks may have


def without_rotated_voxels(data: vtkDataSet) -> vtkDataSet:
    """Turn voxels into hexahedra and pixels into quadrilaterals, in place, if any is rotated."""
    if not isinstance(data, vtkUnstructuredGrid) or not data.GetNumberOfCells():
        return data
    kinds = to_numpy(_cell_types(data))
    if not (boxes := np.flatnonzero(np.isin(kinds, list(_GENERAL_KINDS)))).size:
        return data
    cells, points = data.GetCells(), to_numpy(data.GetPoints().GetData())
    offsets, corners = to_numpy(cells.GetOffsetsArray()), to_numpy(cells.GetConnectivityArray())
    starts = offsets[boxes[:: len(boxes) // 1000 + 1]]
    edges = points[corners[starts[:, None] + [1, 2]]] - points[corners[starts, None]]
    if (np.abs(edges[:, [0, 1], [0, 1]]) >= (1 - 1e-9) * np.abs(edges).sum(axis=2)).all():
        return data
    kinds, corners = kinds.copy(), corners.astype(np.int64)
    for kind, (general, swaps) in _GENERAL_KINDS.items():
        for places in (offsets[:-1][kinds == kind] + swap for swap in swaps):
            corners[places], corners[places + 1] = corners[places + 1], corners[places]
        kinds[kinds == kind] = general
    cells = vtkCellArray()
    ids = (numpy_to_vtkIdTypeArray(each.astype(np.int64), deep=True) for each in (offsets, corners))
    cells.SetData(*ids)
    data.SetCells(to_vtk("types", kinds), cells)
    return data


def box_edges(data: vtkDataSet) -> Floats | None:
    """Return the three edges of the largest of a few cells that are boxes, if any is."""
    count, found = data.GetNumberOfCells(), []
    for number in np.linspace(0, count - 1, min(count, _CELLS_MEASURED)).astype(int).tolist():
        cell = data.GetCell(number)
        if ends := {VTK_VOXEL: (1, 2, 4), VTK_HEXAHEDRON: (1, 3, 4)}.get(cell.GetCellType()):
            corners = np.array([data.GetPoint(cell.GetPointId(each)) for each in (0, *ends)])
            found.append(corners[1:] - corners[0])
    return max(found, key=lambda edges: abs(np.linalg.det(edges)), default=None)


def grid_of_boxes(data: vtkDataSet) -> tuple[Grid, Integers] | None:
    """Return the grid whose cells these are, and the number of each, if they are equal boxes."""
    if not isinstance(data, vtkUnstructuredGrid) or not data.GetNumberOfCells():
        return None
    kinds = to_numpy(_cell_types(data))
    if not np.isin(kinds, (VTK_VOXEL, VTK_HEXAHEDRON)).all():
        return None
    points = to_numpy(data.GetPoints().GetData()).astype(np.float64)
    corners = to_numpy(data.GetCells().GetConnectivityArray()).reshape(-1, 8)
    origin = points[corners[0, 0]]
    steps = points[corners[0, [1, 2 if kinds[0] == VTK_VOXEL else 3, 4]]] - origin
    size = np.linalg.norm(steps, axis=1)
    if not size.all() or not np.allclose(steps @ steps.T / size**2, np.eye(3), atol=_SLACK):
        return None
    steps[2] *= -1 if steps[2, 2] < 0 else 1
    steps[1] *= np.sign(np.linalg.det(steps))
    places = (points - origin) @ np.linalg.inv(steps)
    lows, highs = places[corners[:, 0]], places[corners[:, 0]]
    for corner in corners.T[1:]:
        lows, highs = np.minimum(lows, places[corner]), np.maximum(highs, places[corner])
    indices = lows.round()
    if max(np.abs(lows - indices).max(), np.abs(highs - indices - 1).max()) > 50 * _SLACK:
        return None
    first, counts = indices.min(axis=0), np.ptp(indices, axis=0) + 1
    if counts.prod() > len(corners) + _EMPTY_CELLS:
        return None
    cells = (indices - first) @ np.cumprod([1, *counts[:2]])
    return Grid(origin + first @ steps, size, counts, steps / size[:, None]), cells.astype(np.int64)


def _cell_types(data: vtkUnstructuredGrid) -> object:
    try:
        return data.GetCellTypes()
    except TypeError:  # before VTK 9.6
        return data.GetCellTypesArray()
