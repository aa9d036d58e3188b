"""Turning whatever another ParaView reader outputs into one plain dataset."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import (
    vtkCompositeDataSet,
    vtkDataObject,
    vtkDataSet,
    vtkImageData,
    vtkTable,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array
from gossan.algorithms.categories import Column
from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.note_names import HISTORY_NOTE, PREFIX, UNITS_NOTE
from gossan.filters.core.datasets.dataset import FILLED, FRACTION, MASK, Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.datasets.voxels import without_rotated_voxels
from gossan.filters.core.datasets.vtk_arrays import put_array
from gossan.formats.conventions import HUGE
from gossan.formats.geographic import degrees_message
from gossan.formats.headings import has_coordinates, is_assay
from gossan.formats.missing import without_codes
from gossan.formats.points import points_of
from gossan.formats.rows import Cells
from gossan.formats.table import FileTable


def plain_class(data: vtkDataObject) -> str:
    """Return the name of the VTK class that `as_plain` will give."""
    if isinstance(data, vtkDataSet):
        return str(data.GetClassName())
    return "vtkPolyData" if isinstance(data, vtkTable) else "vtkUnstructuredGrid"


def as_plain(data: vtkDataObject, label: str) -> vtkDataSet:
    """Return a dataset as it is, a table as points, and the blocks of a collection as one."""
    if isinstance(data, vtkTable):
        return _table_as_points(data, label)
    if isinstance(data, vtkCompositeDataSet):
        return _with_missing_marked(without_rotated_voxels(_merged(data)), label)
    if isinstance(data, vtkDataSet):
        return _with_missing_marked(without_rotated_voxels(_copy(data)), label)
    raise InputError(f"{label} must be points or cells, not a {data.GetClassName()}.")


def _copy(data: vtkDataSet) -> vtkDataSet:
    twin = data.NewInstance()
    twin.ShallowCopy(data)
    return twin


def _file_table(columns: dict[str, Array], label: str) -> FileTable:
    cells: dict[str, Any] = {
        name.lstrip("\ufeff").strip(): each if each.dtype == object else each.astype(np.float64)
        for name, each in columns.items()
    }
    return FileTable(label, Cells(cells, np.arange(len(next(iter(cells.values()))))))


def points_from(columns: dict[str, Array], label: str) -> Dataset:
    """Return a table's rows as points, found by their headings as in a file."""
    if not has_coordinates(list(columns)):
        raise InputError(
            degrees_message(label, list(columns))
            or f"{label} is a table without X and Y columns; it has {', '.join(columns)}. Connect "
            "points or a block model, or read the file with Gossan Points Reader."
        )
    if not len(next(iter(columns.values()))):
        return point_cloud(np.empty((0, 3)))
    try:
        points = points_of(_file_table(columns, label))
    except InputError as error:
        raise InputError(f"{error} Gossan Points Reader has those settings.") from None
    cloud = point_cloud(points.coordinates, points.columns)
    if units := {name: unit for name, unit in points.units.items() if unit}:
        cloud = cloud.attach(UNITS_NOTE, units)
    return cloud.with_units({}, points.length_unit)


def _table_as_points(table: vtkTable, label: str) -> vtkDataSet:
    if not table.GetNumberOfRows():
        return point_cloud(np.empty((0, 3))).vtk
    columns = {name: each for name, each in Table.of(table).columns.items() if each.ndim == 1}
    points = points_from(columns, label)
    zeros = [name for name, each in columns.items() if is_assay(name) and 0 in each.tolist()]
    if zeros and not _is_gossans(table):
        feedback.warn(
            f"{label}: zeros in {', '.join(zeros)} may be blanks, which ParaView's CSV reader "
            "turns into 0. Gossan Points Reader keeps them missing."
        )
    return points.vtk


