"""The settings that say what a simulation takes from its samples, if it has any."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.declustering import declustered
from gossan.algorithms.workflows.variogram_sources import Variograms
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Flag
from gossan.filters.core.options.variograms import VariogramOptions

_RANGES_ACROSS_TARGET = 4


class ConditioningOptions(Options[FromSamples]):
    """The samples' weights and variogram, and how realizations honour them."""

    models = VariogramOptions()
    conditional = Flag(
        True,
        "Whether realizations honour the samples. If not, the samples give only the histogram "
        "and the variogram.",
        group="Samples",
        advanced=True,
    )
    sample_positions = Choice(
        ("Exact", "Nearest in Cell", "Average in Cell"),
        "Keep the samples where they are, or fix each cell that holds samples: at the one "
        "nearest its centre, or at their average, which for categories is the majority.",
        group="Samples",
        advanced=True,
        when=("conditional", True),
    )
    weight_array = ArrayName(
        "samples",
        "Declustering weights for the histogram. None uses those that Decluster made for the "
        "Array, if any.",
        optional=True,
        group="Samples",
        advanced=True,
    )
    decluster = Flag(
        True,
        "Whether samples that have no weights are declustered by cells of their usual spacing.",
        group="Samples",
        advanced=True,
    )

    def weighted(self, samples: Samples) -> Samples:
        """Return the samples with their declustering weights."""
        weights = sample_weights(self.filter.data, self.filter.array, self.weight_array)
        if weights is None and not self.decluster:
            weights = np.ones(samples.count)
        return declustered(samples.replace(weights=weights))

    def honored(self, samples: Samples, target: Target) -> Samples:
        """Return those of the samples that realizations honour, where they do so."""
        if not (self.filter.samples and self.conditional):
            return Samples.none()
        if self.sample_positions == "Exact":
            return samples.distinct()
        if not (whole := self.filter.whole_grid_at(target)):
            raise InputError(
                "Samples can move only to a block model's cells. Set Sample Positions to Exact."
            )
        return samples.distinct().moved_to_cells(whole, self.sample_positions == "Average in Cell")

    def variograms(
        self,
        array: str,
        field: AnisotropyField | None,
        typed: Mapping[str, str] | None = None,
        by_likelihood: bool = True,
    ) -> Variograms:
        """Return the models of an array; without samples, those typed or one to suit the target."""
        if self.filter.samples:
            return self.models.source(
                self.filter.data, array, field, typed, by_likelihood=by_likelihood
            )
        longest = np.ptp(self.filter.whole_bounds(), axis=0).max()
        length = float(f"{longest / _RANGES_ACROSS_TARGET:.3g}") or 1.0
        usual = Variogram(0.0, (Structure("spherical", 1.0, Ellipsoid(length)),))
        return Variograms(lambda domain: self.models.typed(typed, domain) or usual)
