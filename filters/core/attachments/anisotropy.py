"""How an anisotropy field travels with a dataset."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import frames_from_axes, glyph_tensors
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import angles_from_axes
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.datasets.dataset import Dataset

MAJOR, MINOR, TENSOR = "major_axis", "minor_axis", "anisotropy_tensor"
RATIOS = ("intermediate_ratio", "minor_ratio")
ANGLES = ("anisotropy_azimuth", "anisotropy_dip", "anisotropy_rake")
FIELD_ARRAYS = (MAJOR, MINOR, *RATIOS, *ANGLES, TENSOR)
_NOTE = "anisotropy"


def with_field(
    data: Dataset, axes: Floats, ratios: Floats, like: AnisotropyField | None = None
) -> Dataset:
    """Return the dataset with an ellipsoid at each location.

    `like` is the field that these come from, which says whether they are 2-D and of what.
    """
    flat, source = (like.flat, like.source) if like else (False, "")
    result = data.with_arrays(
        {
            **dict(zip(RATIOS[::-1], ratios.T[::-1])),
            MAJOR: axes[:, 0],
            MINOR: axes[:, 2],
            **dict(zip(ANGLES, angles_from_axes(axes).T)),
            TENSOR: glyph_tensors(axes, ratios, flat).reshape(-1, 9).astype(np.float32),
        }
    )
    attributes = result.vtk.GetCellData() if data.on_cells else result.vtk.GetPointData()
    attributes.SetActiveTensors(TENSOR)
    return result.attach(_NOTE, {"flat": bool(flat), "source": source})


def has_field(data: Dataset) -> bool:
    """Whether a dataset carries a field, on its points or its cells."""
    return any(each.HasArray(MAJOR) for each in (data.vtk.GetPointData(), data.vtk.GetCellData()))


def field_arrays(data: Dataset) -> list[str]:
    """Return the names of the arrays that make up a dataset's field, if it has one."""
    present = data.holding(MAJOR).names if has_field(data) else []
    return [name for name in (MAJOR, MINOR, *RATIOS) if name in present]


def stored_field(data: Dataset) -> AnisotropyField:
    """Return the field with a node for each location that carries it. Absent ratios are 1."""
    if not has_field(data):
        raise InputError(
            f"{data.label} has no anisotropy field (no array '{MAJOR}'). Make one with a filter "
            "from the Anisotropy menu."
        )
    data = data.holding(MAJOR)
    major, minor = data.values(MAJOR), data.values(MINOR)
    if not major.shape == minor.shape == (data.size, 3):
        raise InputError(f"'{MAJOR}' and '{MINOR}' of {data.label} must have three components.")
    ratios = [data.numbers(name) if name in data.names else np.ones(data.size) for name in RATIOS]
    axes, kind = frames_from_axes(major, minor), data.attached(_NOTE) or {}
    return AnisotropyField(data.grid or data.points, axes, np.column_stack(ratios), **kind)


def field_of(data: Dataset) -> AnisotropyField:
    """Return the field of a whole dataset, for looking up."""
    field = stored_field(data)
    if isinstance(field.nodes, Grid):
        return field
    # Sorted and distinct, so that neither the order nor the seams of MPI pieces matter.
    points, rows = np.unique(field.nodes, axis=0, return_index=True)
    return replace(field, nodes=points, axes=field.axes[rows], proportions=field.proportions[rows])
