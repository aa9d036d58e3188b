"""The options of kriging that the filters which krige, or check kriging, share."""

from __future__ import annotations

from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.estimators import Estimator, LocalKriging
from gossan.algorithms.kriging.samples import Observations
from gossan.algorithms.preparation.declustering import declustering_weights
from gossan.algorithms.preparation.weights import usable_weights
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.declarations.parameters import Choice, Number, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution.record import suffix_of
from gossan.filters.core.options.variogram_source import (
    AttachedModel,
    UsingVariogram,
    total_variance,
    variogram_values,
)
from gossan.filters.estimation.local_estimator import LocalEstimator

DRIFT, COLLOCATED = "External Drift", "Collocated Cokriging"
TYPES = ("Ordinary", "Simple", DRIFT, COLLOCATED)
WITH_SECONDARY = ("type", DRIFT, COLLOCATED)


class UsingKriging(LocalEstimator, UsingVariogram):
    """A filter that kriges, with a variogram for each domain."""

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
        if not domain or self.variogram.strip():
            return self.model(self.data, self.array, values, label=label, field=self.local_field())
        if own := AttachedModel.of(self.data, self.array, domain):
            variogram = parse_variogram(own.text)
        else:
            variogram = self.model(
                self.data, self.array, values, label=label, field=self.local_field()
            )
            if AttachedModel.of(self.data, self.array):
                variogram = self._scaled_to_domain(variogram, domain)
        self.chose(**{label: format_variogram(variogram)})
        return variogram

    def _scaled_to_domain(self, variogram: Variogram, domain: str) -> Variogram:
        """Return a model of all samples with the sill that one domain's share of variance gives."""
        values, domains = (
            variogram_values(self.data, self.array),
            self.data.categories(self.domain_array),
        )
        own = total_variance(values[domains.labels == domains.names.index(domain)])
        feedback.note("The attached variogram is of all domains; its sill is scaled to each.")
        return (
            variogram.with_sill(variogram.sill * own / total_variance(values)) if own else variogram
        )

    def declustered(self, values: Floats) -> Floats:
        """Return the weights of Decluster, or else those of automatic cells; 0 without a value."""
        if (weights := sample_weights(self.data, self.array)) is None:
            weights, known = np.zeros(len(values)), np.isfinite(values)
            weights[known] = declustering_weights(self.data.points[known])
        return usable_weights(values, weights)

    def sample_mean(self, values: Floats, domain: str) -> Floats:
        """Return the mean of each variable, declustered."""
        first = values.reshape(len(values), -1)[:, 0]
        weights = self.declustered(first)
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

    def block(self) -> Floats | None:
        """Return the offsets that discretise a block; None for point kriging."""
        return None

    def estimator(self, samples: Observations, domain: str) -> Estimator:
        """Return kriging of the chosen type."""
        mean: float | Floats | None = None
        if self.type == "Simple" and self._has_stated_mean(samples.values, domain):
            mean = self.mean
        elif self.type in ("Simple", COLLOCATED):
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

    def _has_stated_mean(self, values: Floats, domain: str) -> bool:
        low, high = np.nanmin(values), np.nanmax(values)
        if domain and self.mean:
            feedback.warn("The Mean is not used: each domain takes that of its own samples.")
        elif self.mean and not low <= self.mean <= high:
            feedback.warn(
                f"The Mean, {self.mean:g}, is outside the samples' {low:.4g} to {high:.4g}."
            )
        return not domain and bool(self.mean or low < 0 < high)


def _residuals(samples: Observations) -> Floats:
    """Return what a line in the secondary variable leaves, which the variogram must describe."""
    terms = np.c_[np.ones(len(samples.values)), samples.secondary]
    terms[:, 1:] -= terms[samples.complete, 1:].mean(axis=0)
    line = np.linalg.lstsq(terms[samples.complete], samples.values[samples.complete], rcond=None)[0]
    return samples.values - terms @ line
