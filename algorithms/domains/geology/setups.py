"""What covers, layers, veins and intrusions share on the way from data to fields."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from gossan.algorithms.anisotropy.frames import frames_from_normals
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.geology.data import GeologicalData, Marks
from gossan.algorithms.domains.geology.logs import Logs, usual_spacing
from gossan.algorithms.domains.geology.observations import MAPPED, Observations
from gossan.algorithms.domains.geology.potential import Potential
from gossan.algorithms.domains.geology.prior import Prior
from gossan.algorithms.extent.thinning import one_per_cell

OLDER = -2  # in place of a rock: left for an older event
_DIP_ERROR = np.radians(6.0)
_MOST_DIPS = 400


@dataclass(frozen=True, eq=False)
class Setup:
    """An event, ready to be kriged.

    Attributes
    ----------
    loadings
        A row for each surface.
    outcomes
        The rock of a place where each surface's field is the first to be positive, and lastly
        of one where none is.
    rough
        The fields from the contacts and the dips alone, unless those give them no scale.
    left
        The `Logs.rows` of samples of its rocks that it leaves to older events.
    ignored
        Those of samples that contradict it.
    """

    usual: Prior
    loadings: Floats
    outcomes: Group
    exact: Observations
    bounds: Observations
    rough: Potential | None
    left: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    ignored: Integers = field(default_factory=lambda: np.empty(0, np.int64))


def located(logs: Logs, rows: Integers, marks: Marks) -> Observations:
    """Return the contacts at the ends of some samples, and mapped ones, as yet of no surface."""
    logged = Observations.of(logs.ends[rows], np.empty(0), logs.sides[rows], logs.holes[rows])
    return Observations.joined([logged, Observations.of(marks.points, np.empty(0), marks.sides)])


def spacing_of(contacts: Observations, logs: Logs) -> float:
    """Return that of the holes at their contacts, or of mapped contacts if there are no holes."""
    firsts = np.unique(contacts.holes, return_index=True)[1]
    logged = contacts.points[firsts[contacts.holes[firsts] != MAPPED]]
    return usual_spacing(logged) or usual_spacing(contacts.points) or logs.spacing


def doubtful_throws(data: GeologicalData) -> Floats:
    """Return 1 for each restored fault whose throw was estimated, and else 0."""
    return np.array([each.error is not None for each in data.restored_faults], np.float64)


def along_beds(dips: Marks, prior: Prior, slope: float = 1.0) -> Observations:
    """Return two observations for each dip: that the shape, of about this slope, is level there."""
    step = prior.ranges[-1] / 10
    if len(dips):
        dips = dips.take(one_per_cell(dips.points, 3 * step, _MOST_DIPS)[0])
    steps = step * frames_from_normals(dips.poles)[:, :2].reshape(-1, 3)
    points, sides = (np.repeat(each, 2, axis=0) for each in (dips.points, dips.sides))
    shape, error = prior.shape, slope * step * _DIP_ERROR
    return Observations.of(points - steps / 2, shape, sides, steps=steps, errors=error)


def bounded(logs: Logs, points: Floats, rows: Integers, loadings: Floats) -> Observations:
    """Return the bounds that some sums are positive at points of these samples' core."""
    return Observations.of(points, loadings, logs.sides[rows], logs.holes[rows], bounded=True)
