"""The Turning Bands filter."""

from __future__ import annotations

from gossan.algorithms import feedback
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.memory import Footprint
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation import turning_bands
from gossan.algorithms.simulation.gaussian_field import FEWEST_LINES, suggested_lines
from gossan.algorithms.simulation.grades import GaussianSimulation
from gossan.algorithms.workflows.gaussian_simulation import GaussianGrades
from gossan.algorithms.workflows.nesting import Domain, Members
from gossan.filters.core.bases.samples import OPTIONAL_SAMPLES, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import GRADES, Flag, Integer
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.histograms import ScoreOptions
from gossan.filters.core.options.nesting import NestingOptions
from gossan.filters.core.options.realizations import SimulationOptions
from gossan.filters.core.options.search import SearchOptions

_LARGE = 1_000_000  # cells


class TurningBands(FromSamples):
    """Simulate a grade by turning bands, conditioned by kriging.

    Each time step is one realization of `<Array>`, in the samples' units. Under MPI the target
    stays split, so this is the method for the largest models.
    """

    title = "Turning Bands"
    array = FromSamples.array.listing(GRADES)
    footprint = Footprint(8, 8)
    samples = OPTIONAL_SAMPLES

    search = SearchOptions()
    simulation = SimulationOptions()
    conditioning = ConditioningOptions()
    nesting = NestingOptions()
    scores = ScoreOptions()
    lines = Integer(
        0,
        "The number of lines for each structure; too few leave streaks. 0 takes 1,000, or up "
        "to 20,000 for a structure whose range spans many cells.",
        least=0,
        most=100_000,
        advanced=True,
    )

    coarsen = Flag(
        True,
        f"On a grid of over {_LARGE:,} cells, krige every cell only near the samples, and "
        f"interpolate elsewhere; structures may then take as few as {FEWEST_LINES} lines.",
        advanced=True,
    )

    def execute(self) -> Dataset:
        """Draw one realization, from a plan that all of them share."""
        return self.nesting.realization(self._plan)

    def _plan(self, members: Members) -> GaussianGrades:
        domains, scorings, variograms = self.scores.prepared(members)
        resources, corner = self.simulation.resources(), self.whole_bounds()[0]
        grid = self.target.whole_grid
        coarsen = bool(self.coarsen and grid and grid.size > _LARGE)

        def method(scores: Samples, domain: Domain, model: Variogram) -> GaussianSimulation:
            search = self.search.along(model.anisotropy, domain.name)
            lines = self.lines or suggested_lines(model, grid, sparing=coarsen)
            feedback.chose(domain.name, lines=lines)
            return turning_bands.TurningBands(
                scores,
                domain.target,
                model,
                search,
                resources,
                lines=lines,
                origin=corner,
                coarsen=coarsen,
            )

        return GaussianGrades.planned(
            domains, scorings, variograms, method, self.conditioning.honored
        )
