"""Noticing that ParaView's filters have changed the size of a dataset, or the way that it faces."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import METRES_IN
from gossan.filters.core.attachments.attachment import Attachment
from gossan.filters.core.attachments.note_names import UNITS_NOTE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.voxels import box_edges

_ROUNDING = 2e-3  # of a volume, when 3.28 is typed for the feet in a metre
_ALONG_HOLES = ("from", "to", "length", "depth")


@dataclass(frozen=True, eq=False)
class CellVolume(Attachment):
    """The volume that a model's cells had, which shows a conversion even in a saved file."""

    note = "cell_volume"

    volume: float


def after_scaling(data: Dataset, volume_scale: float = 1.0) -> Dataset:
    """Return data that Transform has scaled in their new unit, or else warn of the scaling."""
    made = CellVolume.of(data) if data.length_unit and volume_scale == 1 else None
    edges = box_edges(data.vtk) if made else None
    measured = (
        abs(np.linalg.det(edges)) / made.volume if made and edges is not None else volume_scale
    )
    for old, new in (("ft", "m"), ("m", "ft")):
        scale = METRES_IN[old] / METRES_IN[new]
        if data.length_unit == old and math.isclose(measured, scale**3, rel_tol=_ROUNDING):
            feedback.note(f"Transform has converted {data.label} from {old} to {new}.")
            return _converted(data, scale, new)
    if volume_scale and not math.isclose(volume_scale, 1, rel_tol=_ROUNDING):
        unit = f" Its coordinates are still taken to be in {data.length_unit}." * bool(
            data.length_unit
        )
        feedback.warn(
            f"Transform has multiplied the volumes of {data.label} by {volume_scale:.3g}.{unit}"
        )
    return data


def refuse_lost_rotation(clipped: Dataset, model: Dataset) -> None:
    """Refuse cells that Clip has cut from a rotated block model as though it were not rotated."""
    edges = box_edges(clipped.vtk)
    if (
        model.grid
        and edges is not None
        and _is_upright(edges)
        and not _is_upright(model.grid.steps)
    ):
        raise InputError(
            f"Clip has ignored the rotation of {clipped.label}, and kept the wrong blocks. Apply "
            "Threshold or Append Datasets before Clip, or use Flag Inside or Flag Below."
        )


def _is_upright(edges: Floats) -> bool:
    return bool(np.allclose(np.abs(edges).max(axis=1), np.abs(edges).sum(axis=1), rtol=1e-4))


def _converted(data: Dataset, scale: float, unit: str) -> Dataset:
    """Return the data with depths along holes in the unit that their coordinates now have."""
    side = data.with_values
    names = [
        name for name in _ALONG_HOLES if name in side.names and side.unit(name) == data.length_unit
    ]
    side = side.with_arrays({name: side.numbers(name) * scale for name in names})
    units = {**(data.attached(UNITS_NOTE) or {}), **dict.fromkeys(names, unit)}
    return side.attach(UNITS_NOTE, units).attach(CellVolume.note, None).with_units({}, unit)
