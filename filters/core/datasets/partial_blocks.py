"""Blocks that a wireframe or the ground cuts, of which only a fraction counts."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.categories import Column, part_of
from gossan.algorithms.errors import InputError
from gossan.filters.core.attachments.flagged import USUAL_MIN_FRACTION, Flagged
from gossan.filters.core.datasets.dataset import FILLED, FRACTION, MASK, Dataset

_PART = re.compile(r"fraction|fillvol|(ore_?)?prop(ortion)?", re.IGNORECASE)
_NEARLY_ALL = 0.9
_WORTH_A_WARNING = 0.005  # of the volume
_NEXT_TO = 2.0  # diagonals of a cell


def fractions(blocks: Dataset, name: str) -> float | Floats:
    """Return the part of each block that counts: the named array, times any `FILLED`."""
    share: float | Floats = 1.0
    for each in {name, FILLED if FILLED in blocks.names else ""} - {""}:
        whole = 100 if blocks.unit(each) == "%" else 1
        share = share * values_between(blocks, each, whole + 1e-6, f"from 0 to {whole}") / whole
    return share


def values_between(blocks: Dataset, name: str, most: float, allowed: str) -> Floats:
    """Return an array that must lie from 0 to `most`, with 0 for what is missing."""
    values = np.nan_to_num(blocks.numbers(name))
    if len(odd := values[(values < 0) | (values > most)]):
        raise InputError(f"The values of '{name}' must be {allowed}, but one is {odd[0]:g}.")
    return values


def warn_of_unused_fractions(blocks: Dataset, fraction_array: str) -> None:
    """Warn if blocks of which only a small part is in the body would count in full."""
    for name in [] if fraction_array else filter(_PART.fullmatch, blocks.names):
        if name == FRACTION and (flagged := Flagged.of(blocks)):
            is_overstated = min(flagged.min_fractions) < USUAL_MIN_FRACTION
        else:
            is_overstated = _is_well_below_one(blocks, name)
        if is_overstated:
            feedback.warn(
                "Blocks that lie partly beyond the surface that flagged them count in full, which "
                f"overstates the volume. Choose '{name}' as the Fraction Array."
            )


def _is_well_below_one(blocks: Dataset, name: str) -> bool:
    if blocks.is_categorical(name) or blocks.values(name).ndim != 1:
        return False
    shares, kept = blocks.numbers(name), blocks.mask()
    counted = shares[~np.isnan(shares) & (True if kept is None else kept)]
    whole = np.nansum(shares) if name == FRACTION else counted.sum()  # edge blocks make up for it
    are_shares = ((counted >= 0) & (counted <= 1)).all()
    return bool(are_shares and whole < _NEARLY_ALL * len(counted))


def with_edges(blocks: Dataset, arrays: Sequence[str], mask: str, fraction_array: str) -> Dataset:
    """Return whole blocks with those put back that a flag masked out for being mostly outside.

    Counting fractions inside that mask would lose their share of the body. Where they were not
    estimated, they take the `arrays` of the nearest kept block, if it is next to them.
    """
    flagged = Flagged.of(blocks) or Flagged()
    least = max(flagged.min_fractions)
    if fraction_array != FRACTION or mask or not least or (kept := blocks.mask()) is None:
        return blocks
    share = values_between(blocks, FRACTION, 1 + 1e-6, "from 0 to 1")
    edges = ~kept & (share > 0) & (share < least)
    if not edges.any():
        if flagged.edge_share > _WORTH_A_WARNING and kept.all() and share.min(initial=1) < 1:
            feedback.warn(
                "The blocks at the edge of the flagged body have been removed, so its volume is "
                f"too low: they held {flagged.edge_share:.0%} of it. Report before any Threshold, "
                "or flag with a Min Fraction of 0."
            )
        return blocks
    if (share[~kept] >= least).any():  # the mask is no longer the flag's own
        _tell("is in edge blocks that the mask leaves out", share, edges, kept | edges)
        return blocks
    valued, body = blocks.has_value(arrays[0]), kept | edges
    rows, empty = np.arange(blocks.size), np.flatnonzero(edges & ~valued)
    rows[empty] = _nearest(blocks, empty, np.flatnonzero(kept & valued))
    borrowed, lost = edges & ~valued & valued[rows], edges & ~valued[rows]
    _tell("is in edge blocks that take the values of the nearest kept one", share, borrowed, body)
    _tell("is in edge blocks with no estimate nearby, and is left out", share, lost, body)
    filled: dict[str, Column] = {name: part_of(blocks.column(name), rows) for name in arrays}
    return blocks.with_arrays({**filled, MASK: body})


def warn_of_unsaved_edges(blocks: Dataset) -> None:
    """Warn, for a file that holds only what is inside the mask, of the body that is outside it."""
    if FRACTION in blocks.names and Flagged.of(blocks) and (kept := blocks.mask()) is not None:
        share = np.nan_to_num(blocks.numbers(FRACTION))
        if share[~kept].sum() > _WORTH_A_WARNING * share.sum():
            _tell("is in edge blocks that the mask leaves out of the file", share, ~kept, share > 0)


def _nearest(blocks: Dataset, rows: Integers, among: Integers) -> Integers:
    """Return for each row the nearest of `among`, or itself if none is next to it."""
    if not (len(rows) and len(among) and (grid := blocks.grid)):
        return rows
    tree = cKDTree(grid.indices(among) * grid.cell_size)
    reach = _NEXT_TO * float(np.linalg.norm(grid.cell_size))
    found = tree.query(grid.indices(rows) * grid.cell_size, distance_upper_bound=reach)[1]
    return np.where(found < len(among), among[np.minimum(found, len(among) - 1)], rows)


def _tell(what: str, share: Floats, these: Booleans, body: Booleans) -> None:
    if these.any():
        part = share[these].sum() / share[body].sum()
        feedback.warn(
            f"{100 * part:.2g}% of the flagged volume {what}. To keep them, flag with a Min "
            "Fraction of 0."
        )
