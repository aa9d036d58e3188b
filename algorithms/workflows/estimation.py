"""Estimating a target domain by domain, with whatever is not stated taken from the samples."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from numpy.typing import ArrayLike

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.kriging.by_domain import Domains, estimate_by_domain
from gossan.algorithms.kriging.estimate import Estimate, estimate
from gossan.algorithms.kriging.estimators import Estimator, LocalKriging
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Search
from gossan.algorithms.workflows.declustering import declustered_mean
from gossan.algorithms.workflows.variogram_sources import AUTOMATIC, Variograms, VariogramsLike

DRIFT, COLLOCATED = "External Drift", "Collocated Cokriging"
TYPES = ("Ordinary", "Simple", DRIFT, COLLOCATED)

# Returns the estimator of a named domain, or of all (""), given samples that are NaN outside it.
Estimators = Callable[[Samples, str], Estimator]


@dataclass(frozen=True, eq=False)
class KrigingPlan:
    """How to krige any domain; see `LocalKriging` for the last three.

    Attributes
    ----------
    type
        One of `TYPES`.
    neighborhood
        Gives a domain's search from its variogram's anisotropy and its name.
    mean
        That of simple kriging without domains. None takes the declustered mean.
    """

    type: str = "Ordinary"
    variograms: VariogramsLike = AUTOMATIC
    neighborhood: Callable[[Ellipsoid, str], Neighborhood] = lambda shape, _: Neighborhood(
        Search(shape)
    )
    mean: float | None = None
    block: Floats | None = None
    correlation: float | None = None
    convolution: bool = False

    def __call__(self, samples: Samples, domain: str = "") -> LocalKriging:
        """Return the kriging of a domain that has these samples."""
        if self.type not in TYPES:
            raise InputError(f"The type must be one of {', '.join(TYPES)}; not '{self.type}'.")
        mean = self._mean(samples, domain) if self.type in ("Simple", COLLOCATED) else None
        described = _residuals(samples) if self.type == DRIFT else samples
        model = Variograms.given(self.variograms).of(described, domain)
        neighborhood = self.neighborhood(model.anisotropy, domain)
        if self.convolution and not neighborhood.field:
            raise InputError(
                "Kernel Convolution needs an anisotropy field on the target or the samples. Make "
                "one with a filter from the Anisotropy menu."
            )
        if neighborhood.field:
            neighborhood = replace(neighborhood, field=neighborhood.field.under(model))
        return LocalKriging(
            neighborhood,
            model,
            mean=mean,
            block=self.block,
            collocated=self.type == COLLOCATED,
            correlation=self.correlation,
            convolution=self.convolution,
        )

    def _mean(self, samples: Samples, domain: str) -> float | Floats:
        if domain and self.mean:
            feedback.warn("The Mean is not used: each domain takes that of its own samples.")
        if domain or self.mean is None:
            return declustered_mean(samples, domain)
        low, high = np.nanmin(samples.values), np.nanmax(samples.values)
        if not low <= self.mean <= high:
            feedback.warn(
                f"The Mean, {self.mean:g}, is outside the samples' {low:.4g} to {high:.4g}."
            )
        return self.mean


def estimate_grades(
    samples: Samples,
    target: TargetLike,
    plan: Estimators | None = None,
    domains: ArrayLike | Categories | Domains | None = None,
    *,
    wanted: Collection[int] | None = None,
    secondary: Floats | None = None,
    diagnostics: bool = False,
) -> Estimate:
    """Estimate the samples' values on a target, by ordinary kriging unless there is a plan.

    `domains` are the target's, by name; or a `Domains`, whose boundaries may be soft.
    `wanted` are the labels of the domains to plan for, by default those that the target has.

    >>> samples = Samples.of([[0, 0], [9, 0], [10, 0]], [1, 3, 50], domains=["ox", "ox", "vein"])
    >>> plan = KrigingPlan(variograms="spherical(30)")
    >>> estimate_grades(samples, [[4.5, 0], [5, 0]], plan, ["ox", "vein"]).values.round(9).tolist()
    [2.0, 50.0]
    """
    plan = plan or KrigingPlan()
    if not isinstance(domains, Domains):
        named, own = samples.domains_at(Target.of(target), domains), samples.domains
        domains = (
            Domains(own.labels, own.labels_for(named, False)[named.labels])
            if named and own
            else None
        )
    if not domains:
        return estimate(
            plan(samples, ""), samples, target, secondary=secondary, diagnostics=diagnostics
        )
    wanted = np.unique(domains.of_target).tolist() if wanted is None else wanted
    estimators = domain_estimators(plan, samples, wanted)
    return estimate_by_domain(
        estimators, samples, target, domains, secondary=secondary, diagnostics=diagnostics
    )


def domain_estimators(
    plan: Estimators, samples: Samples, wanted: Collection[int]
) -> dict[int, Estimator]:
    """Return, by label, an estimator for each of the wanted domains that has samples."""
    if not samples.domains:
        raise InputError("The samples have no domains to estimate by.")
    estimators = {}
    for label, name in enumerate(samples.domains.names):
        own = (samples.domains.labels == label) & samples.complete
        if label in wanted and own.any():
            estimators[label] = plan(samples.only(own), name)
        elif label in wanted:
            feedback.warn(f"No sample of '{name}' has a value, so it is not estimated.")
    return estimators


def _residuals(samples: Samples) -> Samples:
    """Return what a line in the secondary variable leaves, which the variogram must describe."""
    terms = np.c_[np.ones(samples.count), samples.secondary]
    terms[:, 1:] -= terms[samples.complete, 1:].mean(axis=0)
    line = np.linalg.lstsq(terms[samples.complete], samples.values[samples.complete], rcond=None)[0]
    return samples.replace(values=samples.values - terms @ line)
