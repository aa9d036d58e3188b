"""The settings of the readers that place data along holes by collar and survey tables."""

from __future__ import annotations

from gossan.algorithms.arrays import Floats
from gossan.filters.core.attachments.note_names import COLLARS_NOTE
from gossan.filters.core.bases.reader import Reader
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice
from gossan.filters.core.options.tables import column_heading
from gossan.formats import headings
from gossan.formats.collars import DIP_CONVENTIONS, Layout


class CollarOptions(Options[Reader]):
    """A heading given here holds for the tables that have it; commas separate several."""

    dip_convention = Choice(
        DIP_CONVENTIONS,
        "The sign of a downward dip, or angles measured from straight down. Automatic takes, for "
        "each file, the sign that most holes have as down, and turns over holes that would then "
        "stand in the air. Any other choice holds for every hole.",
        advanced=True,
    )
    hole_column = column_heading("the names of the holes")
    x_column = column_heading("the collars' eastings")
    y_column = column_heading("the collars' northings")
    z_column = column_heading("the collars' elevations")
    depth_column = column_heading("the depths of the survey stations")
    azimuth_column = column_heading("azimuths")
    dip_column = column_heading("dips")

    def layout(self) -> Layout:
        """Return what the user said about the tables."""
        by_label = {each.label: each.read(self.filter) for each in self.filter.parameters.values()}
        given = {role: by_label.get(role.setting, "") for role in headings.ROLES}
        return Layout(given, self.dip_convention)


def with_collars(data: Dataset, collars: Floats) -> Dataset:
    """Return the data with the collars attached, through which a filter may draw the ground."""
    return data.attach(COLLARS_NOTE, collars.round(3).tolist())
