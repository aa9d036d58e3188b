"""The options of kriging that the filters which krige, or check kriging, share."""

from __future__ import annotations

from typing import Any

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.estimators import Estimator, LocalKriging
from gossan.algorithms.kriging.samples import Observations
from gossan.algorithms.preparation.weights import usable_weights
from gossan.algorithms.variography.model import Variogram
from gossan.algorithms.variography.text import format_variogram, parse_variogram
from gossan.filters.core.parameters import Choice, Number, TextList
from gossan.filters.core.prepared import sample_weights
from gossan.filters.core.record import suffix_of
from gossan.filters.core.typed_lists import rows_of
from gossan.filters.core.variogram_source import UsingVariogram
from gossan.filters.estimation.weighing import Weighing

DRIFT, COLLOCATED = "External Drift", "Collocated Cokriging"
TYPES = ("Ordinary", "Simple", DRIFT, COLLOCATED)
WITH_SECONDARY = ("type", DRIFT, COLLOCATED)


class UsingKriging(Weighing, UsingVariogram):
    """A filter that kriges, with a variogram for each domain."""

    domain_variograms = TextList(
        (),
        "A model for each domain that has its own. Others take the Variogram, or the model "
        "attached to the samples, or else one fitted to their own samples.",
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

    def local_kriging(self, variogram: Variogram, domain: str, **options: Any) -> LocalKriging:
        """Return kriging with the filter's search and field; see `LocalKriging` for options."""
        neighborhood = self.neighborhood(variogram.anisotropy, domain)
        convolution = self.local_method == "Kernel Convolution" and self.local_anisotropy != "Off"
        if convolution and not neighborhood.field:
            raise InputError(
                "Kernel Convolution needs an anisotropy field on the target or the samples. Make "
                "one with a filter from the Anisotropy menu."
            )
        return LocalKriging(neighborhood, variogram, convolution=convolution, **options)

    def domain_model(self, values: Floats, domain: str) -> Variogram:
        """Return the domain's own model, or else the one of all, or else one fitted to `values`."""
        label = f"variogram{suffix_of(domain)}"
        for name, text in rows_of(self.domain_variograms, 2):
            if not domain:
                raise InputError(
                    "Domain Variograms need a Domain Array. Choose one, or clear them."
                )
            domains = self.data.categories(self.domain_array)
            if domains.names[domains.label_of(name)] == domain:
                variogram = parse_variogram(text)
                self.chose(**{label: format_variogram(variogram)})
                return variogram
        return self.model(self.data, self.array, values, label=label, field=self.local_field())

    def sample_mean(self, values: Floats, domain: str) -> Floats:
        """Return the mean of each variable, by the declustering weights if there are any."""
        first = values.reshape(len(values), -1)[:, 0]
        weights = usable_weights(first, sample_weights(self.data, self.array))
        mean = np.average(values[weights > 0], axis=0, weights=weights[weights > 0])
        self.chose(**{f"mean{suffix_of(domain)}": mean})
        return mean


class KrigingGrades(UsingKriging):
    """A filter that kriges one array of numbers, perhaps with a secondary variable."""

    type = Choice(
        TYPES,
        "Ordinary kriging takes the mean from each neighbourhood, and simple kriging is given it. "
        "An external drift makes the mean a line in a secondary variable. Collocated cokriging "
        "adds that variable's value at the location to simple kriging about the samples' mean.",
    )
    mean = Number(
        0.0,
        "The mean of the array. With domains, each takes the mean of its samples instead.",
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

    def block(self) -> Floats | None:
        """Return the offsets that discretise a block; None for point kriging."""
        return None

    def estimator(self, samples: Observations, domain: str) -> Estimator:
        """Return kriging of the chosen type."""
        mean: float | Floats | None = self.mean if self.type == "Simple" else None
        if self.type == COLLOCATED or (domain and mean is not None):
            mean = self.sample_mean(samples.values, domain)
        return self.local_kriging(
            self.domain_model(
                _residuals(samples) if self.type == DRIFT else samples.values, domain
            ),
            domain,
            mean=mean,
            block=self.block(),
            collocated=self.type == COLLOCATED,
            correlation=self.correlation or None,
        )


def _residuals(samples: Observations) -> Floats:
    """Return what a line in the secondary variable leaves, which the variogram must describe."""
    terms = np.c_[np.ones(len(samples.values)), samples.secondary]
    terms[:, 1:] -= terms[samples.complete, 1:].mean(axis=0)
    line = np.linalg.lstsq(terms[samples.complete], samples.values[samples.complete], rcond=None)[0]
    return samples.values - terms @ line
