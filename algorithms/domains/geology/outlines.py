"""The frames and the priors that suit an event's contacts."""

from __future__ import annotations

import math

import numpy as np
from scipy import linalg

from gossan.algorithms.anisotropy.frames import frames_from_normals
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.geology.fitting import fitted
from gossan.algorithms.domains.geology.logs import usual_spacing
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.domains.geology.potential import Potential, distinct
from gossan.algorithms.domains.geology.prior import ACROSS, CONSTANT, LINEAR, STEPS, Frame, Prior
from gossan.algorithms.extent.thinning import one_per_cell

UP = np.array([0.0, 0.0, 1.0])
_RATIO, _MOST_SCALES = 3.0, 6  # between the ranges of nested structures
_SHORTEST = 1 / 3  # of the spacing of the data
_ROUGHNESS = {2: 0.025, 3: 0.06}  # a surface's usual relief over the range that it spans
_TILT = {2: 0.3, 3: 0.7}
_UNEVENNESS = 0.2  # of a thickness, at each scale that is longer than the spacing
_JITTER = 3e-6  # of the longest range
_MOST_POINTS = 400  # of a lone surface


def from_their_means(points: Floats, groups: Integers) -> Floats:
    """Return each point's offset from the mean of its group."""
    groups, points = np.unique(groups, return_inverse=True)[1], points - points[0]
    means = np.column_stack([np.bincount(groups, each) for each in points.T])
    return np.asarray(points - (means / np.bincount(groups)[:, None])[groups])


def pole_of(points: Floats, surfaces: Integers, across: Floats) -> Floats:
    """Return the upward pole of parallel planes through points, which these directions cross.

    It makes the planes' misfit least along those directions, so one fence of holes will do.
    """
    offsets = from_their_means(points, surfaces)
    scatter = offsets.T @ offsets
    scatter += (1e-4 * np.trace(scatter) + 1e-12) * np.eye(3)
    return np.asarray(frames_from_normals(linalg.eigh(across.T @ across, scatter)[1].T[2:])[0, 2])


def frame_through(points: Floats, pole: Floats, dimensions: int = 2) -> Frame:
    """Return the frame at the middle of some points."""
    axes = frames_from_normals(pole[None].round(4))[0]
    corner = points.min(axis=0)
    origin = corner + (points - corner).mean(axis=0).round(3)
    return Frame(origin, axes * np.sign(axes[2] @ pole), dimensions)


def body_around(frame: Frame, points: Floats, spacing: float) -> tuple[Floats, Floats]:
    """Return the `Frame.body` whose size is somewhat more than that of some points."""
    local = frame.local(points)[:, : frame.dimensions]
    offsets = local - local.mean(axis=0)
    variances, axes = np.linalg.eigh(offsets.T @ offsets / len(offsets))
    return local.mean(axis=0), axes / (2.5 * np.sqrt(np.maximum(variances, 0) + spacing**2 / 4))


def ranges_for(frame: Frame, points: Floats, spacing: float) -> Floats:
    """Return ranges from beyond the extent of some points to below their spacing."""
    extent = float(np.linalg.norm(np.ptp(frame.local(points)[:, : frame.dimensions], axis=0)))
    longest = 2 * max(extent, spacing) or max(float(np.ptp(points, axis=0).max()), 1.0)
    shortest = max(_SHORTEST * (spacing or longest / 8), longest / _RATIO ** (_MOST_SCALES - 1))
    count = 1 + math.ceil(math.log(longest / shortest, _RATIO) - 1e-6)
    return np.array([float(f"{each:.3g}") for each in np.geomspace(longest, shortest, count)])


def loadings_of(counts: Integers) -> Floats:
    """Return each surface's multiples of the components, given how many contacts each has.

    The shape is the surfaces' mean by those counts.

    >>> loadings_of(np.array([9, 9])).tolist()
    [[1.0, -0.5], [1.0, 0.5]]
    """
    below = np.tri(len(counts))[:, 1:]
    shares = np.average(below, axis=0, weights=counts + 1e-3)
    return np.column_stack([np.ones(len(counts)), below - shares]).round(3)


def layered_prior(
    frame: Frame, ranges: Floats, spacing: float, thicknesses: Floats, steps: Floats
) -> Prior:
    """Return the prior of surfaces that lie about so far apart, with a field that is a length.

    `steps` is 1 for each younger fault whose throw is in doubt, and else 0.
    """
    count, extent = frame.dimensions, ranges[0] / 2
    drift, leeway = np.zeros((2, 1 + len(thicknesses), STEPS + len(steps)))
    drift[0, ACROSS], drift[1:, CONSTANT] = 1.0, thicknesses
    leeway[0, CONSTANT], leeway[0, STEPS:] = 0.2 * extent, 0.1 * extent * steps
    leeway[0, LINEAR][:count] = _TILT[count]
    # In 3-D only the thicknesses keep the field from shrinking to nothing, and so they are fixed.
    doubts = thicknesses * (1.0 if count == 2 else 1e-6)
    leeway[1:, CONSTANT], leeway[1:, STEPS:] = 2 * doubts, 0.3 * np.outer(doubts, steps)
    uneven = _UNEVENNESS * np.minimum(ranges / (2 * spacing or ranges[-1]), 1.0)
    deviations = np.concatenate([_ROUGHNESS[count] * ranges, uneven, doubts])
    numbers = np.append(2 * np.log(deviations).round(2), np.zeros(count * (count + 1) // 2 - 1))
    return Prior(frame, drift, leeway, ranges, numbers, _JITTER * ranges[0])


def kriged(usual: Prior, exact: Observations) -> Potential:
    """Return the potential that is fitted to, and kriged from, these alone."""
    exact = distinct(usual, exact)
    return Potential(fitted(usual, exact), exact, usual)


def surface_through(points: Floats, pole: Floats, tilts: bool = True) -> Potential:
    """Return a field that is the height, along about this pole, above a surface through points."""
    points = points[one_per_cell(points, 0.0, _MOST_POINTS)[0]]
    frame, spacing = frame_through(points, pole), usual_spacing(points)
    usual = layered_prior(frame, ranges_for(frame, points, spacing), spacing, *np.empty((2, 0)))
    usual.leeway[0, LINEAR] *= tilts
    return kriged(usual, Observations.of(points, np.ones(1), points[:, :0] > 0))
