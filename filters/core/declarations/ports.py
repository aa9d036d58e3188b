"""A filter's inputs and outputs, declared as class attributes."""

from __future__ import annotations

from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Optional, TypeVar

from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import Declared

Value = TypeVar("Value")

IMAGE, POLYDATA, UNSTRUCTURED = "vtkImageData", "vtkPolyData", "vtkUnstructuredGrid"
TABLE, LINE_CHART, BAR_CHART = "SpreadSheetView", "XYChartView", "XYBarChartView"
TABLE_VIEWS = (TABLE, LINE_CHART, BAR_CHART)


class Port(Declared[Value]):
    """An input.

    Under MPI every rank sees the whole of it, unless it is `split`: then each rank sees its own
    piece, which may be empty, and an output like this input stays in pieces too. `split` may be
    the path, from the filter, of a property that says whether, with today's settings, it is.
    """

    optional = False

    def __init__(self, help: str, *, split: bool | str = False) -> None:
        super().__init__(help)
        self.split = split

    def read(self, holder: Any) -> Value:
        """Return the input's data, which the filter holds while it executes."""
        data: Value = holder.input_data.get(self.attribute)
        return data

    def __set__(self, holder: Any, source: Any) -> None:
        holder.connect(self.attribute, *(source if isinstance(source, tuple) else (source,)))

    def is_split(self, holder: Any) -> bool:
        """Whether each rank works on its own piece."""
        return bool(attrgetter(self.split)(holder) if isinstance(self.split, str) else self.split)


class Input(Port[Dataset]):
    """An input that must be connected."""


class OptionalInput(Port[Optional[Dataset]]):
    """An input that reads as None when it is not connected."""

    optional = True


class ExtraInput(OptionalInput):
    """An optional input that the GUI offers under Change Input, and does not stop to ask for."""


class Tables(Port[list[Table]]):
    """Any number of tables. It must be a filter's first input.

    Anything else that is connected reads as a table without columns, which still has its history.
    """


@dataclass(frozen=True)
class Output:
    """An output port.

    `kind` is the attribute of an input, for that input with arrays added; or `IMAGE`, `POLYDATA`
    or `UNSTRUCTURED`; or, for a table, the view that it opens in: `TABLE`, `LINE_CHART` or
    `BAR_CHART`.
    """

    name: str
    kind: str
