"""Random processes on lines, whose sum has a given covariance in space (Matheron 1973).

Each line is cut into intervals of one length, and every interval holds the same odd profile.

- Spherical: a ramp with a random amplitude in each interval, as long as the range (dilution).
- Exponential: the same, with a length of its own on each line; the model is a mixture of
  sphericals whose ranges follow gamma laws.
- Cubic: dilution of a cubic profile.
- Gaussian: one period of a sine, with its frequency drawn from the model's spectrum.

A process is computed from the position on its line, never tabulated, so it has no resolution.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.covariance.model import Structure
from gossan.algorithms.covariance.shapes import CUBIC, GAUSSIAN, SHAPES

_POINTS_AT_ONCE = 512  # their coordinates and sums stay in the first-level cache
_AMPLITUDE_VARIANCE = 2.0**62 / 3  # of a uniform 32-bit integer
_PROCESS_VARIANCES = {
    "spherical": _AMPLITUDE_VARIANCE / 12,
    "exponential": _AMPLITUDE_VARIANCE / 12,
    "cubic": _AMPLITUDE_VARIANCE / 840,
    "gaussian": 0.5,
}
_SINE_SERIES = (  # a Chebyshev fit of sin(2 pi t) / t in t squared, from the highest power down
    -0.6207376420497894,
    3.7812829669564962,
    -15.086552928492893,
    42.057751919081056,
    -76.70580003585098,
    81.60524741423923,
    -41.34170221826281,
    6.28318530713637,
)
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


class Lines(NamedTuple):
    """The lines of one structure in one realization."""

    shape: int
    scale: float  # takes the sum of the processes to the structure's sill
    projections: Floats  # (lines, 4): from (x, y, z, 1) to a position counted in intervals
    keys: Integers  # (lines, 2): from an interval's number to its amplitude


def draw_lines(structure: Structure, count: int, random: np.random.Generator) -> Lines:
    """Return `count` lines for a bounded structure."""
    directions = spread_directions(count, random)
    lengths = _interval_lengths(structure.shape, count, random)
    slopes = directions / lengths[:, None] @ structure.ellipsoid.matrix
    return Lines(
        SHAPES.index(structure.shape),
        math.sqrt(structure.sill / (count * _PROCESS_VARIANCES[structure.shape])),
        np.column_stack([slopes, random.random(count)]),
        random.integers(2**32, size=(count, 2), dtype=np.uint32) | np.array([1, 0], np.uint32),
    )


def spread_directions(count: int, random: np.random.Generator) -> Floats:
    """Return unit vectors on a Fibonacci spiral over a hemisphere that is turned at random."""
    height = (np.arange(count) + 0.5) / count
    radius, longitude = np.sqrt(1 - height**2), _GOLDEN_ANGLE * np.arange(count)
    turn, triangle = np.linalg.qr(random.standard_normal((3, 3)))
    spiral = np.column_stack([radius * np.cos(longitude), radius * np.sin(longitude), height])
    return spiral @ (turn * np.sign(np.diag(triangle))).T


def _interval_lengths(shape: str, count: int, random: np.random.Generator) -> Floats:
    """Return each line's interval in units of the practical range, one from each quantile."""
    levels = (random.permutation(count) + random.uniform(1e-6, 1 - 1e-6, count)) / count
    if shape == "gaussian":
        return 2 * np.pi / np.sqrt(12 * special.gammaincinv(1.5, levels))
    if shape == "exponential":
        short = levels < 1 / 3
        within = np.where(short, 3 * levels, 1.5 * levels - 0.5)
        return special.gammaincinv(np.where(short, 2.0, 3.0), within) / 3
    return np.ones(count)


@kernel
def add_lines(lines: Lines, points: Floats, field: Floats) -> None:
    """Add the lines' processes at (n, 3) points to `field`."""
    shape, scale, projections, keys = lines
    for first in range(0, len(points), _POINTS_AT_ONCE):
        count = min(_POINTS_AT_ONCE, len(points) - first)
        x, y, z, sums = np.empty(count), np.empty(count), np.empty(count), np.zeros(count)
        for at in range(count):
            point = first + at
            x[at], y[at], z[at] = points[point, 0], points[point, 1], points[point, 2]
        for line in range(len(projections)):
            a, b, c = projections[line, 0], projections[line, 1], projections[line, 2]
            start, factor, term = projections[line, 3], keys[line, 0], keys[line, 1]
            # One loop per profile, so that each compiles to vector instructions.
            if shape == GAUSSIAN:
                for at in range(count):
                    sums[at] += _sine(_split(a * x[at] + b * y[at] + c * z[at] + start)[1])
            elif shape == CUBIC:
                for at in range(count):
                    interval, within = _split(a * x[at] + b * y[at] + c * z[at] + start)
                    profile = within * (0.25 - within * within)
                    sums[at] += _amplitude(interval, factor, term) * profile
            else:
                for at in range(count):
                    interval, within = _split(a * x[at] + b * y[at] + c * z[at] + start)
                    sums[at] += _amplitude(interval, factor, term) * within
        for at in range(count):
            field[first + at] += scale * sums[at]


