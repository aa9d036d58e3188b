"""Laying the reference surface flat, by landmark Isomap (de Silva and Tenenbaum 2004)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import orthogonal_procrustes
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.graphs.geodesics import Graph
from gossan.algorithms.graphs.landmark_mds import landmark_mds
from gossan.algorithms.search.neighbors import NeighborSearch, Search
from gossan.algorithms.unfolding.reference import Reference

NEIGHBORS, LANDMARKS = 16, 64
_WIDENINGS = (1, 2, 4)  # times the neighbours, to cross the gaps of a skeleton
_MAIN_PIECE = 0.9  # of the nodes
_RELAXATIONS = 40
_FAR = 3.0  # times a node's longest link: nodes so far apart must not land on each other
_SOME_OVERLAP, _MOST_OVERLAP = 0.02, 0.25  # of the nodes
_UP = np.array([1e-3, 1e-6, 1.0])  # tipped, so that an upright sheet has an upper side too


@dataclass(frozen=True, eq=False)
class FlatSurface:
    """The nodes of a surface, where they lie when it is flat, and the turn that each takes.

    `flat` is (n, 3), with z = 0. The rows of each of `frames` are the directions that become x, y
    and z. `strain` is the root mean square of the links' relative changes in length.
    """

    nodes: Floats
    flat: Floats
    frames: Floats
    strain: float


def flatten(
    reference: Reference, neighbors: int = NEIGHBORS, landmarks: int = LANDMARKS
) -> FlatSurface:
    """Lay a surface flat about the origin, keeping the distances along it.

    It is not mirrored, its upper side stays up, and it is turned in plan as little as may be, so
    that azimuths keep their meaning on a gently folded sheet.
    """
    nodes, graph = _connected(reference.nodes, neighbors)
    with feedback.stage(0.1, 0.8):
        plan = landmark_mds(*graph.landmarks(landmarks), 2).coordinates
    reference.require_sheet(plan)
    plan, strain = _relaxed(plan, graph)
    _check_overlap(nodes, plan, graph)
    near = NeighborSearch(nodes, Search(max_neighbors=neighbors + 1)).find(nodes)
    offsets, flat_offsets = (x[near] - x[near].mean(axis=1, keepdims=True) for x in (nodes, plan))
    left, _, right = np.linalg.svd(flat_offsets.swapaxes(1, 2) @ offsets, full_matrices=False)
    tangents = left @ right
    turn = _least_turn(tangents, reference.section)
    plan, tangents = (plan - plan.mean(axis=0)) @ turn, turn.T @ tangents
    frames = np.concatenate([tangents, _normals(tangents)[:, None]], axis=1)
    return FlatSurface(nodes, np.column_stack([plan, np.zeros(len(plan))]), frames, strain)


def _connected(nodes: Floats, neighbors: int) -> tuple[Floats, Graph]:
    """Return the nodes of the surface's main piece, and their graph."""
    for widening in _WIDENINGS:
        graph = Graph.of_nearest(nodes, neighbors * widening)
        pieces = graph.components()
        main = pieces == np.bincount(pieces).argmax()
        if main.mean() >= _MAIN_PIECE:
            if not main.all():
                feedback.warn(
                    f"{(~main).sum():,} nodes lie apart from the surface, and are unused."
                )
            return nodes[main], Graph(graph.lengths[main][:, main])
    raise InputError(
        f"The reference surface is disconnected: it has {pieces.max() + 1:,} pieces. Unfold each "
        "by itself, raise Neighbors, or give a Surface in one piece."
    )


def _relaxed(plan: Floats, graph: Graph) -> tuple[Floats, float]:
    """Restore the links' lengths by stress majorization (de Leeuw 1977); return the strain too.

    Shortest paths zigzag, and go round holes and bays, so Isomap alone stretches a sheet.
    """
    links = sparse.triu(graph.lengths).tocoo()
    identity = sparse.identity(graph.size, format="csr")
    differences = identity[links.row] - identity[links.col]
    # The small diagonal holds the sheet in place, which lengths alone do not.
    solver = splu((differences.T @ differences + 1e-9 * identity).tocsc())
    for _ in range(_RELAXATIONS):
        steps = differences @ plan
        lengths = np.maximum(np.hypot(*steps.T), 1e-9 * links.data.mean())
        plan = solver.solve(differences.T @ (steps * (links.data / lengths)[:, None]))
    return plan, float(np.linalg.norm(lengths - links.data) / np.linalg.norm(links.data))


def _check_overlap(nodes: Floats, plan: Floats, graph: Graph) -> None:
    beside = KDTree(plan).query(plan, k=5)[1]
    gaps = np.linalg.norm(nodes[beside] - nodes[:, None], axis=2).max(axis=1)
    share = np.mean(gaps > _FAR * graph.lengths.max(axis=1).toarray().ravel())
    message = (
        f"{share:.0%} of the reference surface lands on other parts of it: the sheet is closed, "
        "branches, or has limbs that touch. Cut it open, lower Neighbors, or give another Surface."
    )
    if share > _MOST_OVERLAP:
        raise InputError(message)
    if share > _SOME_OVERLAP:
        feedback.warn(message)


def _normals(tangents: Floats) -> Floats:
    """Return normals that all point to one side, because they follow the flat coordinates."""
    return np.cross(tangents[:, 0], tangents[:, 1])


def _least_turn(tangents: Floats, section: Floats | None) -> Floats:
    """Return the (2, 2) matrix that brings the flat axes nearest to east and north.

    The band in a section is laid along x instead.
    """
    normal = _normals(tangents).mean(axis=0)
    side = 1.0 if normal @ _UP >= 0 else -1.0
    if section is not None:
        sine, cosine = tangents.mean(axis=0) @ section
        return np.array([[side * cosine, sine], [-side * sine, cosine]]) / np.hypot(sine, cosine)
    x, y, z = side * normal / (np.linalg.norm(normal) or 1.0)
    # East and north, tilted with the sheet's mean plane about its strike.
    tilted = np.eye(3)[:2] - np.outer([x, y], [x, y, 1 + z]) / (1 + z)
    turn = orthogonal_procrustes(tangents.mean(axis=0).T, tilted.T)[0]
    turn[:, 0] *= side * np.sign(np.linalg.det(turn))
    return turn
