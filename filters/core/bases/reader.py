"""What the filters that read files have in common."""

from __future__ import annotations

from typing import ClassVar
from xml.etree.ElementTree import Element

from gossan.algorithms import feedback
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.memory import return_freed_memory
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.declarations.parameters import NumberList, Text
from gossan.filters.core.declarations.property_xml import add
from gossan.filters.core.execution.filter import Filter
from gossan.formats import conventions, sniffing
from gossan.formats.points import Points

TABLES = "csv tsv txt xlsx xls ods dat gslib sgems out"
_MOST_NAMES = 100_000  # more are those of samples, which no legend could show


def cloud_of(points: Points) -> Dataset:
    """Return points as PolyData with their units, taking their columns."""
    columns = points.columns
    for name, column in columns.items():
        if isinstance(column, Categories) and column.count > _MOST_NAMES and name != "hole":
            feedback.note(f"'{name}' has {column.count:,} names, and is an array of text.")
            columns[name] = column.spelled()
    cloud = moved_onto(point_cloud(points.coordinates), columns)
    return cloud.with_units(points.units, points.length_unit)


def moved_onto(data: Dataset, columns: dict[str, Column]) -> Dataset:
    """Return `data.with_arrays(columns)`, emptying `columns` so that none is held twice."""
    for name in list(columns):
        data = data.with_arrays({name: columns.pop(name)})
        return_freed_memory()
    attributes = data.vtk.GetCellData() if data.on_cells else data.vtk.GetPointData()
    attributes.SetActiveScalars(attributes.GetArrayName(0))
    return data


def offer_to(factory: str, proxy: Element, extensions: str, description: str) -> None:
    """List a proxy in File > Open or in Save Data."""
    hints = proxy.find("Hints")
    assert hints is not None, "every proxy has hints"
    add(hints, factory, extensions=extensions, file_description=description)


class Reader(Filter):
    """A source that reads tables. With `opens`, File > Open offers it for those extensions."""

    opens: ClassVar[str] = ""
    reads: ClassVar[str] = ""  # what such a file must hold, in the terms of `sniffing`

    missing_values = NumberList(
        conventions.MISSING_VALUES,
        "Numbers that stand for no value, as do blanks, words such as NS, and 1E21 or more. They "
        "never apply to coordinates. The usual ones stay, with a warning, in a column that is no "
        "grade and has other negative values near them.",
        group="Values",
        advanced=True,
    )
    encoding = Text(
        "",
        "The text's encoding, such as cp1251. Blank works it out.",
        group="File Format",
        advanced=True,
    )

    @classmethod
    def extend_proxy(cls, proxy: Element) -> None:
        """Offer the reader in File > Open."""
        if cls.opens:
            extensions = f"{cls.opens} {cls.opens.upper()}"
            offer_to("ReaderFactory", proxy, extensions, f"Gossan {cls.title}")

    def CanReadFile(self, path: str) -> int:
        """Tell ParaView whether to offer this reader for a file."""
        return int(self.reads in sniffing.contents_of(path))

    def conventions(self) -> conventions.Conventions:
        """Return how to read the files."""
        fields = vars(conventions.USUAL).keys() & self.parameters.keys()
        return conventions.Conventions(**{name: getattr(self, name) for name in fields})
