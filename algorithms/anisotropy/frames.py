"""Right-handed frames, (n, 3, 3) with the major to minor axes as rows, from what is known."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats

_DISC = 0.1  # the thickness of a 2-D glyph, over its width


def unit(vectors: Floats) -> Floats:
    """Return vectors of length one, and NaN for those that have no length."""
    lengths = np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None]
    return vectors / np.where(lengths > 0, lengths, np.nan)


def frames_from_axes(major: Floats, minor: Floats) -> Floats:
    """Complete two axes. The minor one is kept, and the major made perpendicular to it."""
    minor = unit(np.asarray(minor, dtype=np.float64))
    middle = unit(np.cross(minor, major))
    return np.stack([np.cross(middle, minor), middle, minor], axis=-2)


def glyph_tensors(axes: Floats, ratios: Floats, flat: bool = False) -> Floats:
    """Return the symmetric matrices whose eigenvalues are the ranges, the major being 1."""
    ranges = np.column_stack([np.ones(len(ratios)), ratios * (1.0, _DISC if flat else 1.0)])
    return (axes.transpose(0, 2, 1) * ranges[:, None]) @ axes
