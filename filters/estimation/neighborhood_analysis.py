"""The Neighborhood Analysis filter."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.estimate import Estimate
from gossan.algorithms.kriging.estimators import LocalKriging
from gossan.algorithms.samples import Samples
from gossan.algorithms.streams import stream
from gossan.algorithms.units import titled
from gossan.algorithms.workflows.estimation import estimate_grades
from gossan.filters.core.bases.samples import WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import GRADES, Choice, Integer
from gossan.filters.core.declarations.ports import LINE_CHART, Output
from gossan.filters.core.options.boundaries import DomainOptions
from gossan.filters.core.options.kriging import KrigingOptions

_SIZE, _COUNT, _RADIUS = "Block Size", "Max Neighbors", "Search Radius"
_TRIED = {
    _SIZE: (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4),  # times the target's cells
    _COUNT: (4, 8, 12, 16, 24, 32, 48, 64, 96),
    _RADIUS: (0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2),  # times the search, or the variogram's ranges
}


class NeighborhoodAnalysis(FromSamples):
    """Chart ordinary block kriging's quality against block size, number of samples or search.

    The figures are means over blocks of the target, in percent: the kriging efficiency, the slope
    of regression, the sum of negative weights, and the share of blocks that get an estimate. All
    other settings stay as they are given here (Vann, Jackson and Bertoli 2003).
    """

    title = "Neighborhood Analysis"
    array = FromSamples.array.listing(GRADES)
    target = WHOLE_TARGET
    outputs = (Output("Quality", LINE_CHART),)

    against = Choice((_COUNT, _SIZE, _RADIUS), "The setting to vary.")
    kriging = KrigingOptions()
    domains = DomainOptions()
    blocks = Integer(500, "How many blocks to try, at random.", least=1, advanced=True)

    def execute(self) -> Table:
        """Krige the same blocks under each setting."""
        cells, target = self.target.require_grid(), self.locations()
        if not target.active_count:
            raise InputError("The target's mask keeps no block. Choose another Mask.")
        count = min(self.blocks, target.active_count)
        rows = np.sort(stream(0, "blocks").choice(target.active, count, replace=False))
        bounds = self.domains.of_samples
        between = bounds.between(self.domains.of_target()[rows]) if bounds.domain_array else None
        samples = bounds.assigned(self.with_values(self.sample_values()))
        plan, planned = self.kriging.plan("Ordinary"), dict[str, LocalKriging]()

        def quality(value: float) -> dict[str, float]:
            def varied(own: Samples, domain: str) -> LocalKriging:
                planned[domain] = planned.get(domain) or plan(own, domain)
                return self._varied(planned[domain], cells, value)

            return _means(
                estimate_grades(samples, target.points(rows), varied, between, diagnostics=True)
            )

        tried = np.array(_TRIED[self.against], np.float64)
        found = [quality(each) for each in feedback.stages(tried.tolist())]
        name, title, values = self._axis(tried, cells, planned)
        columns = {key: [each[key] for each in found] for key in found[0]}
        chart = Chart(name, list(columns), (), "Kriging neighbourhood", title, "Percent")
        units = (
            {} if name in ("max_neighbors", "radius_factor") else {"length": self.coordinate_unit}
        )
        return Table({name: values, **columns}, chart, units=units)

    def _varied(self, kriging: LocalKriging, cells: Grid, value: float) -> LocalKriging:
        search, changes = kriging.neighborhood.search, dict[str, Any]()
        if self.against == _COUNT:
            changes = {
                "max_neighbors": int(value),
                "min_neighbors": min(search.min_neighbors, int(value)),
            }
        elif self.against == _RADIUS:
            changes = {"ellipsoid": search.ellipsoid.scaled(value), "bounded": True}
        size = np.multiply(cells.cell_size, value if self.against == _SIZE else 1.0)
        is_flat = cells.counts[2] == 1 and not np.ptp(self.data.points[:, 2])
        block = Grid(0.0, size, 1, cells.axes).discretization((4, 4, 1 if is_flat else 2))
        later = kriging.neighborhood.later_passes if self.against == _SIZE else ()
        around = replace(
            kriging.neighborhood, search=replace(search, **changes), later_passes=later
        )
        return replace(kriging, neighborhood=around, block=block)

    def _axis(
        self, tried: Floats, cells: Grid, planned: dict[str, LocalKriging]
    ) -> tuple[str, str, Floats]:
        """Return the varied setting's column, its title and its values."""
        if self.against == _COUNT:
            return "max_neighbors", "Most samples used", tried
        if self.against == _SIZE:
            return (
                "block_size",
                titled("Block size along x", self.coordinate_unit),
                tried * cells.cell_size[0],
            )
        radii = {each.neighborhood.search.ellipsoid.ranges[0] for each in planned.values()}
        if len(radii) > 1:
            return "radius_factor", "Multiple of each domain's search", tried
        return (
            "radius",
            titled("Major search radius", self.coordinate_unit),
            tried * max(radii, default=1),
        )


def _means(found: Estimate) -> dict[str, float]:
    known = np.isfinite(found.values)
    means = {
        name: float(found.diagnostics[name][known].mean()) if known.any() else np.nan
        for name in ("efficiency", "slope", "negative_weights")
    }
    return {name: 100 * each for name, each in {**means, "estimated": float(known.mean())}.items()}
