"""Grids between VTK's ImageData and `Grid`."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkImageData

from gossan.algorithms.geometry.grid import Grid

Extent = tuple[int, ...]


def image_of(grid: Grid) -> vtkImageData:
    """Return an image without arrays whose cells are the grid's."""
    image = vtkImageData()
    image.SetDimensions([count + 1 for count in grid.counts])
    image.SetOrigin(grid.origin)
    image.SetSpacing(grid.cell_size)
    image.SetDirectionMatrix(np.transpose(grid.axes).ravel().tolist())
    return image


def grid_of(image: vtkImageData, on_cells: bool, extent: Extent | None = None) -> Grid:
    """Return the grid whose cell centres are an image's cell centres, or else its points."""
    low, counts = _span(extent or image.GetExtent(), on_cells)
    flat = np.diff(np.reshape(extent or image.GetExtent(), (3, 2)))[:, 0] == 0
    matrix, spacing = image.GetDirectionMatrix(), np.array(image.GetSpacing())
    axes = np.array([[matrix.GetElement(row, axis) for row in range(3)] for axis in range(3)])
    corner = low - np.where(on_cells & ~flat, 0.0, 0.5)
    origin = image.GetOrigin() + (corner * spacing) @ axes
    signs = np.where(spacing < 0, -1.0, 1.0)
    return Grid(origin, np.where(spacing, np.abs(spacing), 1.0), counts, axes * signs[:, None])


def shape_of(extent: Extent, on_cells: bool) -> tuple[int, ...]:
    """Return the NumPy shape, (nz, ny, nx), of an array over an extent."""
    return tuple(_span(extent, on_cells)[1][::-1].tolist())


def window(part: Extent, whole: Extent, on_cells: bool) -> tuple[slice, ...]:
    """Return the slices that pick a part out of an array of the whole extent's shape."""
    low, counts = _span(part, on_cells)
    starts = low - np.array(whole[::2])
    return tuple(slice(start, start + count) for start, count in zip(starts[::-1], counts[::-1]))


def _span(extent: Extent, on_cells: bool) -> tuple[np.ndarray, np.ndarray]:
    low, high = np.array(extent[::2]), np.array(extent[1::2])
    return low, np.maximum(high - low, 1) if on_cells else high - low + 1
