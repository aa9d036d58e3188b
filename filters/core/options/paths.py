"""The settings of the sequential simulations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Callable, TypeVar

from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.simulation.sequential import REALIZATIONS_PER_PATH, Sequencing
from gossan.algorithms.simulation.stencils import Resources
from gossan.algorithms.threads import run_tasks
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Integer
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.local_field import FieldOptions
from gossan.filters.core.options.realizations import SimulationOptions
from gossan.filters.core.options.search import SearchOptions

Task = TypeVar("Task")
Result = TypeVar("Result")


def _on_all_ranks(work: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Deal the tasks out to the ranks, and return all results, in order, on each."""
    count = ranks.count()
    hands = ranks.gather(run_tasks(work, tasks[ranks.rank() :: count]))
    return [hands[index % count][index // count] for index in range(len(tasks))]


class PathOptions(Options[FromSamples]):
    """The random paths, and the neighbours of each node on them."""

    search = SearchOptions()
    field = FieldOptions()
    simulation = SimulationOptions()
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

    def sequencing(self, variogram: Variogram, domain: str = "") -> Sequencing:
        """Return the search and the paths for a domain's model."""
        return Sequencing(
            self.search.along(variogram.anisotropy, domain),
            self.max_samples,
            self.max_simulated_nodes,
            self.realizations_per_path,
            self.field.followed(),
        )

    def resources(self) -> Resources:
        """Return the memory, and all ranks to share out the searches and solves."""
        return replace(self.simulation.resources(), run=_on_all_ranks)
