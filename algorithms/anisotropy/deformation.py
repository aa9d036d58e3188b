"""Spatial deformation: new coordinates in which a local anisotropy is gone.

Distances are the shortest paths through the field, and landmark scaling finds coordinates that
have them (Sampson and Guttorp 1992; Boisvert 2010). Three dimensions are kept, so that every
estimator, simulator and variogram model works there unchanged.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from gossan.algorithms import feedback, limits
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.anisotropy.frames import frames_from_normals
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import angles_from_axes
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.graphs.geodesics import Graph, distinct_links
from gossan.algorithms.graphs.landmark_mds import landmark_mds
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.threads import chunks, run_tasks

_NODES = limits.Limit("graph nodes", 1_000_000, "Use fewer Nodes.")
_LINKS = 40  # to the nearest nodes as the field measures them, so most run along the major axis
_TASK = 50_000


@dataclass(frozen=True, eq=False)
class Deformation:
    """The new coordinates of a lattice's nodes, between which those of any point are interpolated.

    Attributes
    ----------
    explained
        The share of the spread of the path lengths that three dimensions hold.
    distortion
        The median relative error in the distance between linked nodes.
    """

    lattice: Grid
    positions: Floats
    explained: float
    distortion: float

    def apply(self, points: ArrayLike) -> Floats:
        """Return the new coordinates of points within the lattice."""
        points = as_points(points)
        images = [each.reshape(self.lattice.shape) for each in np.array(self.positions.T)]

        def move(rows: slice) -> Floats:
            cells = (self.lattice.to_cells(points[rows]).round(7) - 0.5).T[::-1]
            return np.column_stack(
                [ndimage.map_coordinates(each, cells, order=1, mode="nearest") for each in images]
            )

        return np.concatenate([np.empty((0, 3)), *run_tasks(move, chunks(len(points), _TASK))])


def deform(
    field: AnisotropyField, cover: ArrayLike, nodes: int = 10_000, landmarks: int = 64
) -> Deformation:
    """Return the deformation of the box around the points to `cover`.

    A unit of new distance is a unit along the major axis, where the ratios are typical.
    """
    lattice = _lattice(field, as_points(cover), nodes)
    centers = lattice.centers()
    with feedback.stage(0.0, 0.2):
        links = _links(lattice, centers, field)
    with feedback.stage(0.2, 0.3):
        tasks = [links[rows] for rows in chunks(len(links), _TASK)]
        lengths = np.concatenate(run_tasks(lambda some: _lengths(field, centers[some]), tasks))
    with feedback.stage(0.3, 1.0):
        marks, distances = Graph.of_links(lattice.size, links, lengths).landmarks(landmarks)
    embedding = landmark_mds(marks, distances, 3)
    positions = embedding.coordinates
    reached = np.linalg.norm(positions[links[:, 0]] - positions[links[:, 1]], axis=1)
    # Paths zigzag and so overshoot, but a single link's length is true: it sets the scale.
    scale = np.median(reached / lengths)
    distortion = float(np.median(np.abs(reached / lengths / scale - 1)))
    return Deformation(lattice, positions / scale, embedding.explained, distortion)


def _lattice(field: AnisotropyField, cover: Floats, nodes: int) -> Grid:
    _NODES.check(nodes)
    angles = np.zeros(3)
    if field.flat:
        angles = angles_from_axes(frames_from_normals(field.axes[field.known][:1, 2]))[0]
    spans = np.ptp((cover - cover[0]) @ grid_axes(angles).T, axis=0)
    if not spans.any():
        raise InputError("The samples and the target are all at one place; there is no space.")
    used = spans > 1e-6 * spans.max()
    # The size that spends the nodes on the longest one, two or three sides, whichever is largest.
    longest = np.sort(spans)[::-1]
    size = ((np.cumprod(longest) / nodes) ** (1 / np.arange(1, 4))).max()
    # Nodes lie on the faces of the box, so that no point is extrapolated.
    steps = np.maximum(np.round(spans / size), 1)
    return Grid.around(cover, np.where(used, spans / steps, size), angles)


def _links(lattice: Grid, centers: Floats, field: AnisotropyField) -> Integers:
    finder = NeighborSearch(centers, Search(max_neighbors=_LINKS + 1))

    def nearest(rows: slice) -> Integers:
        return finder.find(centers[rows], field.metrics(centers[rows]))

    neighbors = np.concatenate(run_tasks(nearest, chunks(lattice.size, 4096)))
    # Links to the next node along each axis keep even the thinnest layers joined.
    numbers, (nx, ny, _) = np.arange(lattice.size), lattice.counts
    has_next = lattice.indices(numbers) + 1 < lattice.counts
    following = np.where(has_next, numbers[:, None] + np.array([1, nx, nx * ny]), -1)
    return distinct_links(np.hstack([neighbors, following]))


def _lengths(field: AnisotropyField, ends: Floats) -> Floats:
    """Measure (n, 2, 3) links in the field, in three equal parts."""
    starts, lags = ends[:, 0], ends[:, 1] - ends[:, 0]
    parts = (field.metrics(starts + share * lags) for share in (1 / 6, 1 / 2, 5 / 6))
    return np.mean([np.linalg.norm(np.einsum("nij,nj->ni", m, lags), axis=1) for m in parts], 0)
