"""How units travel from a filter's inputs to its outputs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import MASS_FRACTION_IN, in_ascii, power
from gossan.filters.core.attachments.note_names import LENGTH_NOTE, UNITS_NOTE
from gossan.filters.core.attachments.scaling import CellVolume
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.vtk_arrays import to_numpy
from gossan.formats.units import unit_in

# The endings of the arrays that filters derive from another, by the unit that they have.
_SAME = re.compile(r"mean|std|min|max|cut|estimate|error|percentile_error|p[\d.]+|\d+")
_SQUARED = re.compile(r"(\w+_)?variance")
_LENGTH = re.compile(r"length|distance(_.*)?")
_NUMBER = re.compile(r"[_ ]*(real(ization)?[_ ]*)?\d+$", re.IGNORECASE)
_NO_ROCK = re.compile(r"hole|from|to|(.+_)?length|.+_(fraction|p)_.+")
_LOOKED_AT = 499  # values of an array


def common_length_unit(inputs: Sequence[Dataset]) -> str:
    """Return the unit of the inputs' coordinates, and refuse inputs that state different ones."""
    stated = {each.length_unit: each.label for each in inputs if each.length_unit}
    if len(stated) > 1:
        found = " and ".join(f"{label} in {unit}" for unit, label in stated.items())
        raise InputError(
            f"The coordinates have different units: {found}. Give their readers one Length Unit."
        )
    return next(iter(stated), "")


def shared_unit(arrays: Sequence[tuple[Dataset, str]]) -> str:
    """Return the unit of arrays that are to be compared, and warn if they state different ones."""
    stated = {data.unit(name): f"'{name}' of {data.label}" for data, name in arrays[::-1]}
    stated.pop("", None)
    if len({MASS_FRACTION_IN.get(unit, unit) for unit in stated}) > 1:
        found = " and ".join(f"{array} in {unit}" for unit, array in stated.items())
        feedback.warn(f"The units differ, and are not converted: {found}.")
    return next(reversed(stated), "")


def carry_units(result: Dataset, inputs: Sequence[Dataset]) -> Dataset:
    """Return a filter's result with the units of its coordinates and of all its arrays attached.

    An array that the filter gave no unit has that of the input's array which it is, which it is
    named like, or which it is derived from: `Cu_mean` has the unit of `Cu`, and `Cu_cv` none.
    """
    length = result.length_unit or common_length_unit(inputs)
    sides = [side for each in inputs for side in (each, each.other_side)]
    passed = {_address(each.stored(name)): each.unit(name) for each in sides for name in each.names}
    known = {name: each.unit(name) for each in sides[::-1] for name in each.names}
    known = {**{_NUMBER.sub("", name): unit for name, unit in known.items()}, **known}
    units = {}
    for side in (result, result.other_side):
        for name in side.names:
            if name in result.new_units:
                unit = result.new_units[name]
            elif _address(side.stored(name)) in passed:
                unit = passed[_address(side.stored(name))]
            else:
                unit = known[name] if name in known else _derived(name, known, length)
            if unit or unit_in(name):
                units[name] = unit
    if units or result.attached(UNITS_NOTE):
        result = result.attach(UNITS_NOTE, units)
    if length and result.on_cells and result.grid:
        result = CellVolume(result.grid.cell_volume).attached_to(result)
    return result.attach(LENGTH_NOTE, length) if length else result


def mark_quantities(data: Dataset) -> None:
    """Give VTK's label of units to the arrays that cannot be rocks, which pickers then leave out.

    Whole numbers without a unit stay, since other programs code rocks so.
    """
    for side in (data, data.other_side):
        for name in side.names:
            if not ((array := side.stored(name)) and array.IsNumeric()):
                continue
            if name != "hole" and side.legend(name):
                continue
            some = to_numpy(array)[:: 1 + side.size // _LOOKED_AT]
            is_measured = some.dtype.kind == "f" and (some[np.isfinite(some)] % 1).any()
            if (unit := side.unit(name)) or is_measured or _NO_ROCK.fullmatch(name):
                array.GetInformation().Set(vtkDataArray.UNITS_LABEL(), in_ascii(unit) or "1")


def _address(array: Any) -> str:
    """Return what tells one VTK array from another; in VTK 9.7 an array cannot be a key."""
    return str(array.__this__)


def _derived(name: str, known: dict[str, str], length: str) -> str:
    stem = max((each for each in known if name.startswith(f"{each}_")), key=len, default=None)
    if stem is None:
        return length if name in ("from", "to", "length") else unit_in(name)
    ending = name[len(stem) + 1 :]
    if _SQUARED.fullmatch(ending):
        return power(known[stem], 2)
    return known[stem] if _SAME.fullmatch(ending) else length if _LENGTH.fullmatch(ending) else ""
