"""The Flag Inside and Flag Below filters."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.envelopes.flagging import (
    fraction_below,
    fraction_inside,
    share_of_both,
    soundings,
)
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.coverage import cut_below, uncut
from gossan.filters.core.attachments.flagged import USUAL_MIN_FRACTION, Flagged
from gossan.filters.core.datasets.dataset import FRACTION, MASK, Dataset
from gossan.filters.core.datasets.meshes import ground_mesh, mesh_of
from gossan.filters.core.datasets.voxels import grid_of_boxes
from gossan.filters.core.declarations.parameters import Flag, Integer, Number
from gossan.filters.core.declarations.ports import Input, Output
from gossan.filters.core.execution.filter import Filter

_MISFIT = 0.1  # of the flagged volume, that a mask may lose or gain without a warning
_DOUBT = 0.02  # of it, that may depend on where two surfaces lie inside a cell


class Flagging(Filter):
    """A filter that masks cells or samples by a surface."""

    input = Input("A block model, samples or drillholes.")
    surface = Input("The triangulated surface.")
    outputs = (Output("Flagged", "input"),)
    footprint = Footprint(16)

    invert = Flag(False, "Keep the other side of the surface.")
    min_fraction = Number(
        USUAL_MIN_FRACTION,
        "A cell is kept if at least this share of it is. 0 keeps all that the surface cuts, so "
        "that a thin body is estimated whole; reports must then weigh cells by their fraction.",
        least=0,
        most=1,
    )
    combine = Flag(
        True,
        "Keep only what the input's own mask and fraction keep too.",
        advanced=True,
    )
    subdivisions = Integer(
        5,
        "A cell is measured along this many lines, squared.",
        least=1,
        most=100,
        advanced=True,
    )

    def fractions(self, locations: Grid | Floats) -> Floats:
        """Return the share of each location on the kept side; NaN where that is unknown."""
        raise NotImplementedError

    @property
    def side(self) -> str:
        """Whether all "below" the surface is kept, or all "above"; else ""."""
        return ""

    def execute(self) -> Dataset:
        """Add the mask and the fraction."""
        data = self.input.with_values
        fraction = self._measured(data)
        if unknown := np.isnan(fraction).sum():
            feedback.warn(f"{unknown:,} locations lie beyond the surface, and are masked out.")
        fraction = np.nan_to_num(1.0 - fraction if self.invert else fraction)
        if not fraction.any():
            raise InputError(
                "Nothing of the input lies on the kept side of the surface. Check that both use "
                "the same coordinates, and check Invert."
            )
        mask = (fraction > 0) & (fraction >= self.min_fraction)
        least, side = [self.min_fraction], self.side
        if self.combine and (earlier := data.mask()) is not None:
            if FRACTION in data.names:
                before = Flagged.of(data) or Flagged(())
                least, sides = [*least, *before.min_fractions], (side, before.side)
                fraction = _narrowed(fraction, data.numbers(FRACTION), sides)
                side = side if side == sides[1] else ""
            else:
                fraction *= earlier
            mask &= earlier & (fraction != 0)
        feedback.note(f"{mask.sum():,} of {data.size:,} locations are kept.")
        if data.on_cells and data.grid:
            self.chose(volume=fraction.sum() * data.grid.cell_volume)
        _warn_of_thin_body(mask, fraction, is_weighed=min(least) < USUAL_MIN_FRACTION)
        flagged = (data if self.combine else uncut(data)).with_arrays(
            {MASK: mask, FRACTION: fraction}
        )
        edge_share = float(np.nansum(fraction[~mask]) / (np.nansum(fraction) or 1.0))
        return Flagged(least, side, edge_share).attached_to(flagged)

    def _measured(self, data: Dataset) -> Floats:
        """Return the share of each cell on the kept side, or else whether its centre is."""
        if data.on_cells and data.grid:
            return self.fractions(data.grid)
        if data.on_cells and (boxes := grid_of_boxes(data.vtk)):
            return self.fractions(boxes[0])[boxes[1]]
        if (data.on_cells and data.cell_dimension == 3) or "volume" in data.names:
            is_asked = self.min_fraction != USUAL_MIN_FRACTION
            (feedback.warn if is_asked else feedback.note)(
                "The blocks are not the cells of one grid, so each is flagged whole, by its centre."
            )
        return self.fractions(data.points)


def _narrowed(fraction: Floats, earlier: Floats, sides: tuple[str, str]) -> Floats:
    both, doubt = share_of_both(fraction, earlier, sides)
    if (part := np.nansum(doubt) / (np.nansum(both) or 1.0)) > _DOUBT:
        feedback.warn(
            "This surface and an earlier one cut the same cells, whose fractions were multiplied. "
            f"The volume may be wrong by up to {part:.0%}. Use smaller cells, or one solid."
        )
    return both


def _warn_of_thin_body(mask: Booleans, fraction: Floats, is_weighed: bool) -> None:
    """Warn if whole cells misstate the volume. Too much is expected of cells that are weighed."""
    kept = mask.sum() / (np.nansum(fraction) or 1.0)
    if fraction.any() and (kept < 1 - _MISFIT or (kept > 1 + _MISFIT and not is_weighed)):
        feedback.warn(
            f"The kept cells have {kept:.0%} of the flagged volume: the body is thin for cells "
            f"of this size. Set Min Fraction to 0, and give reports '{FRACTION}' as their "
            "Fraction Array."
        )


class FlagInside(Flagging):
    """Flag the cells or samples inside a closed surface, such as an ore body's wireframe.

    Adds `mask`, and the `fraction` of each cell that is inside. Gossan's filters estimate and
    simulate only where a target's `mask` is 1. To drop samples, threshold on it.
    """

    title = "Flag Inside"

    def fractions(self, locations: Grid | Floats) -> Floats:
        """Return the share of each location that is inside."""
        return fraction_inside(mesh_of(self.surface), locations, self.subdivisions)


class FlagBelow(Flagging):
    """Flag the cells or samples below a surface, such as the topography.

    Adds `mask`, and the `fraction` of each cell that is below. Gossan's filters estimate and
    simulate only where a target's `mask` is 1. To drop samples, threshold on it.
    """

    title = "Flag Below"
    surface = Input("The surface: triangles, or points or contours to be joined by triangles.")

    @property
    def side(self) -> str:
        """Whether all "below" the surface is kept, or all "above"."""
        return "above" if self.invert else "below"

    def execute(self) -> Dataset:
        """Also leave the surface's shape, from which reports tell whether it is the ground."""
        flagged = super().execute()
        if self.invert:
            return flagged
        bounds = Target(flagged.grid or flagged.points).bounds()
        return cut_below(flagged, soundings(ground_mesh(self.surface), *bounds))

    def fractions(self, locations: Grid | Floats) -> Floats:
        """Return the share of each location that is below."""
        return fraction_below(ground_mesh(self.surface), locations, self.subdivisions)