def _with_missing_marked(data: vtkDataSet, label: str) -> vtkDataSet:
    """Put NaN for Datamine's absent value, and for the words that turned a grade into text."""
    if isinstance(data, vtkImageData) or _is_gossans(data):
        return data
    for on_cells, attributes in ((False, data.GetPointData()), (True, data.GetCellData())):
        locations = Dataset(data, on_cells)
        for name in locations.names if locations.size else ():
            if (array := locations.stored(name)) and not (array.IsNumeric() or is_assay(name)):
                continue
            values = locations.values(name)
            corrected: Column = values
            if values.dtype == object:
                (corrected,) = _file_table({name: values}, label).columns().values()
            elif values.dtype.kind == "f" and (np.isfinite(values) & (abs(values) >= HUGE)).any():
                corrected = without_codes(values, (), f"{label}, array '{name}'")
            if corrected is not values and isinstance(corrected, np.ndarray):
                put_array(attributes, name, corrected)
    return data


def _leaves(collection: vtkCompositeDataSet) -> Iterator[vtkDataSet]:
    blocks = collection.NewIterator()
    blocks.InitTraversal()
    while not blocks.IsDoneWithTraversal():
        block = blocks.GetCurrentDataObject()
        if isinstance(block, vtkDataSet) and block.GetNumberOfPoints():
            yield block
        blocks.GoToNextItem()


def _merged(collection: vtkCompositeDataSet) -> vtkDataSet:
    leaves = [Dataset(leaf, on_cells=False) for leaf in _leaves(collection)]
    if not leaves:
        return vtkUnstructuredGrid()
    # A DXF has a block for each face, all alike, which need no filling.
    for on_cells in () if _are_alike([leaf.vtk for leaf in leaves]) else (False, True):
        leaves = _with_same_arrays([replace(leaf, on_cells=on_cells) for leaf in leaves])
    append = vtkAppendFilter()
    append.SetOutputPointsPrecision(append.DOUBLE_PRECISION)
    for leaf in leaves:
        append.AddInputData(leaf.vtk)
    append.Update()
    append.GetOutput().GetFieldData().ShallowCopy(leaves[0].vtk.GetFieldData())
    return append.GetOutput()


def _are_alike(blocks: list[vtkDataSet]) -> bool:
    """Whether all blocks have arrays of the same names and types, and no legends."""

    def kinds(block: vtkDataSet) -> tuple[tuple[int, str, int, int], ...]:
        return tuple(
            (side, array.GetName(), array.GetDataType(), array.GetNumberOfComponents())
            for side, arrays in enumerate((block.GetPointData(), block.GetCellData()))
            for array in map(arrays.GetAbstractArray, range(arrays.GetNumberOfArrays()))
        )

    has_notes = any(block.GetFieldData().GetNumberOfArrays() for block in blocks)
    return not has_notes and len(set(map(kinds, blocks))) == 1


def _with_same_arrays(leaves: list[Dataset]) -> list[Dataset]:
    """Give each block every array, blank where it has none: VTK keeps only what all blocks have."""
    if len(leaves) == 1:
        return leaves
    filled: list[dict[str, Array]] = [{} for _ in leaves]
    for name in dict.fromkeys(name for leaf in leaves for name in leaf.names):
        owned = {leaf: leaf.column(name) for leaf in leaves if name in leaf.names and leaf.size}
        # Each block has its own codes for its categories, so only their names can be compared.
        found = {
            leaf: each if isinstance(each, np.ndarray) else each.spelled()
            for leaf, each in owned.items()
        }
        is_text = any(each.dtype == object for each in found.values())
        parts = next(iter(found.values()), np.empty(0)).shape[1:]
        for leaf, arrays in zip(leaves, filled):
            absent = 1.0 if name in (MASK, FRACTION, FILLED) else np.nan
            blank = np.full((leaf.size, *parts), "" if is_text else absent)
            arrays[name] = found.get(leaf, blank).astype(object if is_text else np.float64)
    return [leaf.with_arrays(arrays) for leaf, arrays in zip(leaves, filled)]


def _is_gossans(data: vtkDataObject) -> bool:
    """Whether a Gossan filter made the data, and so has marked what is missing."""
    return bool(data.GetFieldData().HasArray(PREFIX + HISTORY_NOTE))
