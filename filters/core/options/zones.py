"""The settings of an uncertainty zone."""

from __future__ import annotations

from typing import Callable

from gossan.algorithms import feedback
from gossan.algorithms.domains.postprocessing.zones import ZONES, Zone, usual_buffer
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ArrayName, ArrayNames, Choice, Number
from gossan.filters.core.execution.filter import Filter

BUFFER_DISTANCE = Number(
    -1.0,
    "The zone is the cells that have another rock within this distance. -1 takes about three "
    "cells.",
    least=-1,
    unit="length",
)
MODEL_MASK = ArrayName(
    "input",
    "Where this array is not positive there is no rock. None uses the array named 'mask', if "
    "there is one.",
    optional=True,
    advanced=True,
)
DISTANCE_ARRAYS = ArrayNames(
    "input",
    "The kriged signed distances. None takes all arrays named `<Array>_distance_<name>`.",
    advanced=True,
)


class ZoneOptions(Options[Filter]):
    """The kind and the size of a zone."""

    zone = Choice(
        ZONES,
        "A buffer about the contacts; the band where a kriged distance lies within C of zero; or "
        "where the U coefficient, from 0 deepest in a rock to 1 at a contact, passes a cutoff.",
    )
    distance = BUFFER_DISTANCE.only_when("zone", "Buffer")
    c = Number(
        -1.0,
        "Half the width of the band, in kriged distance. -1 chooses it from the data.",
        least=-1,
        unit="length",
        when=("zone", "C Band"),
    )
    u_cutoff = Number(
        0.85,
        "A higher cutoff makes a thinner zone.",
        least=0,
        most=1,
        when=("zone", "U Coefficient"),
    )

    def rule(self, grid: Grid | None, usual_c: Callable[[], float]) -> Zone:
        """Return the zone as stated, and put on record a size that was left to the filter."""
        size = self.u_cutoff
        if self.zone == "Buffer" and grid:
            size = self.distance if self.distance >= 0 else usual_buffer(grid)
            feedback.chose(distance=size)
        if self.zone == "C Band":
            size = self.c if self.c >= 0 else usual_c()
            feedback.chose(c=size)
        return Zone(self.zone, size)