@kernel
def ramps_along_rows(lines: Lines, starts: Floats, step: Floats, length: int) -> Floats:
    """Return the sum of ramp processes on rows of equally spaced points.

    Along a row the sum is straight except where a line enters another interval. Only those
    changes of level and slope are computed, and then accumulated.
    """
    _, scale, projections, keys = lines
    changes = np.zeros((len(starts), length, 2))
    for line in range(len(projections)):
        a, b, c = projections[line, 0], projections[line, 1], projections[line, 2]
        start, factor, term = projections[line, 3], keys[line, 0], keys[line, 1]
        advance = a * step[0] + b * step[1] + c * step[2]
        onward, points_per_interval = math.copysign(1.0, advance), 1.0 / abs(advance)
        for row in range(len(starts)):
            position = a * starts[row, 0] + b * starts[row, 1] + c * starts[row, 2] + start
            interval, within = _split(position)
            entered, leaves = 0.0, (0.5 - onward * within) * points_per_interval
            level, slope = 0.0, 0.0
            while entered <= length - 1:
                amplitude, at = _amplitude(interval, factor, term), np.uint32(np.ceil(entered))
                changes[row, at, 0] += amplitude * within - level
                changes[row, at, 1] += amplitude * advance - slope
                level, slope = amplitude * within, amplitude * advance
                interval, within = interval + onward, within - onward
                entered, leaves = leaves, leaves + points_per_interval
    field = np.empty((len(starts), length))
    for row in range(len(starts)):
        level, slope = 0.0, 0.0
        for point in range(length):
            level, slope = level + changes[row, point, 0], slope + changes[row, point, 1]
            field[row, point] = scale * (level + slope * point)
    return field


@kernel
def waves_along_rows(lines: Lines, starts: Floats, step: Floats, length: int) -> Floats:
    """Return the sum of sine processes on rows of equally spaced points.

    By the addition theorem every row is a blend of the same sines and cosines, computed once.
    """
    _, scale, projections, _ = lines
    count = len(projections)
    waves, blend = np.empty((2, count, length)), np.empty((2, count))
    for line in range(count):
        a, b, c = projections[line, 0], projections[line, 1], projections[line, 2]
        advance = a * step[0] + b * step[1] + c * step[2]
        for point in range(length):
            waves[0, line, point], waves[1, line, point] = _sine_and_cosine(advance * point)
    field = np.zeros((len(starts), length))
    for row in range(len(starts)):
        x, y, z = starts[row, 0], starts[row, 1], starts[row, 2]
        for line in range(count):
            a, b, c = projections[line, 0], projections[line, 1], projections[line, 2]
            position = a * x + b * y + c * z + projections[line, 3]
            blend[0, line], blend[1, line] = _sine_and_cosine(position)
        for line in range(count):
            sine, cosine = scale * blend[0, line], scale * blend[1, line]
            for point in range(length):
                field[row, point] += sine * waves[1, line, point] + cosine * waves[0, line, point]
    return field


@inline
def _split(position: float) -> tuple[float, float]:
    """Return the interval that holds a position, and the place in it from -1/2 to 1/2."""
    interval = np.rint(position)
    return interval, position - interval


@inline
def _amplitude(interval: float, factor: np.uint32, term: np.uint32) -> float:
    """Hash an interval's number to a signed integer, in the 32 bits that vector units multiply."""
    bits = np.uint32(np.uint32(np.int32(interval)) * factor + term)
    bits = np.uint32(bits ^ (bits >> np.uint32(15)))
    return float(np.int32(bits * np.uint32(0x2C1B3C6D)))


@inline
def _sine(turns: float) -> float:
    """Return sin(2 pi turns) within half a turn of zero, to 3e-11, in a form that vectorises."""
    square, total = turns * turns, 0.0
    for coefficient in _SINE_SERIES:
        total = total * square + coefficient
    return turns * total


@inline
def _sine_and_cosine(turns: float) -> tuple[float, float]:
    return _sine(_split(turns)[1]), _sine(_split(turns + 0.25)[1])
