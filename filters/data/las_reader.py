"""The LAS Reader."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import LENGTH_UNITS
from gossan.filters.core.bases.reader import TABLES, Reader
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.declarations.parameters import Choice, FilePath, FilePaths
from gossan.filters.core.declarations.ports import POLYDATA, Output
from gossan.filters.core.declarations.property_xml import add
from gossan.filters.core.options.collars import CollarOptions, with_collars
from gossan.formats import las
from gossan.formats.collars import Collars
from gossan.formats.drillholes import read_collars
from gossan.formats.sniffing import WELL_LOG


class LASReader(Reader):
    """Well logs in the Log ASCII Standard, as points with an array per curve, `hole` and `depth`.

    A collar table places each log by its WELL, its UWI or its file's name. Without one, a log hangs
    vertically from the coordinates and the reference elevation in its header.
    """

    title = "LAS Reader"
    opens, reads = "las", WELL_LOG
    outputs = (Output("Logs", POLYDATA),)

    collars = CollarOptions()
    file_names = FilePaths("The logs.", extensions="las LAS")
    collar_file = FilePath(
        "The table of holes, and the coordinates from which their depths are measured.",
        extensions=TABLES,
    )
    survey_file = FilePath("The table of depths, azimuths and dips, if any.", extensions=TABLES)
    length_unit = Choice(
        tuple(LENGTH_UNITS),
        "The unit of the output's coordinates. Depths, and coordinates that state another unit, "
        "are converted to it.",
    )

    @classmethod
    def extend_proxy(cls, proxy: Element) -> None:
        """Have File > Open fill in the logs, and not the collar table."""
        super().extend_proxy(proxy)
        for hints in proxy.findall("Hints"):
            add(hints, "DefaultFileNameProperty", name="FileNames")

    def execute(self) -> Dataset:
        """Read and place the logs."""
        if not (paths := list(dict.fromkeys(filter(None, self.file_names)))):
            raise InputError("Choose the logs in File Names.")
        conventions, collars = self.conventions(), None
        logs = [
            las.read_log(path, self.length_unit, conventions) for path in feedback.stages(paths)
        ]
        if self.collar_file or self.survey_file:
            table, survey = read_collars(self.collar_file, self.survey_file, conventions)
            self.collars.layout().check([table, *filter(None, [survey])])
            collars = Collars(table, self.collars.layout(), survey)
        points = las.placed(logs, collars)
        cloud = point_cloud(points.coordinates, points.columns)
        return with_collars(cloud.with_units(points.units, points.length_unit), points.collars)
