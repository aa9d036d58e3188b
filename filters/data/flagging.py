"""The Flag Inside and Flag Below filters."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.envelopes.flagging import fraction_below, fraction_inside
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.memory import Footprint
from gossan.filters.core.dataset import MASK, Dataset
from gossan.filters.core.filter import Filter
from gossan.filters.core.parameters import Flag, Integer, Number
from gossan.filters.core.ports import Input, Output
from gossan.filters.data.meshes import mesh_of

FRACTION = "fraction"


class Flagging(Filter):
    """A filter that masks cells or samples by a surface."""

    input = Input("A block model, samples or drillholes.")
    surface = Input("The triangulated surface.")
    outputs = (Output("Flagged", "input"),)
    footprint = Footprint(16)

    invert = Flag(False, "Keep the other side of the surface.")
    min_fraction = Number(
        0.5,
        "A cell is kept if at least this share of it is. 0 keeps all that the surface cuts, for "
        "reports that weigh cells by their fraction.",
        least=0,
        most=1,
    )
    combine = Flag(
        True,
        "Keep only what the input's own mask keeps too, and multiply the fractions.",
        advanced=True,
    )
    subdivisions = Integer(
        5,
        "A cell is measured along this many lines, squared.",
        least=1,
        most=100,
        advanced=True,
    )

    def fractions(self, surface: Mesh, locations: Grid | Floats) -> Floats:
        """Return the share of each location on the kept side; NaN where that is unknown."""
        raise NotImplementedError

    def execute(self) -> Dataset:
        """Add the mask and the fraction."""
        data = self.input.with_values
        cells = data.grid if data.on_cells else None
        fraction = self.fractions(mesh_of(self.surface), cells or data.points)
        if unknown := np.isnan(fraction).sum():
            feedback.warn(f"{unknown:,} locations lie beyond the surface, and are masked out.")
        fraction = np.nan_to_num(1.0 - fraction if self.invert else fraction)
        if not fraction.any():
            raise InputError(
                "Nothing of the input lies on the kept side of the surface. Check that both use "
                "the same coordinates, and check Invert."
            )
        mask = (fraction > 0) & (fraction >= self.min_fraction)
        if self.combine and (earlier := data.mask()) is not None:
            mask &= earlier
            fraction *= data.numbers(FRACTION) if FRACTION in data.names else earlier
        feedback.note(f"{mask.sum():,} of {data.size:,} locations are kept.")
        if cells:
            self.chose(volume=fraction.sum() * cells.cell_volume)
        return data.with_arrays({MASK: mask, FRACTION: fraction})


class FlagInside(Flagging):
    """Flag the cells or samples inside a closed surface, such as an ore body's wireframe.

    Adds `mask`, and the `fraction` of each cell that is inside. Gossan's filters estimate and
    simulate only where a target's `mask` is 1. To drop samples, threshold on it.
    """

    title = "Flag Inside"

    def fractions(self, surface: Mesh, locations: Grid | Floats) -> Floats:
        """Return the share of each location that is inside."""
        return fraction_inside(surface, locations, self.subdivisions)


class FlagBelow(Flagging):
    """Flag the cells or samples below a surface, such as the topography.

    Adds `mask`, and the `fraction` of each cell that is below. Gossan's filters estimate and
    simulate only where a target's `mask` is 1. To drop samples, threshold on it.
    """

    title = "Flag Below"

    def fractions(self, surface: Mesh, locations: Grid | Floats) -> Floats:
        """Return the share of each location that is below."""
        return fraction_below(surface, locations, self.subdivisions)
