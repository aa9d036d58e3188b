"""Unfolding a body of blocks, and any samples with it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, as_points
from gossan.algorithms.errors import InputError
from gossan.algorithms.unfolding.distortion import Distortion
from gossan.algorithms.unfolding.flattening import LANDMARKS, NEIGHBORS, flatten
from gossan.algorithms.unfolding.placement import place
from gossan.algorithms.unfolding.reference import Reference

_LIMIT_IN_BLOCKS = 2.5  # Caixeta's 5 m, for blocks of 2 m
_PROBES = 2_000
_TOLERATED = 0.03  # the share of blocks over the limit


@dataclass(frozen=True, eq=False)
class Unfolded:
    """Unfolded positions, and the most that each one's distance to a near block has changed."""

    positions: Floats
    distortion: Floats


class Unfolding:
    """A body laid flat on a reference surface. Samples have no say in it, and follow by `apply`.

    Parameters
    ----------
    blocks
        The centres of the body's blocks.
    limit
        The distortion above which blocks are repaired; 0 takes 2.5 times their spacing.
    neighbors, landmarks
        The links of each node of the surface, and the nodes from which paths are measured.
    """

    def __init__(
        self,
        blocks: ArrayLike,
        reference: Reference,
        limit: float = 0.0,
        *,
        repair: bool = True,
        neighbors: int = NEIGHBORS,
        landmarks: int = LANDMARKS,
    ) -> None:
        blocks = as_points(blocks, "blocks")
        if len(blocks) < 2:
            raise InputError(f"The body has only {len(blocks)} blocks. Check its mask.")
        self._in_section, self._distortion = reference.section is not None, Distortion(blocks)
        self._spacing = _block_spacing(blocks)
        self.limit = limit or float(f"{_LIMIT_IN_BLOCKS * self._spacing:.6g}")
        with feedback.stage(0.0, 0.3):
            self.surface = flatten(reference, neighbors, landmarks)
        with feedback.stage(0.3, 0.7):
            first = self._placed(blocks)
        with feedback.stage(0.7, 0.8):
            positions, errors = first, self._distortion.at(blocks, first, first)
        if repair:
            with feedback.stage(0.8, 1.0):
                positions, errors = self._distortion.repaired(first, errors, self.limit)
        self._repaired = (positions != first).any(axis=1)
        self.body = Unfolded(positions, errors)
        if (share := np.mean(errors > self.limit)) > _TOLERATED:
            feedback.warn(
                f"{share:.0%} of the blocks are distorted by more than {self.limit:g}. Look at "
                "'distortion'; a smoother Surface, or one nearer the body's middle, may help."
            )

    @property
    def repaired_count(self) -> int:
        """The number of blocks that the repair moved."""
        return int(self._repaired.sum())

    def apply(self, points: ArrayLike) -> Unfolded:
        """Unfold any points. One at the centre of a block lands where that block did."""
        points = as_points(points, "samples")
        with feedback.stage(0.0, 0.7):
            positions = self._placed(points)
        if self._repaired.any():
            self._follow_repair(points, positions)
        with feedback.stage(0.7, 1.0):
            return Unfolded(positions, self._distortion.at(points, positions, self.body.positions))

    def _placed(self, points: Floats) -> Floats:
        positions = place(self.surface, points)
        if self._in_section:
            positions[:, 1] = 0.0
        return positions

    def _follow_repair(self, points: Floats, positions: Floats) -> None:
        """Have the points in a repaired block keep their offsets from its centre."""
        blocks = self._distortion.blocks
        gaps, owners = KDTree(blocks).query(points, distance_upper_bound=2 * self._spacing)
        rows = np.flatnonzero(np.isfinite(gaps))
        rows = rows[self._repaired[owners[rows]]]
        owners = owners[rows]
        frames = self.surface.frames[KDTree(self.surface.nodes).query(blocks[owners])[1]]
        offsets = np.einsum("pij,pj->pi", frames, points[rows] - blocks[owners])
        positions[rows] = self.body.positions[owners] + offsets


def _block_spacing(blocks: Floats) -> float:
    """Return the usual distance to the fourth nearest block, which is a cube's side."""
    probes = blocks[:: len(blocks) // _PROBES + 1]
    spacing = np.median(KDTree(blocks).query(probes, k=[min(5, len(blocks))])[0])
    if not spacing:
        raise InputError("Most of the body's blocks coincide. Remove the repeated ones.")
    return float(spacing)
