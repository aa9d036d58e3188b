"""The Dip Anisotropy filter."""

from __future__ import annotations

from gossan.algorithms.anisotropy.frames import dip_frames, frames_from_normals
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Choice
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.ellipsoids import PlaneOptions, RatioOptions


class DipAnisotropy(Filter):
    """Take local axes from structural measurements: the dips of planes, or the plunges of lines.

    Adds an anisotropy field to the measurements. Carry it to a block model with Interpolate
    Anisotropy.
    """

    title = "Dip Anisotropy"
    input = Input("Points with the measurements.")
    outputs = (Output("Field", "input"),)

    stated = RatioOptions()
    planes = PlaneOptions()
    dip_array = ArrayName("input", "The dip or the plunge in degrees, positive down.")
    direction_array = ArrayName("input", "The azimuth in degrees, clockwise from north.")
    direction = Choice(
        ("Dip Direction", "Strike", "Trend of a Line"),
        "What the azimuth is. A strike has the dip on its right. A line is the major axis itself.",
    )
    pitch_array = ArrayName(
        "input",
        "The pitch of the major axis in each plane, in place of Major Direction.",
        optional=True,
        advanced=True,
        when=("direction", "Dip Direction", "Strike"),
    )

    def execute(self) -> Dataset:
        """Return the measurements with an ellipsoid at each."""
        data = self.input.holding(self.dip_array)
        azimuths, dips = data.numbers(self.direction_array), data.numbers(self.dip_array)
        axes = dip_frames(azimuths, dips, by_strike=self.direction == "Strike")
        if self.direction != "Trend of a Line":
            if self.pitch_array:
                axes = frames_from_normals(axes[:, 2], data.numbers(self.pitch_array))
            elif self.major_direction != "Down Dip":
                axes = self.planes.frames_in(axes[:, 2])
        return with_field(data, axes, self.stated.repeated(data.size))
