"""The settings of the readers of tables."""

from __future__ import annotations

from gossan.algorithms.units import LENGTH_UNITS
from gossan.filters.core.bases.reader import Reader
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice, Text, TextList
from gossan.formats import conventions
from gossan.formats.points import PointColumns


def column_heading(meaning: str) -> Text:
    """Return the parameter that overrules the guess of a column."""
    return Text(
        "",
        f"The heading of the column with {meaning}. Blank looks for a usual one.",
        group="Columns",
        advanced=True,
    )


def length_unit_choice() -> Choice:
    """Return the parameter for the unit of the coordinates."""
    return Choice(
        (conventions.AUTOMATIC, *LENGTH_UNITS),
        "The unit of the output's coordinates. Automatic takes the one that the file states for x "
        "and y. Positions and sizes in another unit are converted; those without one are not.",
    )


class TableOptions(Options[Reader]):
    """How to read what people and spreadsheets have made; see `Reader.conventions`."""

    below_detection = Choice(
        tuple(conventions.SHARES_OF_LIMIT),
        "What a value such as <0.01 becomes.",
        group="Values",
        advanced=True,
    )
    negative_grades = Choice(
        conventions.NEGATIVE_GRADES,
        "What a negative number means in a column of grades. Missing spares columns of estimates "
        "and scores, with a warning; Always Missing does not. Below Detection reads -0.02 as "
        "<0.02.",
        group="Values",
        advanced=True,
    )
    category_columns = TextList(
        (),
        "Headings of columns whose numbers are labels. Text, holes, and columns named like rock, "
        "facies, domain or zone are categories anyway.",
        group="Values",
        advanced=True,
    )
    units = TextList(
        (),
        "The units of columns, such as ppm, g/t or ft, where the file gives none or a wrong one.",
        columns=("Column", "Unit"),
        group="Values",
        advanced=True,
    )
    decimal_mark = Choice(
        tuple(conventions.DECIMAL_MARKS),
        "Whether 1,234 is about one (Comma) or about a thousand (Point).",
        group="File Format",
        advanced=True,
    )
    sheet = Text(
        "",
        "The sheet of a workbook. Blank takes the one that has the columns needed.",
        group="File Format",
        advanced=True,
    )


class CoordinateOptions(Options[Reader]):
    """The coordinates of a table's rows."""

    length_unit = length_unit_choice()
    x_column = column_heading("eastings")
    y_column = column_heading("northings")
    z_column = column_heading("elevations, or None for a plane")

    def columns(self, hole: str = "") -> PointColumns:
        """Return the headings that the user gave."""
        return PointColumns(self.x_column, self.y_column, self.z_column, hole)
