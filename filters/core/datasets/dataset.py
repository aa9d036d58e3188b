"""A VTK dataset as a filter sees it: locations, their arrays, and notes that travel with them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkAbstractArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkDataSetAttributes, vtkImageData
from vtkmodules.vtkFiltersCore import vtkCellCenters

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Booleans, Floats, as_points
from gossan.algorithms.categories import MISSING, Categories, Column
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.filters.core.attachments.note_names import HISTORY_NOTE, LENGTH_NOTE, PREFIX, UNITS_NOTE
from gossan.filters.core.datasets.stored_names import true_name
from gossan.filters.core.datasets.vtk_arrays import (
    array_names,
    find_array,
    put_array,
    read_note,
    remove_array,
    to_numpy,
    true_names,
    write_note,
)
from gossan.filters.core.datasets.vtk_images import Extent, grid_of
from gossan.formats.units import unit_in

MASK, FRACTION, FILLED = "mask", "fraction", "filled_fraction"
GHOSTS, _VALID = BLANKING_ARRAYS = "vtkGhostType", "vtkValidPointMask"
DUPLICATE, _HIDDEN_POINT, _HIDDEN_CELL = 1, 2, 32  # bits of VTK's ghost array
_CELLS_LOOKED_AT = 100


@dataclass(frozen=True, eq=False)
class Dataset:
    """One set of locations of a dataset: its cell centres if `on_cells`, else its points.

    An image starts on its cells and anything else on its points; `holding` moves to wherever an
    array is. Methods that change something return a new dataset and leave the input alone.
    """

    vtk: vtkDataSet
    on_cells: bool
    label: str = "Input"
    whole_extent: Extent | None = None  # of the image that this is one rank's piece of
    new_units: Mapping[str, str] = field(default_factory=dict)  # see `with_units`
    is_masked: bool = False  # see `inside_mask`

    @classmethod
    def of(cls, vtk: vtkDataSet, label: str = "Input") -> Dataset:
        """Wrap a VTK or PyVista dataset."""
        return cls(vtk, isinstance(vtk, vtkImageData), label)

    @property
    def size(self) -> int:
        """The number of locations."""
        return int(self.vtk.GetNumberOfCells() if self.on_cells else self.vtk.GetNumberOfPoints())

    @cached_property
    def grid(self) -> Grid | None:
        """The grid whose cell centres are the locations, for an image that is not empty."""
        is_image = isinstance(self.vtk, vtkImageData) and self.size
        return grid_of(self.vtk, self.on_cells) if is_image else None

    @cached_property
    def cell_dimension(self) -> int:
        """0 for points, 1 for lines, 2 for a surface and 3 for solids; of a mixture, the least."""
        count = self.vtk.GetNumberOfCells()
        some = np.linspace(0, count - 1, min(count, _CELLS_LOOKED_AT)).astype(int).tolist()
        cells = (self.vtk.GetCell(number) for number in some)
        return min((each.GetCellDimension() for each in cells if each.GetCellType()), default=0)

    @property
    def is_blocks(self) -> bool:
        """Whether this is a block model: an image, or solid cells in any kind of dataset."""
        return isinstance(self.vtk, vtkImageData) or self.cell_dimension == 3

    @property
    def whole_grid(self) -> Grid | None:
        """The grid of all ranks' pieces together."""
        return (
            grid_of(self.vtk, self.on_cells, self.whole_extent) if self.whole_extent else self.grid
        )

    def require_grid(self) -> Grid:
        """Return the whole grid, for a filter that cannot work on anything else."""
        if not self.whole_grid:
            raise InputError(f"{self.label} must be a block model (ImageData).")
        return self.whole_grid

    @cached_property
    def points(self) -> Floats:
        """The coordinates of the locations. For a large grid, prefer `target`."""
        if self.grid:
            return self.grid.centers()
        source = self.vtk
        if not self.size:
            return np.empty((0, 3))
        if self.on_cells:
            centers = vtkCellCenters()
            centers.SetInputData(source)
            centers.CopyArraysOff()
            centers.Update()
            source = centers.GetOutput()
        if source.IsA("vtkPointSet"):
            return as_points(
                np.array(to_numpy(source.GetPoints().GetData())), f"{self.label} points"
            )
        return as_points([source.GetPoint(index) for index in range(self.size)])

    @cached_property
    def blanked(self) -> Booleans | None:
        """Where VTK has hidden a location or found it invalid, or another rank owns it.

        Whatever is stored there, usually zero, reads as missing.
        """
        ghosts, valid = self.stored(GHOSTS), self.stored(_VALID)
        is_masked = self.is_masked and MASK in self.names
        if not (self.size and (ghosts or valid or is_masked)):
            return None
        bits = DUPLICATE | (_HIDDEN_CELL if self.on_cells else _HIDDEN_POINT)
        blanked = (to_numpy(ghosts) & bits) > 0 if ghosts else np.zeros(self.size, dtype=bool)
        blanked |= to_numpy(valid) == 0 if valid else False
        blanked |= ~(replace(self, is_masked=False).numbers(MASK) > 0) if is_masked else False
        return blanked if blanked.any() else None

    def inside_mask(self, applies: bool = True) -> Dataset:
        """Return the dataset with all that its `mask` leaves out blanked, and say how much."""
        if not (applies and MASK in self.names):
            return self
        masked = replace(self, is_masked=True)
        if masked.blanked is not None:
            if masked.blanked.all():
                raise InputError(f"The '{MASK}' of {self.label} keeps nothing.")
            feedback.note(f"{masked.blanked.sum():,} locations outside the '{MASK}' are left out.")
        return masked

    def mask(self, name: str = "") -> Booleans | None:
        """Return where an array is positive: the named one, else `mask` if there is one."""
        shown = None if self.blanked is None else ~self.blanked
        if not name and MASK not in self.names:
            return shown
        values = self._scalars(name or MASK)
        kept = (values if values.dtype.kind in "iu" else self.numbers(name or MASK)) > 0
        return kept if shown is None else kept & shown

    def target(self, mask: str = "") -> Target:
        """Return the locations as algorithms take them; see `mask`."""
        return Target(self.grid or self.points, self.mask(mask))

    @property
    def names(self) -> list[str]:
        """The names of the arrays at the locations."""
        return true_names(self._attributes)

    @property
    def other_side(self) -> Dataset:
        """The cells if these are the points, and the reverse."""
        return replace(self, on_cells=not self.on_cells)

    @property
    def with_values(self) -> Dataset:
        """These locations, unless only the other side has arrays, as drillholes' intervals do."""
        return self.other_side if self.other_side.names and not self.names else self

    @property
    def main_array(self) -> str:
        """The array that ParaView would show, or else the first."""
        shown = self.vtk.GetCellData().GetScalars() or self.vtk.GetPointData().GetScalars()
        return true_name(shown.GetName()) if shown else next(iter(self.with_values.names), "")

    def holding(self, name: str) -> Dataset:
        """Return the locations, points or cells, that carry an array."""
        other = self.other_side
        if name in self.names or not self.size:
            return self
        if name in other.names:
            return other
        problem = f"has no array '{name}'" if name else "needs an array chosen"
        raise InputError(
            f"{self.label} {problem}. It has: {', '.join(self.names + other.names) or 'none'}."
        )

    def values(self, name: str) -> Array:
        """Return an array as it is stored, read-only. An empty piece has every array, empty."""
        if self.holding(name) is not self:
            here, there = ("cells", "points") if self.on_cells else ("points", "cells")
            raise InputError(
                f"'{name}' is on the {there} of {self.label}, but is needed on its {here}. "
                "Convert it with ParaView's point-to-cell or cell-to-point filter."
            )
        array = self.stored(name)
        return to_numpy(array) if array and self.size else np.empty(0)

    def stored(self, name: str) -> vtkAbstractArray | None:
        """Return VTK's own array, which stays the same object while filters only pass it on."""
        return find_array(self._attributes, name)

    def numbers(self, name: str) -> Floats:
        """Return a one-component array as float64, with NaN for all that is missing."""
        values = self._scalars(name)
        if values.dtype == object:
            raise InputError(f"'{name}' of {self.label} holds text, where numbers are needed.")
        missing = values < 0 if self.legend(name) else np.isinf(values)
        if self.blanked is not None:
            missing |= self.blanked
        if missing.any():
            values = np.where(missing, np.nan, values)
        return np.asarray(values, dtype=np.float64)

    def as_stored(self, name: str, limits: Any) -> Any:
        """Return limits rounded as an array's values are, so that 0.7 passes a cut-off of 0.7."""
        single = self.values(name).dtype == np.float32
        return np.asarray(limits, np.float32).astype(np.float64) if single else limits

    def categories(self, name: str) -> Categories:
        """Return an array of text or of codes as categories, with their names."""
        values = self._scalars(name)
        if self.blanked is not None and not self.is_categorical(name):  # or 0 would be a category
            values = self.numbers(name)
        try:
            categories = Categories.of(values, self.legend(name))
        except InputError as error:
            raise InputError(f"'{name}' of {self.label} is not categorical. {error}") from None
        if self.blanked is None:
            return categories
        return categories.relabelled(np.where(self.blanked, MISSING, categories.labels))

    def has_value(self, name: str) -> Booleans:
        """Return where an array of numbers or of categories is not missing."""
        if self.is_categorical(name):
            return self.categories(name).known
        return ~np.isnan(self.numbers(name))

    def is_categorical(self, name: str) -> bool:
        """Whether an array is text, or codes that have names."""
        return bool(self.legend(name)) or self.values(name).dtype == object

    def column(self, name: str) -> Column:
        """Return an array in the form in which `with_arrays` would store it again."""
        if self.legend(name):
            return self.categories(name)
        values = self.values(name)
        if self.blanked is None:
            return values
        return np.where(self.blanked, "" if values.dtype == object else np.nan, values.T).T

    def with_arrays(self, arrays: Mapping[str, Column]) -> Dataset:
        """Return the dataset with arrays added or replaced; the first becomes the one shown."""
        result = self._copy()
        attributes, fields = result._attributes, result.vtk.GetFieldData()
        other = result.other_side._attributes
        for index, (name, column) in enumerate(arrays.items()):
            for suffix in ("names", "codes"):
                remove_array(fields, f"{name}_{suffix}")
            if isinstance(column, Categories):
                put_array(fields, f"{name}_names", np.array(column.names, dtype=object))
                put_array(fields, f"{name}_codes", np.array(column.codes, dtype=np.int64))
            values = column.coded() if isinstance(column, Categories) else column
            array = put_array(attributes, name, values)
            if array.GetNumberOfTuples() != self.size:
                raise ValueError(f"'{name}' has {array.GetNumberOfTuples()} rows, not {self.size}.")
            remove_array(other, name)
            if index == 0 and array.IsNumeric() and array.GetNumberOfComponents() == 1:
                other.SetActiveScalars(None)
                attributes.SetActiveScalars(array.GetName())
        return result

    def without_arrays(self, *names: str) -> Dataset:
        """Return the dataset without the named arrays."""
        result = self._copy()
        for name in names:
            remove_array(result._attributes, name)
        return result

    def unit(self, name: str) -> str:
        """Return the unit of an array: the one that came with it, or else the one in its name."""
        units = {**(self.attached(UNITS_NOTE) or {}), **self.new_units}
        return units[name] if name in units else unit_in(name)

    @property
    def length_unit(self) -> str:
        """The unit of the coordinates: "m", "ft", or "" if nothing has said."""
        return self.attached(LENGTH_NOTE) or ""

    def with_units(self, units: Mapping[str, str], length_unit: str = "") -> Dataset:
        """Return the dataset with the units of some arrays, and perhaps that of its coordinates.

        A filter need not state what `units.carry_units` can tell from its inputs.
        """
        result = self.attach(LENGTH_NOTE, length_unit) if length_unit else self
        return replace(result, new_units={**self.new_units, **units})

    @property
    def legends(self) -> dict[str, dict[int, str]]:
        """The name of each code, for every array of categories on points or cells."""
        names = true_names(self.vtk.GetPointData()) + true_names(self.vtk.GetCellData())
        return {name: legend for name in names if (legend := self.legend(name))}

    @property
    def history(self) -> list[dict[str, Any]]:
        """The record of each Gossan filter that the data came through, in order."""
        return self.attached(HISTORY_NOTE) or []

    def attached(self, key: str) -> Any:
        """Return what an upstream filter attached under `key`, or None."""
        return read_note(self.vtk.GetFieldData(), key)

    def attach(self, key: str, value: Any) -> Dataset:
        """Return the dataset with a JSON value in its field data, for filters downstream."""
        result = self._copy()
        write_note(result.vtk.GetFieldData(), key, value)
        return result

    def with_notes_of(self, source: Dataset, *keys: str) -> Dataset:
        """Return the dataset with those of another's attachments that start with these keys."""
        result, fields = self._copy(), source.vtk.GetFieldData()
        for name in array_names(fields):
            if name.startswith(tuple(PREFIX + key for key in keys)):
                result.vtk.GetFieldData().AddArray(fields.GetAbstractArray(name))
        return result

    def to_pandas(self) -> Any:
        """Return a row for each location, with its coordinates, and rocks and holes by name."""
        from gossan.filters.python.frames import frame_of

        return frame_of(self)

    def plot(self, array: str = "", **options: Any) -> Any:
        """Draw an array as `plots.plot_section` does, and return the Matplotlib axes."""
        from gossan.filters.python.plots import plot_section

        return plot_section(self, array, **options)

    @property
    def _attributes(self) -> vtkDataSetAttributes:
        return self.vtk.GetCellData() if self.on_cells else self.vtk.GetPointData()

    def _scalars(self, name: str) -> Array:
        values = self.values(name)
        if values.ndim != 1:
            raise InputError(f"'{name}' of {self.label} has {values.shape[1]} components, not one.")
        return values

    def legend(self, name: str) -> dict[int, str]:
        """Return the name of each of an array's codes; nothing if it has no names."""
        fields = self.vtk.GetFieldData()
        codes, names = (find_array(fields, f"{name}_{part}") for part in ("codes", "names"))
        return dict(zip(to_numpy(codes).tolist(), to_numpy(names))) if codes and names else {}

    def _copy(self) -> Dataset:
        twin = self.vtk.NewInstance()
        twin.ShallowCopy(self.vtk)
        return replace(self, vtk=twin)
