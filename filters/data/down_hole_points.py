"""The Down Hole Points source."""

from __future__ import annotations

from gossan.filters.core.bases.reader import TABLES, Reader, cloud_of
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import FilePath
from gossan.filters.core.declarations.ports import POLYDATA, Output
from gossan.filters.core.options.collars import CollarOptions, with_collars
from gossan.filters.core.options.tables import TableOptions, length_unit_choice
from gossan.filters.data.drillholes import Drillholes
from gossan.formats.down_hole import read_down_hole


class DownHolePoints(Reader):
    """Measurements at single depths, such as dips in oriented core, as points along the holes.

    Each has `hole`, `depth` and the table's other columns.
    """

    title = "Down Hole Points"
    outputs = (Output("Points", POLYDATA),)

    collars = CollarOptions()
    values = TableOptions()
    file_name = FilePath("The table of holes, depths and measurements.", extensions=TABLES)
    collar_file = FilePath(Drillholes.collar_file.help, extensions=TABLES)
    survey_file = FilePath(Drillholes.survey_file.help, extensions=TABLES)
    length_unit = length_unit_choice()

    def execute(self) -> Dataset:
        """Read and desurvey the table."""
        files = self.file_name, self.collar_file, self.survey_file
        points, collars = read_down_hole(*files, self.collars.layout(), self.conventions())
        return with_collars(cloud_of(points), collars)
