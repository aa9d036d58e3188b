"""Reading a rock model, and the arrays that go with it."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.samples import ROCKS
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset


def masked_rocks(model: Dataset, array: str, mask: str = "") -> Categories:
    """Return the rocks of a model, of which there must be some, with none outside the mask."""
    model = model.holding(array)
    rocks, kept = model.categories(array), model.mask(mask)
    ROCKS.check(rocks.count)
    if kept is not None:
        rocks = rocks.relabelled(np.where(kept, rocks.labels, MISSING))
    if not rocks.known.any():
        raise InputError(f"'{array}' of {model.label} has no rock anywhere inside the mask.")
    return rocks


def rock_model(model: Dataset, array: str, mask: str = "") -> tuple[Grid, Categories]:
    """Return the grid of a block model, and its `masked_rocks`."""
    return model.holding(array).require_grid(), masked_rocks(model, array, mask)


def kriged_distances(
    model: Dataset, array: str, chosen: tuple[str, ...]
) -> tuple[list[str], Floats]:
    """Return the names of rocks, and a column of signed distances for each.

    They are the chosen arrays, or else all those named `<array>_distance_<name>`.
    """
    prefix = f"{array}_distance_"
    arrays = chosen or [name for name in model.names if name.startswith(prefix)]
    if not arrays:
        raise InputError(
            f"{model.label} has no array named '{prefix}<rock>'. Tick Output Distances in "
            "Implicit Model, or choose the Distance Arrays."
        )
    distances = np.column_stack([model.numbers(name) for name in arrays])
    if not np.isfinite(distances).all(axis=1).any():
        raise InputError(f"No location of {model.label} has all of: {', '.join(arrays)}.")
    return [name.removeprefix(prefix) for name in arrays], distances
