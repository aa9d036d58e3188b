"""The loop over pairs of samples behind directional variograms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.compiled import inline, kernel
from gossan.algorithms.lanes import WIDTH, Lanes, if_less, load, minimum, sqrt, store
from gossan.algorithms.variography.blocks import MOST_IN_BLOCK, Blocks, within_reach
from gossan.algorithms.variography.directions import Direction, Lags
from gossan.algorithms.variography.measures import SUMS, add_pairs

_SLACK = 1e-9  # so that a pair on a bound falls the same way whatever the rounding
_ROUNDER = 1.5 * 2.0**52  # adding it and taking it away again leaves the nearest whole number
_REJECTED = -1.0
_Vector = tuple[Lanes, Lanes, Lanes]
_Frame = tuple[_Vector, _Vector, _Vector]


class Window(NamedTuple):
    """A direction's limits: sines and cosines of its angles, and its bandwidths."""

    dip_sine: float
    dip_cosine: float
    plan_sine: float
    plan_cosine: float
    section_sine: float
    section_cosine: float
    plan_band: float
    section_band: float

    @classmethod
    def of(cls, direction: Direction) -> Window:
        """Return the limits of a direction."""
        tolerances = (min(direction.azimuth_tolerance, 90.0), min(direction.dip_tolerance, 90.0))
        angles = map(math.radians, (direction.dip, *tolerances))
        ratios = [ratio(angle) for angle in angles for ratio in (math.sin, math.cos)]
        bands = direction.horizontal_bandwidth, direction.vertical_bandwidth
        return cls._make(map(float, (*ratios, *bands)))


class Slots(NamedTuple):
    """Lengths cut at every bound of a class. Classes may overlap or leave gaps; slots do not.

    Each lag is cut at a class's lower bound, and at `split` of a lag past it, at an upper bound.
    """

    per_length: float
    offset: float
    split: float
    reach: float
    size: int

    @classmethod
    def of(cls, lags: Lags) -> Slots:
        """Return the slots for these classes."""
        offset = lags.half_width / lags.size
        whole, split = divmod(2 * offset, 1.0)
        size = 2 * (lags.count + int(whole)) + 2
        return cls(1 / lags.size, offset - _SLACK, split, lags.reach + _SLACK * lags.size, size)


def class_sums(
    blocks: Blocks,
    columns: Floats,
    measure: int,
    lags: Lags,
    directions: Sequence[Direction],
    turns: Floats | None,
) -> Floats:
    """Return the (directions, classes, SUMS) sums.

    With `turns`, each sample sees its pairs through its own rotation, and a pair counts half for
    each end that takes it.
    """
    slots, columns = Slots.of(lags), columns[blocks.rows]
    frames = np.eye(3)[None] if turns is None else turns[blocks.rows]
    windows = [(Window.of(each), each.axes @ frames) for each in directions]

    def sums_from(tails: Integers) -> Floats:
        return np.array([_sums(blocks, tails, columns, measure, slots, *each) for each in windows])

    sums, width = blocks.total(sums_from), slots.size - 2 * lags.count - 1
    classes = [sums[:, 2 * lag : 2 * lag + width].sum(axis=1) for lag in range(lags.count + 1)]
    return np.stack(classes, axis=1) / (1 if turns is None else 2)


