"""Joining the ranks' pieces of a dataset, and cutting a whole one into pieces."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_CHAR, vtkCharArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkImageData, vtkPolyData
from vtkmodules.vtkCommonExecutionModel import vtkExtentTranslator
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkAppendPolyData
from vtkmodules.vtkParallelCore import vtkCommunicator

from gossan.filters.core.datasets.dataset import BLANKING_ARRAYS, DUPLICATE, GHOSTS
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.vtk_arrays import array_names, to_numpy, to_vtk
from gossan.filters.core.datasets.vtk_images import Extent, shape_of, window
from gossan.filters.core.execution import ranks


def joined(piece: vtkDataSet, whole_extent: Extent | None) -> vtkDataSet:
    """Return the whole dataset, on every rank."""
    if ranks.count() == 1:
        return piece
    if isinstance(piece, vtkImageData) and whole_extent:
        return _joined_image(piece, whole_extent)
    parts = [_unpacked(each, piece) for each in ranks.gather(_packed(piece)) if each is not None]
    if len(parts) <= 1:
        return parts[0] if parts else piece
    append = vtkAppendPolyData() if isinstance(piece, vtkPolyData) else vtkAppendFilter()
    for part in parts:
        append.AddInputData(part)
    append.Update()
    whole = append.GetOutput()
    whole.GetFieldData().ShallowCopy(parts[0].GetFieldData())
    for on_cells in (False, True):  # appending sorts the arrays by name
        ours, first = _attributes(whole, on_cells), _attributes(parts[0], on_cells)
        arrays = list(filter(None, map(ours.GetAbstractArray, _names(first))))
        ours.Initialize()
        for array in arrays:
            ours.AddArray(array)
        ours.SetActiveScalars(_active(first))
    return whole


def own_extent(whole: Extent) -> Extent:
    """Return this rank's part of an image."""
    translator = vtkExtentTranslator()
    translator.SetWholeExtent(whole)
    translator.SetPiece(ranks.rank())
    translator.SetNumberOfPieces(ranks.count())
    translator.PieceToExtent()
    return tuple(translator.GetExtent())


def own_piece(whole: vtkDataObject) -> vtkDataObject:
    """Return this rank's part of data that every rank has.

    Images and point clouds are shared out; anything else goes to the first rank.
    """
    if ranks.count() == 1:
        return whole
    if isinstance(whole, vtkImageData):
        piece = _cropped(whole, own_extent(whole.GetExtent()))
    elif _is_point_cloud(whole):
        rows = np.array_split(np.arange(whole.GetNumberOfPoints()), ranks.count())[ranks.rank()]
        piece = point_cloud(to_numpy(whole.GetPoints().GetData())[rows]).vtk
        arrays = {name: each[rows] for name, each in _arrays(whole.GetPointData()).items()}
        _fill(piece.GetPointData(), arrays, _active(whole.GetPointData()))
    else:
        piece = whole if ranks.rank() == 0 else whole.NewInstance()
    if piece is not whole:
        piece.GetFieldData().ShallowCopy(whole.GetFieldData())
    return piece


def _is_point_cloud(data: vtkDataObject) -> bool:
    return (
        isinstance(data, vtkPolyData)
        and 0 < data.GetNumberOfPoints() == data.GetNumberOfVerts() == data.GetNumberOfCells()
        and not data.GetCellData().GetNumberOfArrays()
    )


def _cropped(whole: vtkImageData, extent: Extent) -> vtkImageData:
    piece = vtkImageData()
    piece.CopyStructure(whole)
    piece.SetExtent(extent)
    if not piece.GetNumberOfPoints():
        return piece
    for on_cells in (False, True):
        source = _attributes(whole, on_cells)
        shape, part = (
            shape_of(whole.GetExtent(), on_cells),
            window(extent, whole.GetExtent(), on_cells),
        )
        arrays = {
            name: values.reshape(shape + values.shape[1:])[part]
            .copy()
            .reshape(-1, *values.shape[1:])
            for name, values in _arrays(source).items()
        }
        _fill(_attributes(piece, on_cells), arrays, _active(source))
    return piece


def _joined_image(piece: vtkImageData, whole_extent: Extent) -> vtkImageData:
    whole = vtkImageData()
    whole.CopyStructure(piece)
    whole.SetExtent(whole_extent)
    whole.GetFieldData().ShallowCopy(piece.GetFieldData())
    for on_cells in (False, True):
        source, shape = _attributes(piece, on_cells), shape_of(whole_extent, on_cells)
        own = (piece.GetExtent(), _arrays(source), _active(source))
        parts = [each for each in ranks.gather(own if piece.GetNumberOfPoints() else None) if each]
        if not parts:
            return piece
        arrays = {}
        for name, first in parts[0][1].items():
            values = np.zeros(shape + first.shape[1:], first.dtype)
            for extent, part, _ in parts:
                place = values[window(extent, whole_extent, on_cells)]
                place[...] = part[name].reshape(place.shape) if name in part else 0
            if name == GHOSTS:  # where pieces overlapped, one copy is left
                values &= ~np.uint8(DUPLICATE)
            arrays[name] = values.reshape(-1, *first.shape[1:])
        _fill(_attributes(whole, on_cells), arrays, parts[0][2])
    return whole


def _packed(piece: vtkDataSet) -> np.ndarray | None:
    if not piece.GetNumberOfPoints():
        return None
    buffer = vtkCharArray()
    vtkCommunicator.MarshalDataObject(piece, buffer)
    return np.array(vtk_to_numpy(buffer))


def _unpacked(packed: np.ndarray, like: vtkDataSet) -> vtkDataSet:
    piece = like.NewInstance()
    vtkCommunicator.UnMarshalDataObject(numpy_to_vtk(packed, array_type=VTK_CHAR), piece)
    return piece


def _attributes(data: vtkDataSet, on_cells: bool) -> Any:
    return data.GetCellData() if on_cells else data.GetPointData()


def _names(attributes: Any) -> list[str]:
    return [*array_names(attributes), *filter(attributes.HasArray, BLANKING_ARRAYS)]


def _arrays(attributes: Any) -> dict[str, np.ndarray]:
    return {name: to_numpy(attributes.GetAbstractArray(name)) for name in _names(attributes)}


def _active(attributes: Any) -> str | None:
    return attributes.GetScalars().GetName() if attributes.GetScalars() else None


def _fill(attributes: Any, arrays: dict[str, np.ndarray], active: str | None) -> None:
    for name, values in arrays.items():
        attributes.AddArray(to_vtk(name, values))
    attributes.SetActiveScalars(active)
