"""Turning whatever another ParaView reader outputs into one plain dataset."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import (
    vtkCompositeDataSet,
    vtkDataObject,
    vtkDataSet,
    vtkTable,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from gossan.algorithms.errors import InputError
from gossan.filters.core.geometry import point_cloud
from gossan.filters.core.vtk_arrays import array_names, to_numpy


def plain_class(data: vtkDataObject) -> str:
    """Return the name of the VTK class that `as_plain` will give."""
    if isinstance(data, vtkDataSet):
        return str(data.GetClassName())
    return "vtkPolyData" if isinstance(data, vtkTable) else "vtkUnstructuredGrid"


def as_plain(data: vtkDataObject, label: str) -> vtkDataSet:
    """Return a dataset as it is, a table as points, and the blocks of a collection as one."""
    if isinstance(data, vtkDataSet):
        twin = data.NewInstance()
        twin.ShallowCopy(data)
        return twin
    if isinstance(data, vtkTable):
        return _table_as_points(data, label)
    if isinstance(data, vtkCompositeDataSet):
        return _merged(data)
    raise InputError(f"{label} must be points or cells, not a {data.GetClassName()}.")


def _table_as_points(table: vtkTable, label: str) -> vtkDataSet:
    if not table.GetNumberOfRows():
        return point_cloud(np.empty((0, 3))).vtk
    rows = table.GetRowData()
    columns = {name: to_numpy(rows.GetAbstractArray(name)) for name in array_names(rows)}
    numeric = {name.lower(): each for name, each in columns.items() if each.dtype != object}
    if not {"x", "y"} <= numeric.keys():
        raise InputError(
            f"{label} is a table without X and Y columns. Connect points or a block model."
        )
    z = numeric.get("z", np.zeros(table.GetNumberOfRows()))
    return point_cloud(np.column_stack([numeric["x"], numeric["y"], z]), columns).vtk


def _merged(collection: vtkCompositeDataSet) -> vtkDataSet:
    append = vtkAppendFilter()
    blocks = collection.NewIterator()
    blocks.InitTraversal()
    while not blocks.IsDoneWithTraversal():
        if isinstance(blocks.GetCurrentDataObject(), vtkDataSet):
            append.AddInputData(blocks.GetCurrentDataObject())
        blocks.GoToNextItem()
    if not append.GetNumberOfInputConnections(0):
        return vtkUnstructuredGrid()
    append.Update()
    return append.GetOutput()
