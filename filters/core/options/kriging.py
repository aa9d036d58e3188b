"""The settings of kriging, for the filters that krige or check it."""

from __future__ import annotations

from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.estimation import COLLOCATED, DRIFT, TYPES, KrigingPlan
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.attachments.variograms import total_variance, variogram_values
from gossan.filters.core.bases.samples import FromSamples, WithSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice, Counts, Number, Numbers, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.options.boundaries import BoundaryOptions
from gossan.filters.core.options.search import NeighborhoodOptions
from gossan.filters.core.options.variograms import VariogramOptions

WITH_SECONDARY = ("type", DRIFT, COLLOCATED)
_BLOCK = ("support", "Block")


class KrigingOptions(Options[WithSamples]):
    """The neighbourhood, and a variogram for each domain."""

    variograms = VariogramOptions()
    neighborhood = NeighborhoodOptions()
    domains = BoundaryOptions()
    domain_variograms = TextList(
        (),
        "A model for each domain that has its own. Others take the Variogram, or the model "
        "attached for them, or that of all samples with its sill scaled, or else a fit.",
        columns=("Domain", "Variogram"),
        group="Domains",
        advanced=True,
    )
    local_method = Choice(
        ("Moving Windows", "Kernel Convolution"),
        "Moving windows use a location's own ellipsoid for all its samples. Kernel convolution "
        "blends the ellipsoids of each pair of points, and suits smooth fields.",
        group="Local Anisotropy",
        advanced=True,
        when=("local_anisotropy", "Directions and Ratios", "Directions Only"),
    )

    def plan(self, type: str, **settings: Any) -> KrigingPlan:
        """Return kriging of this type; see `KrigingPlan` for other settings."""
        data, field = self.filter.data, self.neighborhood.field
        return KrigingPlan(
            type,
            self.variograms.source(
                data, self.filter.array, field.followed(), self._typed(), self._scaled
            ),
            self.neighborhood.along,
            convolution=self.local_method == "Kernel Convolution"
            and field.local_anisotropy != "Off",
            **settings,
        )

    def _typed(self) -> dict[str, str]:
        if not (rows := rows_of(self.domain_variograms, 2)):
            return {}
        if not self.domains.domain_array:
            raise InputError("Domain Variograms need a Domain Array. Choose one, or clear them.")
        domains = self.filter.data.categories(self.domains.domain_array)
        return {domains.names[domains.label_of(name)]: text for name, text in rows[::-1]}

    def _scaled(self, model: Variogram, domain: str) -> Variogram:
        """Return a model of all samples with the sill that one domain's share of variance gives."""
        values = variogram_values(self.filter.data, self.filter.array)
        domains = self.filter.data.categories(self.domains.domain_array)
        own = total_variance(values[domains.labels == domains.names.index(domain)])
        feedback.note("The attached variogram is of all domains; its sill is scaled to each.")
        return model.with_sill(model.sill * own / total_variance(values)) if own else model


class GradeKrigingOptions(Options[WithSamples]):
    """The kriging of one array of numbers, perhaps with a secondary variable."""

    kriging = KrigingOptions()
    type = Choice(
        TYPES,
        "Ordinary kriging takes the mean from each neighbourhood, and simple kriging is given it. "
        "An external drift makes the mean a line in a secondary variable. Collocated cokriging "
        "adds that variable's value at the location to simple kriging about the samples' mean.",
    )
    mean = Number(
        0.0,
        "The mean of the array. 0 takes the samples' declustered mean, unless some are negative, "
        "as scores are. With domains, each takes its own declustered mean.",
        when=("type", "Simple"),
    )
    correlation = Number(
        0.0,
        "The correlation with the secondary variable. 0 takes that of the samples.",
        least=-1,
        most=1,
        advanced=True,
        when=("type", COLLOCATED),
    )

    def samples(self, secondary: Floats | None = None) -> Samples:
        """Return the samples, with their weights if the mean is to be taken from them."""
        samples = self.filter.with_values(self.filter.sample_values(), secondary)
        if self.type not in ("Simple", COLLOCATED):
            return samples
        return samples.replace(weights=sample_weights(self.filter.data, self.filter.array))

    def plan(self, samples: Samples, block: Floats | None = None) -> KrigingPlan:
        """Return kriging of the chosen type, of points or of blocks with these offsets."""
        is_stated = self.mean or np.nanmin(samples.values) < 0 < np.nanmax(samples.values)
        mean = self.mean if is_stated and self.type == "Simple" else None
        return self.kriging.plan(
            self.type, mean=mean, block=block, correlation=self.correlation or None
        )


class BlockOptions(Options[FromSamples]):
    """Whether values are wanted at points or over blocks."""

    support = Choice(
        ("Point", "Block"), "Estimate the value at each cell's centre, or its mean over the cell."
    )
    discretization = Counts(
        (4, 4, 2),
        "The points that stand for a block, along its x, y and z.",
        least=1,
        most=10,
        when=_BLOCK,
    )
    block_size = Numbers(
        (0.0, 0.0, 0.0),
        "The size of a block about each location. Zeros take the block model's cells.",
        least=0,
        unit="length",
        advanced=True,
        when=_BLOCK,
    )

    def offsets(self) -> Floats | None:
        """Return the offsets that discretise a block; 2-D data get a flat one."""
        if self.support == "Point":
            return None
        grid = self.filter.target.whole_grid
        if not grid and not all(self.block_size[:2]):
            raise InputError("The target is not a block model, so give a Block Size.")
        cell = grid or Grid(0.0, 1.0, 1)
        size = [given or own for given, own in zip(self.block_size, cell.cell_size)]
        level = not np.ptp(self.filter.data.points[:, 2]) and cell.counts[2] == 1
        flat = level or not (grid or self.block_size[2])
        counts = (*self.discretization[:2], 1 if flat else self.discretization[2])
        self.filter.chose(discretization=counts)
        return Grid(0.0, size, 1, cell.axes).discretization(counts)
