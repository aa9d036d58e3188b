"""The base of the sequential simulations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Callable, TypeVar

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.simulation.sequential import REALIZATIONS_PER_PATH, Sequencing
from gossan.algorithms.simulation.stencils import Resources
from gossan.algorithms.threads import run_tasks
from gossan.filters.core.declarations.parameters import Integer
from gossan.filters.core.declarations.ports import Input
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.local_field import MAJOR, MINOR, RATIOS, FollowingField, has_field
from gossan.filters.simulation.simulator import Plan, Simulator

Task = TypeVar("Task")
Result = TypeVar("Result")


def _on_all_ranks(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Deal the tasks out to the ranks, and return all results, in order, on each."""
    count = ranks.count()
    hands = ranks.gather(run_tasks(work, tasks[ranks.rank() :: count]))
    return [hands[index % count][index // count] for index in range(len(tasks))]


class SequentialSimulation(FollowingField, Simulator):
    """A simulation that visits one location after another.

    Every MPI rank holds the whole target. The ranks share out the searches and solves.
    """

    target = Input(Simulator.target.help)

    max_neighbors = Integer(
        32,
        "The most samples and simulated nodes, together, used at one location.",
        least=2,
        group="Search",
    )
    max_samples = Integer(
        0,
        "The most samples among the neighbours; 0 for half of them.",
        least=0,
        group="Search",
        advanced=True,
    )
    max_simulated_nodes = Integer(
        0,
        "The most simulated nodes among the neighbours; 0 for all that the samples leave room for.",
        least=0,
        group="Search",
        advanced=True,
    )
    realizations_per_path = Integer(
        REALIZATIONS_PER_PATH,
        "How many consecutive realizations follow one random multigrid path, and so share its "
        "kriging weights. 1 gives each its own, at many times the cost.",
        least=1,
        advanced=True,
    )

    def planned(self, build: Callable[[], Plan], arrays: Sequence[str] = (), *also: Any) -> Plan:
        """Return what all realizations share, which depends on the target's anisotropy too."""
        if has_field(self.target):
            present = self.target.holding(MAJOR).names
            arrays = [*arrays, *(name for name in (MAJOR, MINOR, *RATIOS) if name in present)]
        return super().planned(build, arrays, *also)

    def sequencing(self, variogram: Variogram, suffix: str = "") -> Sequencing:
        """Return the search and the paths for a model."""
        return Sequencing(
            self.search(variogram.anisotropy, suffix),
            self.max_samples,
            self.max_simulated_nodes,
            self.realizations_per_path,
            self.local_field(),
        )

    def followed(self) -> AnisotropyField | None:
        """Return the field of the target or the samples."""
        return self.local_field()

    def resources(self) -> Resources:
        """Return the memory, and all ranks to solve on."""
        return replace(super().resources(), run=_on_all_ranks)
