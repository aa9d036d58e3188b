"""A closed solid through outlines drawn on near-parallel sections."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, as_points
from gossan.algorithms.envelopes.mesh import Mesh
from gossan.algorithms.envelopes.polygons import area_vector, first_crossing, triangulate
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit

_VERTICES = Limit("vertices in one outline", 10_000, "Simplify the outline.")
_LEAST_COSINE = 0.5  # of the angle between a section and the mean of all
_SAME_SECTION = 0.01  # of the size of an outline
_MATCHED_POINTS = 256


def loft(outlines: Sequence[ArrayLike], extension: float = 0.0) -> Mesh:
    """Join one outline per section into a solid that faces outward, with flat ends.

    The outlines may be concave, and come in any order, winding and start. All their vertices are
    kept. The ends lie `extension` beyond the first and last sections.
    """
    if len(outlines) < (1 if extension else 2):
        raise InputError(
            f"There are {len(outlines)} outlines. A solid needs two, or one and an Extension."
        )
    rings, normal = _stacked([_ring(each, number) for number, each in enumerate(outlines, 1)])
    if extension:
        rings = [rings[0] - extension * normal, *rings, rings[-1] + extension * normal]
    starts = np.cumsum([0, *map(len, rings)])
    walls = [
        starts[index] + _wall(rings[index], rings[index + 1])
        for index in feedback.stages(range(len(rings) - 1))
    ]
    ends = [triangulate(rings[0])[:, ::-1], starts[-2] + triangulate(rings[-1])]
    return Mesh(np.vstack(rings), np.vstack(walls + ends))


def _ring(outline: ArrayLike, number: int) -> Floats:
    """Return an outline's vertices without repeats, checked."""
    ring = as_points(outline, f"vertices of outline {number}")
    _VERTICES.check(len(ring))
    steps = np.linalg.norm(np.roll(ring, -1, axis=0) - ring, axis=1)
    ring = ring[steps > 1e-9 * steps.sum()]
    if len(ring) >= 3 and (crossing := first_crossing(ring)) is not None:
        raise InputError(f"Outline {number} crosses itself near {_place(crossing)}. Redraw it.")
    if len(ring) < 3 or np.linalg.norm(area_vector(ring)) < 1e-9 * steps.sum() ** 2:
        raise InputError(f"Outline {number} encloses no area. It needs three corners or more.")
    return ring


def _stacked(rings: list[Floats]) -> tuple[list[Floats], Floats]:
    """Order the outlines along their common normal, and wind each anticlockwise about it."""
    areas = np.array([area_vector(ring) for ring in rings])
    sizes = np.linalg.norm(areas, axis=1)
    normal = np.linalg.svd(areas / sizes[:, None], full_matrices=False)[2][0]
    normal *= np.sign(normal[np.abs(normal).argmax()])
    cosines = areas @ normal / sizes
    if np.abs(cosines).min() < _LEAST_COSINE:
        raise InputError(
            f"Outline {np.abs(cosines).argmin() + 1} lies across the others. Loft sections that "
            "are roughly parallel."
        )
    centers = np.array([ring.mean(axis=0) for ring in rings])
    order = np.argsort(centers @ normal)
    close = np.diff(centers[order] @ normal) < _SAME_SECTION * np.sqrt(sizes[order[1:]])
    if close.any():
        one, other = sorted(order[close.argmax() :][:2] + 1)
        raise InputError(
            f"Outlines {one} and {other} lie on one section, near {_place(centers[one - 1])}. "
            "Loft each body by itself."
        )
    return [rings[index][:: 1 if cosines[index] > 0 else -1] for index in order], normal


def _wall(lower: Floats, upper: Floats) -> Integers:
    """Join two outlines by walking round both at one pace; the upper's vertices count on."""
    around = np.arange(_MATCHED_POINTS) / _MATCHED_POINTS
    below, above = _arc_shares(lower), _arc_shares(upper)
    shapes = [
        np.column_stack([np.interp(around, shares, axis, period=1) for axis in ring.T])
        for shares, ring in ((below, lower - lower[0]), (above, upper - upper[0]))
    ]
    # The turn at which the two shapes agree best is the peak of their circular correlation.
    first, second = (np.fft.rfft(shape - shape.mean(axis=0), axis=0) for shape in shapes)
    turn = around[np.fft.irfft((first.conj() * second).sum(axis=1)).argmax()]
    # Each edge makes a triangle with a vertex opposite, in the order of the edges' midpoints.
    middles = [(shares + np.r_[shares[1:], 1.0]) / 2 for shares in (below, above)]
    middles[1] = (middles[1] - turn) % 1.0
    is_upper = np.argsort(np.concatenate(middles), kind="stable") >= len(lower)
    low: Integers = np.cumsum(~is_upper) - ~is_upper
    high = middles[1].argmin() + np.cumsum(is_upper) - is_upper
    reached = np.where(is_upper, len(lower) + (high + 1) % len(upper), (low + 1) % len(lower))
    return np.column_stack([low % len(lower), reached, len(lower) + high % len(upper)])


def _arc_shares(ring: Floats) -> Floats:
    steps = np.linalg.norm(np.roll(ring, -1, axis=0) - ring, axis=1)
    return (np.cumsum(steps) - steps) / steps.sum()


def _place(point: Floats) -> str:
    return "({:.1f}, {:.1f}, {:.1f})".format(*point)