@kernel
def _sums(
    blocks: Blocks,
    tails: Integers,
    columns: Floats,
    measure: int,
    slots: Slots,
    window: Window,
    axes: Floats,
) -> Floats:
    """Sum the pairs from the blocks `tails`; `axes` are one frame, or one for each place."""
    sums, local = np.zeros((slots.size, SUMS)), len(axes) > 1
    found, runs = (
        np.empty((3, MOST_IN_BLOCK**2 // WIDTH, WIDTH)),
        np.empty((MOST_IN_BLOCK, 4), np.int64),
    )
    in_a_row, packs, centers = found.reshape((3, MOST_IN_BLOCK**2)), blocks.packs, blocks.centers
    for one in tails:
        for other in range(0 if local else one, len(blocks.starts)):
            if not within_reach(centers, blocks.radii, one, other, slots.reach):
                continue
            center, radius, frame = _row(centers, other), blocks.radii[other], _frame(axes, 0)
            gap = _turned(frame, _minus(center, _row(centers, one)))
            if not (local or _may_hold(gap, radius + blocks.radii[one], window, np.inf)):
                continue
            start, stop, count, row = blocks.starts[other], blocks.stops[other], 0, 0
            for tail in range(blocks.starts[one], blocks.stops[one]):
                pack, lane = tail // WIDTH, tail % WIDTH
                here = packs[pack, 0, lane], packs[pack, 1, lane], packs[pack, 2, lane]
                frame, group = _frame(axes, tail) if local else frame, packs[pack, 3, lane]
                if not _may_hold(_turned(frame, _minus(center, here)), radius, window, slots.reach):
                    continue
                first = start if local else max(start, tail + 1)
                runs[count, 0], runs[count, 1], runs[count, 2] = tail, first, stop
                runs[count, 3] = row * WIDTH + first - start
                count += 1
                for at in range(start // WIDTH, (stop + WIDTH - 1) // WIDTH):
                    heads = load(packs, (at, 0)), load(packs, (at, 1)), load(packs, (at, 2))
                    lag, apart = _turned(frame, _minus(heads, here)), load(packs, (at, 3)) - group
                    slot, length, sense = _classify(lag, apart, window, slots)
                    store(found, (0, row), slot)
                    store(found, (1, row), length)
                    store(found, (2, row), sense)
                    row += 1
            add_pairs(sums, measure, columns, runs[:count], in_a_row)
    return sums


@inline
def _classify(
    lag: _Vector, apart: Lanes, window: Window, slots: Slots
) -> tuple[Lanes, Lanes, Lanes]:
    """Return each lag's slot or `_REJECTED`, its length, and its component along the direction."""
    along, side, up = lag
    plan = along * along + side * side
    square = plan + up * up
    length, forward, across = sqrt(square + apart * apart), along, up
    if window.dip_sine:
        level = sqrt(plan) * if_less(along, 0.0, -1.0, 1.0)
        forward = level * window.dip_cosine + up * window.dip_sine
        across = up * window.dip_cosine - level * window.dip_sine
    position = length * slots.per_length + slots.offset
    whole = (position - 0.5 + _ROUNDER) - _ROUNDER
    slot = 2.0 * whole + if_less(position - whole, slots.split, 0.0, 1.0)
    slack = square * (_SLACK * 1e-3)
    widest = minimum(plan * window.plan_sine**2, window.plan_band**2) + slack
    highest = minimum(square * window.section_sine**2, window.section_band**2) + slack
    slot = if_less(side * side, widest, slot, _REJECTED)  # coincident samples fail this too
    slot = if_less(across * across, highest, slot, _REJECTED)
    return if_less(length, slots.reach, slot, _REJECTED), length, forward


@inline
def _may_hold(lag: _Vector, radius: float, window: Window, reach: float) -> bool:
    """Whether the window may take some lag that is within `radius` of this one."""
    along, side, up = abs(lag[0]), abs(lag[1]), -lag[2] if lag[0] < 0.0 else lag[2]
    plan = along * along + side * side
    if plan + up * up > (reach + radius) ** 2:
        return False
    if max(side * window.plan_cosine - along * window.plan_sine, side - window.plan_band) > radius:
        return False
    if along <= radius and up * window.dip_sine < 0.0:
        up = -up  # some of the lags may point the other way, and so dip the other way
    level = math.sqrt(plan)
    forward = abs(level * window.dip_cosine + up * window.dip_sine)
    across = abs(up * window.dip_cosine - level * window.dip_sine)
    outside = across * window.section_cosine - forward * window.section_sine
    return max(outside, across - window.section_band) <= radius


@inline
def _row(array: Floats, row: int) -> _Vector:
    return array[row, 0], array[row, 1], array[row, 2]


@inline
def _minus(head: _Vector, tail: _Vector) -> _Vector:
    return head[0] - tail[0], head[1] - tail[1], head[2] - tail[2]


@inline
def _frame(axes: Floats, index: int) -> _Frame:
    return (
        (axes[index, 0, 0], axes[index, 0, 1], axes[index, 0, 2]),
        (axes[index, 1, 0], axes[index, 1, 1], axes[index, 1, 2]),
        (axes[index, 2, 0], axes[index, 2, 1], axes[index, 2, 2]),
    )


@inline
def _turned(frame: _Frame, lag: _Vector) -> _Vector:
    (x, y, z), (along, side, up) = lag, frame
    return (
        x * along[0] + y * along[1] + z * along[2],
        x * side[0] + y * side[1] + z * side[2],
        x * up[0] + y * up[1] + z * up[2],
    )
