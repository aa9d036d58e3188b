"""The Report filter."""

from __future__ import annotations

from pathlib import Path

from gossan.algorithms.errors import InputError
from gossan.filters.core.bases.ensemble import EnsembleFilter
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import FilePath, Text
from gossan.filters.core.declarations.ports import TABLE, Output, Tables
from gossan.filters.core.execution import ranks
from gossan.filters.results.html_page import caption, html_page
from gossan.formats.atomic import replacing


class Report(EnsembleFilter):
    """Write a technical report's chapter as one HTML page, which a browser prints to PDF.

    Select the tables to report, and add this filter. Each goes under data checks, statistics,
    variograms, sections, validation or tonnes, and every parameter follows. The page is written
    again whenever a table changes.
    """

    title = "Report"
    input = Tables("Any number of tables. A model adds only the record of how it was made.")
    outputs = (Output("Contents", TABLE),)

    file_name = FilePath("The page to write.", extensions="html htm", writes=True)
    heading = Text("Gossan report", "The title of the page.")
    remarks = Text("", "A paragraph under the heading, such as the project and the author.")

    def execute(self) -> Table:
        """Write the page, and list what is in it."""
        if Path(self.file_name).suffix.lower() not in (".html", ".htm"):
            raise InputError("Give a File Name that ends in .html.")
        tables = [table for table in self.input if table.columns]
        steps = [step for table in self.input for step in table.history]
        history = [step for k, step in enumerate(steps) if step not in steps[:k]]
        if not (tables or history):
            raise InputError("There is nothing to report. Connect tables or Gossan filters.")
        if ranks.rank() == 0:
            with replacing(self.file_name) as file:
                file.write(html_page(self.heading, self.remarks, tables, history))
        ranks.gather(None)  # no rank goes on before the page exists
        counts = [len(next(iter(table.columns.values()))) for table in tables]
        sections = [*map(caption, tables), "Filters on record"]
        return Table({"section": sections, "rows": [*counts, len(history)]})
