"""The surfaces of a cover, a series, a vein or an intrusion, once they are kriged."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.domains.common.hierarchy import Group
from gossan.algorithms.domains.geology.blocks import LOCATIONS_PER_TASK, Block, Wanted
from gossan.algorithms.domains.geology.collars import CollarGround
from gossan.algorithms.domains.geology.components import Components, Field
from gossan.algorithms.domains.geology.data import GeologicalData
from gossan.algorithms.domains.geology.fitting import MOST_FITTED, fitted
from gossan.algorithms.domains.geology.logs import Logs
from gossan.algorithms.domains.geology.observations import NO_SIDES, Observations
from gossan.algorithms.domains.geology.potential import Potential, spread_out
from gossan.algorithms.domains.geology.prior import GROUND
from gossan.algorithms.domains.geology.setups import OLDER, Setup
from gossan.algorithms.envelopes.partition import Branch, Fork
from gossan.algorithms.threads import chunks, run_tasks

_FINEST = 0.3  # hole spacings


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
        usual, bounds = replace(setup.usual, finest=_FINEST * data.logs.spacing), setup.bounds
        with feedback.stage(0.0, 0.3):
            if setup.rough:
                first = usual.with_numbers(setup.rough.prior.numbers)
            else:  # its contacts alone would be best explained by a field of zero
                some = bounds.take(
                    spread_out(usual, bounds, usual.ranges[-1], MOST_FITTED, thin=True)
                )
                first = fitted(usual, some)
        with feedback.stage(0.3, 1.0):
            potential = Potential.learned(
                first, setup.exact, bounds, usual if setup.rough else None
            )
        followed = usual.frame.ground
        ground = followed.potential if isinstance(followed, CollarGround) else None
        return cls(potential, setup.loadings, setup.outcomes, purpose, ground)

    def drawn(self, wanted: Wanted) -> tuple[Components, Components | None]:
        """Return a realization of the components, or their mean; and that of any `ground`."""
        if not wanted:
            return self.potential.best, self.ground.best if self.ground else None
        if not self.ground:
            return self.potential.draw(wanted.seed, self.purpose, wanted.number), None
        mean, ground = self.ground.best, self.ground.draw(wanted.seed, "ground", wanted.number)

        def extra(points: Floats) -> Floats:
            error = ground.at(points, NO_SIDES) - mean.at(points, NO_SIDES)
            return np.asarray(error * self.potential.best.drift[:, GROUND])

        return self.potential.draw(wanted.seed, self.purpose, wanted.number, extra=extra), ground

    def fields(self, block: Block, wanted: Wanted) -> Field:
        """Return what gives the (surfaces, points) values at restored points of a block.

        A cell above a doubtful ground takes the rock at that ground, so that air adds no cover. A
        point is known to be in rock, and so is taken to lie as far below it.
        """
        components, ground = self.drawn(wanted)
        fields = block.fields(components, self.loadings)
        if not ground:
            return fields
        air = block.fields(ground, np.full((1, 1), 1.0 if block.region.whole else 2.0), NO_SIDES)
        return lambda points: fields(points) - np.maximum(air(points), 0.0)

    def classify(self, block: Block, wanted: Wanted, labels: Integers) -> None:
        """Give its rocks to those members of a block that no younger event took."""
        fields, rows = self.fields(block, wanted), np.flatnonzero(block.members & (labels == OLDER))

        def descend(part: slice) -> None:
            labels[rows[part]] = self.rocks_of(fields(block.points(rows[part])))

        run_tasks(descend, chunks(len(rows), LOCATIONS_PER_TASK))

    def rocks_of(self, values: Floats) -> Integers:
        """Return the outcome for each column of the surfaces' values."""
        return np.select(list(values > 0), self.outcomes[:-1], self.outcomes[-1])

    def divide(self, block: Block, wanted: Wanted, older: Branch) -> Branch:
        """Return the forks that part its rocks from each other, and from what is `older`."""
        assert block.region.whole, "solids need a grid"
        *above, branch = (older if each == OLDER else each for each in self.outcomes)
        for values, outcome in zip(block.sampled(self.fields(block, wanted))[::-1], above[::-1]):
            branch = Fork(values.reshape(block.region.whole.shape), outcome, branch)
        return branch

    def slopes(self, block: Block) -> Floats:
        """Return a multiple of the gradient of the best shape, at each member of a block."""
        best = self.potential.best
        shape, step = block.fields(best, best.prior.shape[None]), best.prior.ranges[-1] / 8

        def changes(points: Floats) -> Floats:
            return np.vstack([shape(points + s) - shape(points - s) for s in step * np.eye(3)])

        return block.sampled(changes).T

    def withheld_chances(self, logs: Logs) -> Floats:
        """Return the (outcomes, samples) probabilities, each sample's log being withheld."""
        below = [np.ones(len(logs))]
        for loadings in self.loadings:
            probes = Observations.of(logs.points, loadings, logs.sides, logs.holes)
            mean, deviation = self.potential.at(probes, withholding=True)
            below.append(np.minimum(below[-1], ndtr(-mean / deviation)))  # they err together
        return -np.diff(below, axis=0, append=0.0)
