"""What a dataset stands for in a change of coordinates: samples, blocks or a surface."""

from __future__ import annotations

from dataclasses import replace

from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.stratigraphy.horizons import Horizon, KrigedHorizon, MeshHorizon
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.meshes import has_faces, mesh_of


def cell_dimension(data: Dataset) -> int:
    """Return 0 for points, 1 for lines, 2 for a surface and 3 for solid cells."""
    count = data.vtk.GetNumberOfCells()
    return int(data.vtk.GetCell(count - 1).GetCellDimension()) if count else 0


def located(data: Dataset) -> Dataset:
    """Return the locations that carry the arrays; failing that, solid cells or else points."""
    return replace(data, on_cells=bool(data.grid) or cell_dimension(data) == 3).with_values


def horizon_of(data: Dataset | None, variogram: str = "") -> Horizon | None:
    """Return the surface that an input gives: its triangles, or else its points, kriged."""
    if data is None:
        return None
    if has_faces(data):
        return MeshHorizon(mesh_of(data).distinct(), data.label)
    model = parse_variogram(variogram) if variogram.strip() else None
    return KrigedHorizon(data.points, model, data.label)
