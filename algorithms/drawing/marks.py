"""Bars, ticks and letters, which stand at a place and face the viewer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms.arrays import Floats, counting
from gossan.algorithms.drawing.strokes import ADVANCE, in_capitals, strokes_of

DOWN = (0.0, 0.0, -1.0)


def screen_axes(sight: ArrayLike, up: ArrayLike | None = None) -> Floats:
    """Return right, up and the line of sight, as rows. The top is up, or north in a plan.

    >>> (screen_axes((0, 2, 0)) + 0).tolist()
    [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]]
    """
    ahead = np.asarray(sight, np.float64) / np.linalg.norm(np.asarray(sight, np.float64))
    if up is None or np.linalg.norm(np.cross(ahead, np.asarray(up))) < 1e-6:
        up = (0.0, 1.0, 0.0) if abs(ahead[2]) > 1 - 1e-9 else (0.0, 0.0, 1.0)
    right = np.cross(ahead, np.asarray(up))
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(right, ahead), ahead])


def turned(
    offsets: Floats, tangents: Floats, sight: ArrayLike, up: ArrayLike | None = None
) -> Floats:
    """Return offsets as vectors, for a viewer.

    An offset's parts are to the right, upward, and square to a hole that runs along the tangent.
    """
    axes = screen_axes(sight, up)
    vectors = offsets[..., :2] @ axes[:2]
    if offsets[..., 2].any():
        aside = np.cross(tangents, axes[2])
        lengths = np.linalg.norm(aside, axis=-1, keepdims=True)
        lengths *= np.where(aside @ axes[0] < -1e-9, -1, 1)[..., None]
        is_end_on = np.abs(lengths) < 1e-6
        aside = np.where(is_end_on, axes[0], aside / np.where(is_end_on, 1, lengths))
        vectors += offsets[..., 2:] * aside
    return vectors


@dataclass(frozen=True, eq=False)
class Marks:
    """Lines or polygons. Each array is (marks, corners, 3); see `turned` for the last two."""

    anchors: Floats
    offsets: Floats
    tangents: Floats

    @classmethod
    def joined(cls, parts: Sequence[Marks]) -> Marks:
        """Return several sets of marks, which have as many corners, as one."""
        return cls(*(np.concatenate(each) for each in zip(*(vars(p).values() for p in parts))))

    def seen(self, sight: ArrayLike = DOWN) -> Floats:
        """Return the corners."""
        return self.anchors + turned(self.offsets, self.tangents, sight)


@dataclass(frozen=True, eq=False)
class Texts:
    """Words of one height. `align` is the share of each that lies left of its place."""

    words: Sequence[str]
    anchors: Floats
    height: float
    align: float = 0.5
    offsets: ArrayLike = 0.0  # of the baseline
    tangents: ArrayLike = 0.0

    @property
    def places(self) -> Marks:
        """Where each word stands, as a mark of one corner."""
        parts = self.anchors, self.offsets, self.tangents
        shape = len(self.words), 3
        return Marks(*(np.broadcast_to(np.asarray(each, float), shape)[:, None] for each in parts))

    def stroked(self) -> Marks:
        """Return the words as straight lines, as a plotter would draw them."""
        words = list(map(in_capitals, self.words))
        lengths = np.array([len(word) for word in words], np.int64)
        word, place = counting(lengths)
        lines, letter = strokes_of("".join(words))
        lines[..., 0] += ADVANCE * (place - self.align * (lengths[word] - 0.3))[letter, None]
        at = (np.repeat(each[word[letter]], 2, axis=1) for each in vars(self.places).values())
        marks = Marks(*at)
        marks.offsets[..., :2] += self.height * lines
        return marks
