"""The surfaces of a cover, a series, a vein or an intrusion, once they are kriged."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.geology.blocks import LOCATIONS_PER_TASK, Block, Wanted
from gossan.algorithms.domains.geology.components import Components
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.faults import NO_SIDES
from gossan.algorithms.domains.geology.fitting import MOST_FITTED, fitted
from gossan.algorithms.domains.geology.logs import Logs
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.domains.geology.outlines import UP, surface_through
from gossan.algorithms.domains.geology.potential import Potential, spread_out
from gossan.algorithms.domains.geology.prior import GROUND
from gossan.algorithms.domains.geology.setups import OLDER, Setup
from gossan.algorithms.envelopes.partition import Branch, Fork
from gossan.algorithms.threads import chunks, run_tasks


@dataclass(frozen=True, eq=False)
class Horizons:
    """The `loadings` and `outcomes` are those of `Setup`.

    `ground` is the field of the ground, if the surfaces follow it and it is known only at collars.
    `purpose` keys the random numbers.
    """

    potential: Potential
    loadings: Floats
    outcomes: Group
    purpose: str
    ground: Potential | None = None

    @classmethod
    def learned(cls, setup: Setup, data: GeologicalData, purpose: str) -> Horizons:
        """Fit and krige the fields."""
        usual, bounds = setup.usual, setup.bounds(setup)
        with feedback.stage(0.0, 0.3):
            if setup.is_length:
                first = setup.rough.prior
            else:  # its contacts alone would be best explained by a field of zero
                some = bounds.take(
                    spread_out(usual, bounds, usual.ranges[-1], MOST_FITTED, thin=True)
                )
                first = fitted(usual, some)
        with feedback.stage(0.3, 1.0):
            potential = Potential.learned(
                first, setup.exact, bounds, usual if setup.is_length else None
            )
        ground = None
        if usual.frame.ground and data.collars is not None and len(data.collars) > 2:
            ground = surface_through(data.collars, UP)
        return cls(potential, setup.loadings, setup.outcomes, purpose, ground)

    def components(self, wanted: Wanted) -> Components:
        """Return a realization of the components, or their mean."""
        if not wanted:
            return self.potential.best
        if not self.ground:
            return self.potential.draw(wanted.seed, self.purpose, wanted.number)
        mean, drawn = self.ground.best, self.ground.draw(wanted.seed, "ground", wanted.number)

        def extra(points: Floats) -> Floats:
            error = drawn.at(points, NO_SIDES) - mean.at(points, NO_SIDES)
            return np.asarray(error * self.potential.best.drift[:, GROUND])

        return self.potential.draw(wanted.seed, self.purpose, wanted.number, extra=extra)

    def classify(self, block: Block, wanted: Wanted, labels: Integers) -> None:
        """Give its rocks to those members of a block that no younger event took."""
        components, rows = (
            self.components(wanted),
            np.flatnonzero(block.members & (labels == OLDER)),
        )
        if not block.region.whole:
            labels[rows] = self.rocks_of(components.at(block.points(rows), block.sides))
            return
        fields = block.fields(components, self.loadings)

        def descend(part: slice) -> None:
            left, points = rows[part], block.points(rows[part])
            for field, outcome in zip(fields, self.outcomes):
                below = field(points) <= 0
                labels[left[~below]] = outcome
                left, points = left[below], points[below]
            labels[left] = self.outcomes[-1]

        run_tasks(descend, chunks(len(rows), LOCATIONS_PER_TASK))

    def rocks_of(self, components: Floats) -> Integers:
        """Return the outcome for each row of values of the components."""
        above = np.pad(components @ self.loadings.T > 0, ((0, 0), (0, 1)), constant_values=True)
        return np.asarray(np.array(self.outcomes)[above.argmax(axis=1)])

    def divide(self, block: Block, wanted: Wanted, older: Branch) -> Branch:
        """Return the forks that part its rocks from each other, and from what is `older`."""
        assert block.region.whole, "solids need a grid"
        *above, branch = (older if each == OLDER else each for each in self.outcomes)
        fields = block.fields(self.components(wanted), self.loadings)
        for field, outcome in zip(fields[::-1], above[::-1]):
            branch = Fork(block.sampled(field).reshape(block.region.whole.shape), outcome, branch)
        return branch

    def withheld_chances(self, logs: Logs) -> Floats:
        """Return the (outcomes, samples) probabilities, each sample's hole being withheld."""
        below = [np.ones(len(logs))]
        unknown = np.sqrt(np.mean(self.ground.misses() ** 2)) if self.ground else 0.0
        for loadings in self.loadings:
            probes = Observations.of(logs.points, loadings, logs.sides, logs.holes)
            mean, deviation = self.potential.at(probes, withholding=True)
            deviation = np.hypot(
                deviation, unknown * loadings @ self.potential.best.drift[:, GROUND]
            )
            below.append(np.minimum(below[-1], ndtr(-mean / deviation)))  # they err together
        return -np.diff(below, axis=0, append=0.0)

    def withheld_error(self) -> float:
        """Return the median distance by which a contact is missed when it is left out."""
        data, best = self.potential.data, self.potential.best
        rows = np.flatnonzero(data.are_contacts)
        if not len(rows):
            return np.nan
        slopes = best.slopes(data.points[rows], data.sides[rows], np.eye(len(best.drift))[0])
        return float(
            np.median(np.abs(self.potential.misses()[rows]) / np.linalg.norm(slopes, axis=1))
        )
