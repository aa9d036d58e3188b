"""The base of the filters that Save Data offers."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Callable, ClassVar
from xml.etree.ElementTree import Element

from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Keys

from gossan.algorithms import feedback, limits
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.errors import InputError
from gossan.filters.core.bases.reader import offer_to
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.datasets.vtk_arrays import find_array, same_values
from gossan.filters.core.declarations.parameters import ArrayNames, FilePath, Flag
from gossan.filters.core.declarations.ports import TABLE, Input, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import Filter
from gossan.formats.table import stem_of

Columns = dict[str, Column]
_VALUES = limits.Limit(
    "values in memory", 1_000_000_000, "Save fewer arrays, or a GSLIB grid, which has no limit."
)


def _from_one(name: str, step: int) -> str:
    return f"{name}_{step + 1}"


def _origin_of(heading: str) -> str:
    """Return the array that a column is a realization of, or that had to be renamed to it."""
    return stem_of(heading).removesuffix("_original")


class Saving(Filter):
    """A filter that Save Data offers for data of a `data_type`, under the extensions it `saves`.

    It is an ordinary filter, whose output names the file, because ParaView cannot tell a Python
    class behind a `WriterProxy` which time step to write.
    """

    saves: ClassVar[str] = ""
    data_type: ClassVar[str] = "vtkDataSet"
    outputs = (Output("Written", TABLE),)

    file_name = FilePath("The file to write. An earlier one survives a failure.", writes=True)

    @classmethod
    def proxy_group(cls) -> str:
        """Return the group in which Save Data looks."""
        return "writers"

    @classmethod
    def extend_proxy(cls, proxy: Element) -> None:
        """List the writer in Save Data, and in no menu."""
        for hints in proxy.findall("Hints"):
            hints.clear()
        for kind in proxy.iter("DataType"):
            kind.set("value", cls.data_type)
        for name in proxy.findall("*[@name='FileName']"):  # Save Data has asked for it already
            name.set("panel_visibility", "never")
        offer_to("WriterFactory", proxy, cls.saves, f"Gossan {cls.title}")


class Writer(Saving):
    """Saves points or a block model; write `save`.

    Under MPI all ranks draw the realizations together, and the first one writes.
    """

    input = Input("The points or block model to save.")

    all_realizations = Flag(False, "Save every realization, and not only the one shown.")
    arrays = ArrayNames("input", "The arrays to save. With none ticked, all are saved.")

    def save(self, data: Dataset, realizations: Iterator[Columns]) -> None:
        """Write the file, given the input's locations and its arrays in each realization."""
        raise NotImplementedError

    @property
    def realization_count(self) -> int:
        """How many realizations are saved."""
        return max(len(self.input_times("input")), 1) if self.all_realizations else 1

    def execute(self) -> Table:
        """Save the input, and leave the pipeline asking for the realization that it was at."""
        information = self._input_information("input")
        shown = information.Get(Keys.UPDATE_TIME_STEP())
        data = self._locations(self.input)
        realizations = self._realizations(data)
        try:
            if ranks.rank() == 0:
                self.save(data, realizations)
            deque(realizations, maxlen=0)
        finally:
            information.Set(Keys.UPDATE_TIME_STEP(), shown)
        return Table({"file": [self.file_name], "realizations": [self.realization_count]})

    def side_by_side(
        self, realizations: Iterator[Columns], naming: Callable[[str, int], str] = _from_one
    ) -> Columns:
        """Return a column for each realization of the arrays that vary, and one for the others."""
        series = {name: [column] for name, column in next(realizations).items()}
        varying: set[str] = set()
        for columns in realizations:
            for name, drawn in series.items():
                is_same = _same(drawn[0], columns[name])
                drawn.append(drawn[0] if is_same else columns[name])
                varying.update(() if is_same else [name])
            _VALUES.check(len(varying) * self.realization_count * self._locations(self.input).size)
        return {
            naming(name, step) if name in varying else name: column
            for name, drawn in series.items()
            for step, column in enumerate(drawn if name in varying else drawn[:1])
        }

    def units_of(self, data: Dataset, columns: Columns, lengths: int = 0) -> dict[str, str]:
        """Return the unit of each column to write; the first `lengths` are in the coordinates'."""
        arrays = {name: data.unit(name) for name in data.names}
        units = {}
        for index, name in enumerate(columns):
            own = next((each for each in (name, _origin_of(name)) if each in arrays), "")
            units[name] = (index < lengths and data.length_unit) or arrays.get(own, "")
        return units

    def _ticked(self, data: Dataset) -> list[str]:
        """Return the arrays asked for, but not the field data that ParaView lists among them."""
        return [name for name in self.arrays if not find_array(data.vtk.GetFieldData(), name)]

    def _locations(self, data: Dataset) -> Dataset:
        """Return the points or the cells, whichever have the arrays."""
        if ticked := self._ticked(data):
            return data.holding(ticked[0])
        other = data.other_side
        if data.names and other.names:
            feedback.warn(
                f"{', '.join(other.names)}: not saved, being on other locations than "
                f"{data.names[0]}. Tick them in Arrays to save them to a file of their own."
            )
        return data.with_values

    def _realizations(self, first: Dataset) -> Iterator[Columns]:
        names = self._ticked(first) or first.names
        for step in feedback.stages(range(self.realization_count)):
            pulled = self.pull("input", step) if self.realization_count > 1 else None
            data = replace(pulled, on_cells=first.on_cells) if pulled else first
            if not (data.grid == first.grid if first.grid else _same(data.points, first.points)):
                raise InputError(
                    "The realizations lie at different places, so they cannot share a file. "
                    "Save the data from before the filter that thresholds or contours them."
                )
            yield {name: _kept(data.column(name)) for name in names}


def _kept(column: Column) -> Column:
    """Return a column that no later execution upstream can change."""
    return column if isinstance(column, Categories) else column.copy()


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, Categories):
        return first.names == second.names and _same(first.labels, second.labels)
    return same_values(first, second)
