"""The triangles and the outlines of a dataset, as arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import Delaunay
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkDataSet, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkCleanPolyData, vtkStripper, vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.envelopes.faces import Face, faces_among, started_alike
from gossan.algorithms.envelopes.mesh import Mesh, distinct_vertices
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.vtk_arrays import to_numpy

_LONGEST_LINE = 100_000  # vertices
_COARSE = 0.01  # of the usual side of a triangle


def mesh_of(data: Dataset) -> Mesh:
    """Return the faces of a dataset, or the skin of its cells, as welded triangles.

    ParaView reads the faces of a DXF as closed lines, so those count where there are no others.
    """
    skin = _skin(data)
    if not has_faces(Dataset.of(skin)):
        lines = skin.GetNumberOfLines()
        strings = f", only {lines:,} lines that are not the faces of a wireframe" * bool(lines)
        raise InputError(
            f"{data.label} has no polygons{strings}. Connect a wireframe, join outlines with "
            "Gossan Loft, or triangulate points or contours with ParaView's Delaunay 2D."
        )
    triangles = _through(vtkTriangleFilter(), _as_polygons(skin, data.label)).GetPolys()
    mesh = Mesh.welded(Dataset.of(skin).points, to_numpy(triangles.GetConnectivityArray()))
    if to_numpy(skin.GetPoints().GetData()).dtype == np.float32:
        _check_rounding(mesh, data.label)
    return mesh


def has_faces(data: Dataset) -> bool:
    """Whether `mesh_of` would find faces."""
    skin = _skin(data)
    return bool(skin.GetNumberOfPolys() or skin.GetNumberOfStrips() or _faces_of_lines(skin))


def ground_mesh(ground: Dataset) -> Mesh:
    """Return a surface's own triangles, or those that join its points or contours in plan."""
    if has_faces(ground):
        return mesh_of(ground)
    points = Dataset(ground.vtk, on_cells=False).points
    try:
        return Mesh.welded(points, Delaunay(points[:, :2] - points[0, :2]).simplices.ravel())
    except (RuntimeError, ValueError):  # scipy 1.7 does not export QhullError
        raise InputError(
            f"{ground.label} has no polygons, and its points cover no area in plan."
        ) from None


def cell_corners(data: Dataset) -> tuple[Integers, Integers]:
    """Return the numbers of all cells' points, end to end, and how many each cell has."""
    mesh = data.vtk
    if not (mesh.IsA("vtkPolyData") or mesh.IsA("vtkUnstructuredGrid")):
        raise InputError(f"{data.label} must be points, lines or surfaces, not a block model.")
    is_skin = mesh.IsA("vtkPolyData")
    kinds = (
        [mesh.GetVerts(), mesh.GetLines(), mesh.GetPolys(), mesh.GetStrips()]
        if is_skin
        else [mesh.GetCells()]
    )
    cells = [cell for each in kinds for cell in _cells(each)]
    return np.concatenate(cells), np.array([len(cell) for cell in cells])


def sheets_of(data: Dataset) -> tuple[Floats, Integers]:
    """Return the vertices, and a number for each separate surface. Points and lines are one."""
    if not has_faces(data):
        points = Dataset(data.vtk, on_cells=False).points
        return points, np.zeros(len(points), np.int64)
    mesh = mesh_of(data)
    used = np.unique(mesh.triangles)
    return mesh.vertices[used], np.unique(mesh.parts[used], return_inverse=True)[1]


def outlines_of(data: Dataset) -> list[Floats]:
    """Return the vertices of each polygon and each line, with loose segments joined up."""
    stripper = vtkStripper()
    stripper.JoinContiguousSegmentsOn()
    stripper.SetMaximumLength(_LONGEST_LINE)
    merged = _through(vtkCleanPolyData(), _skin(data))
    points, lines = Dataset.of(merged).points, _through(stripper, merged).GetLines()
    return [points[cell] for cell in _cells(lines) + _cells(merged.GetPolys())]


def _as_polygons(skin: vtkPolyData, label: str) -> vtkPolyData:
    """Return the faces as polygons, ready to be cut into triangles."""
    if skin.GetPolys().GetMaxCellSize() > 3:
        faces = _welded_cells(skin, skin.GetPolys())
    elif skin.GetNumberOfPolys() or skin.GetNumberOfStrips():
        return skin
    else:
        faces = _faces_of_lines(skin)
        if others := skin.GetNumberOfLines() - len(faces):
            feedback.warn(
                f"{label}: {others:,} lines were left out. Only closed lines of three or four "
                "corners are faces."
            )
    cells, polygons = vtkCellArray(), vtkPolyData()
    for face in started_alike(faces):
        cells.InsertNextCell(len(face), face)
    polygons.SetPoints(skin.GetPoints())
    polygons.SetPolys(cells)
    polygons.SetStrips(skin.GetStrips())
    return polygons


def _faces_of_lines(skin: vtkPolyData) -> list[Face]:
    return faces_among(_welded_cells(skin, skin.GetLines())) if skin.GetNumberOfLines() else []


def _welded_cells(skin: vtkPolyData, cells: vtkCellArray) -> list[Face]:
    """Return each cell's points, with the first of any that coincide standing for them all."""
    numbers = distinct_vertices(Dataset.of(skin).points)[1]
    firsts = np.unique(numbers, return_index=True)[1][numbers]
    return [firsts[cell].tolist() for cell in _cells(cells)]


def _check_rounding(mesh: Mesh, label: str) -> None:
    """Warn if single precision, at these coordinates, is coarse beside the triangles."""
    step = np.spacing(np.abs(mesh.vertices).max().astype(np.float32))
    sides = np.linalg.norm(np.diff(mesh.vertices[mesh.triangles], axis=1), axis=2)
    if step > _COARSE * np.median(sides):
        feedback.warn(
            f"{label} is in single precision, which at these coordinates moves a vertex by up to "
            f"{step / 2:.2g}. For exact volumes, export it as DXF or OMF, or about a local origin."
        )


def _skin(data: Dataset) -> vtkPolyData:
    is_skin = isinstance(data.vtk, vtkPolyData)
    return data.vtk if is_skin else _through(vtkGeometryFilter(), data.vtk)


def _through(algorithm: Any, data: vtkDataSet) -> vtkPolyData:
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def _cells(cells: vtkCellArray) -> list[Integers]:
    if not cells.GetNumberOfCells():
        return []
    return np.split(to_numpy(cells.GetConnectivityArray()), to_numpy(cells.GetOffsetsArray())[1:-1])
