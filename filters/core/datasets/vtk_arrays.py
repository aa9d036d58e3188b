"""Arrays between VTK and NumPy, and JSON notes in field data."""

from __future__ import annotations

import json
from collections import deque
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkAbstractArray, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkFieldData

from gossan.algorithms.arrays import Array
from gossan.filters.core.attachments.note_names import PREFIX
from gossan.filters.core.datasets.stored_names import stored_name, true_name


def to_numpy(array: vtkAbstractArray) -> Array:
    """Return a read-only view of numbers, or a copy of text."""
    if not array.IsNumeric():
        texts = (array.GetVariantValue(row).ToString() for row in range(array.GetNumberOfValues()))
        return np.array([_decoded(text) for text in texts], dtype=object)
    values: Array = vtk_to_numpy(array).view()
    values.flags.writeable = False
    return values


def to_vtk(name: str, values: Any) -> vtkAbstractArray:
    """Return a named VTK array.

    It is a copy: VTK's wrappers free borrowed memory late, and crash if it was VTK's own.
    """
    values = np.asarray(values)
    if values.dtype.kind in "OSU":
        array = vtkStringArray()
        array.SetNumberOfValues(len(values))
        deque(map(array.SetValue, range(len(values)), map(str, values.tolist())), maxlen=0)
    else:
        values = values.astype(np.uint8) if values.dtype == bool else values
        array = numpy_to_vtk(values.reshape(-1, 9) if values.ndim == 3 else values, deep=True)
    array.SetName(name)
    return array


def same_values(first: Array, second: Array) -> bool:
    """Whether two arrays of numbers or text are equal, counting NaN as equal to NaN."""
    return np.array_equal(first, second, equal_nan=first.dtype.kind == second.dtype.kind == "f")


def array_names(fields: vtkFieldData) -> list[str]:
    """Return the names of the arrays that are not VTK's own bookkeeping."""
    names = (fields.GetArrayName(index) for index in range(fields.GetNumberOfArrays()))
    return [name for name in names if name and not name.startswith("vtk")]


def true_names(fields: vtkFieldData) -> list[str]:
    """Return `array_names` as filters know them; see `stored_names`."""
    return list(dict.fromkeys(map(true_name, array_names(fields))))


def find_array(fields: vtkFieldData, name: str) -> vtkAbstractArray | None:
    """Return the array with this true name, which another program may have stored as it is."""
    found = map(fields.GetAbstractArray, _spellings(name))
    return next((each for each in found if each is not None), None)  # an empty one may be false


def remove_array(fields: vtkFieldData, name: str) -> None:
    """Remove the array with this true name, if there is one."""
    for spelling in _spellings(name):
        fields.RemoveArray(spelling)


def put_array(fields: vtkFieldData, name: str, values: Any) -> vtkAbstractArray:
    """Add or replace the array with this true name, and return it."""
    array = to_vtk(stored_name(name), values)
    if array.GetName() != name:
        remove_array(fields, name)
    fields.AddArray(array)
    return array


def write_note(fields: vtkFieldData, key: str, value: Any) -> None:
    """Store a value as JSON in a string array named `gossan_<key>`."""
    put_array(fields, PREFIX + key, [json.dumps(value, default=_plain)])


def read_note(fields: vtkFieldData, key: str) -> Any:
    """Return what `write_note` stored, or None."""
    array = find_array(fields, PREFIX + key)
    return json.loads(array.GetValue(0)) if array and array.GetNumberOfValues() else None


def _spellings(name: str) -> list[str]:
    return [each for each in dict.fromkeys((stored_name(name), name)) if true_name(each) == name]


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else str(value)


def _decoded(text: str | bytes) -> str:
    """VTK hands over as bytes any text that is not UTF-8, such as a Windows CSV's."""
    return text.decode("cp1252", errors="replace") if isinstance(text, bytes) else text
