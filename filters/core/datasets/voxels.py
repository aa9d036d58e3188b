"""The cells of a rotated block model, once Threshold or Append has made them unstructured.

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

from gossan.filters.core.datasets.vtk_arrays import to_numpy, to_vtk

_GENERAL_KINDS = {VTK_VOXEL: (VTK_HEXAHEDRON, (2, 6)), VTK_PIXEL: (VTK_QUAD, (2,))}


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


def _cell_types(data: vtkUnstructuredGrid) -> object:
    try:
        return data.GetCellTypes()
    except TypeError:  # before VTK 9.6
        return data.GetCellTypesArray()
