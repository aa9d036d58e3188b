"""The Turning Bands filter."""

from __future__ import annotations

from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.memory import Footprint
from gossan.algorithms.simulation import turning_bands
from gossan.algorithms.simulation.conditioning import Conditioning
from gossan.algorithms.simulation.gaussian_field import suggested_lines
from gossan.algorithms.simulation.stencils import Resources
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Integer
from gossan.filters.simulation.gaussian import OnScores
from gossan.filters.simulation.nesting import Domain


class TurningBands(OnScores):
    """Simulate a grade by turning bands, conditioned by kriging.

    Each time step is one realization of `<Array>`, in the samples' units. Under MPI the target
    stays split, so this is the method for the largest models.
    """

    title = "Turning Bands"
    footprint = Footprint(8, 8)

    lines = Integer(
        0,
        "The number of lines for each structure; too few leave streaks. 0 takes 1,000, or up "
        "to 20,000 for a structure whose range spans many cells.",
        least=0,
        most=100_000,
        advanced=True,
    )

    def simulation(
        self, scores: Conditioning, domain: Domain, variogram: Variogram, resources: Resources
    ) -> turning_bands.TurningBands:
        """Return the turning bands of one domain."""
        search, corner = self.search(variogram.anisotropy, domain.label("")), self.whole_bounds()[0]
        lines = self.lines or suggested_lines(variogram, self.target.whole_grid)
        self.chose(**{domain.label("lines"): lines})
        return turning_bands.TurningBands(
            scores, domain.target, variogram, search, resources, lines=lines, origin=corner
        )

    def execute(self) -> Dataset:
        """Draw one realization."""
        return self.realization()
