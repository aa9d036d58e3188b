"""A drilling campaign on a generated deposit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from gossan.algorithms import limits
from gossan.algorithms.arrays import Floats, Integers, Triple
from gossan.algorithms.geometry.ellipsoid import axes_from_angles
from gossan.algorithms.streams import stream

_INTERVALS = limits.Limit("intervals", 20_000_000, "Drill fewer holes, or lengthen the samples.")


@dataclass(frozen=True, eq=False)
class Intervals:
    """Sampled lengths of core, hole after hole from the top down."""

    holes: Integers
    depths: Floats
    starts: Floats
    ends: Floats


def drill(extent: Triple, count: int, sample_length: float, seed: int) -> Intervals:
    """Drill inclined, slightly curving holes from the top of a box, on east-west fences.

    Holes end where they leave the box, or short of its floor as real ones do.
    """
    random = stream(seed, "drilling")
    width, length, height = extent
    fences = max(1, round(np.sqrt(count * length / width)))
    fence = np.arange(count) * fences // count
    along = (np.arange(count) - np.searchsorted(fence, fence) + 0.5) / np.bincount(fence)[fence]
    collars = np.column_stack(
        [along * width, (fence + 0.5) / fences * length, np.full(count, height)]
    )
    collars[:, :2] += random.uniform(-0.15, 0.15, (count, 2)) * length / fences
    azimuths = np.where(fence % 2, 270.0, 90.0) + random.normal(0, 4, count)
    dips = random.uniform(-85, -65, count)
    # Each hole is collared back from its place on the fence, so as to pass it halfway down.
    setback = 0.5 * height / np.tan(np.radians(-dips)) * np.sin(np.radians(azimuths))
    collars[:, 0] = np.clip(collars[:, 0] - setback, 0.01 * width, 0.99 * width)
    drift = random.normal((0.0, 0.008), (0.015, 0.004), (count, 2))  # degrees per metre
    floors = random.uniform(0, 0.12 * height, count)

    _INTERVALS.check(count * 1.25 * height / sample_length)
    depths = np.arange(0, 1.25 * height, sample_length)
    angles = np.zeros((count, len(depths), 3))
    angles[..., :2] = np.column_stack([azimuths, dips])[:, None] + drift[:, None] * depths[:, None]
    steps = sample_length * axes_from_angles(angles)[..., 0, :]
    ends = collars[:, None] + np.cumsum(steps, axis=1)
    inside = ((ends > 0) & (ends < extent)).all(axis=2) & (ends[..., 2] > floors[:, None])
    holes, rows = np.nonzero(np.logical_and.accumulate(inside, axis=1))
    return Intervals(holes, depths[rows], (ends - steps)[holes, rows], ends[holes, rows])


def broken_at_contacts(core: Intervals, rocks_at: Callable[[Floats], Integers]) -> Intervals:
    """Return the intervals cut wherever the rock changes, to a tenth of a metre."""
    lengths = np.linalg.norm(core.ends - core.starts, axis=1)
    parts = int(np.ceil(lengths.max() / 0.1 - 1e-6))
    _INTERVALS.check(len(lengths) * parts)
    shares, steps = np.arange(parts) / parts, core.ends - core.starts
    middles = core.starts[:, None] + (shares[:, None] + 0.5 / parts) * steps[:, None]
    rocks = rocks_at(middles.reshape(-1, 3)).reshape(-1, parts)
    rows, firsts = np.nonzero(np.diff(rocks, axis=1, prepend=-1))
    tops = shares[firsts]
    bottoms = np.append(np.where(tops[1:] > 0, tops[1:], 1.0), 1.0)
    starts, ends = (core.starts[rows] + each[:, None] * steps[rows] for each in (tops, bottoms))
    return Intervals(
        core.holes[rows], (core.depths[rows] + tops * lengths[rows]).round(6), starts, ends
    )
