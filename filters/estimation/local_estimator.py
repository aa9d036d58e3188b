"""What the filters that estimate from neighbours share: passes, domains and a local field."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, complete_rows
from gossan.algorithms.categories import MISSING
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.by_domain import Domains
from gossan.algorithms.kriging.estimators import Estimator
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.kriging.samples import Observations
from gossan.algorithms.search.neighbors import Search
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Number, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.record import suffix_of
from gossan.filters.core.options.conditioning import Searching, WithSamples
from gossan.filters.core.options.local_field import FollowingField
from gossan.filters.core.options.variogram_source import attached_anisotropy

_SOFT = ("boundaries", "Soft")

# Returns the estimator of a named domain, or of all (""), given samples that are NaN outside it.
Chooser = Callable[[Observations, str], Estimator]


def count_unestimated(values: Floats, target: Target, split: bool = True) -> None:
    """Refuse a target of which nothing was estimated, and tell how much of another was not."""
    counts = np.array([complete_rows(values).sum(), len(target.active)])
    estimated, wanted = ranks.total(counts) if split else counts
    remedy = "Widen the search, lower Min Neighbors, or check the domains and secondary values."
    if not wanted:
        raise InputError("The target's mask keeps no location. Choose another Mask.")
    if not estimated:
        raise InputError(f"None of the {wanted:,} locations got an estimate. {remedy}")
    if estimated < wanted:
        feedback.warn(f"{wanted - estimated:,} of {wanted:,} locations got no estimate. {remedy}")


class LocalEstimator(FollowingField, Searching, WithSamples):
    """A filter that weights the samples near each location."""

    later_passes = TextList(
        (),
        "Searches to try in turn where the one before finds too few samples: a multiple of the "
        "Search Radii, and limits that are the first search's if left blank. Adds <Array>_pass.",
        columns=("Radius Factor", "Min Neighbors", "Max Neighbors"),
        group="Search",
        advanced=True,
    )
    domain_array = ArrayName(
        "samples",
        "The samples' rock type or domain. Each domain is then estimated from its own samples.",
        optional=True,
        group="Domains",
    )
    boundaries = Choice(
        ("Hard", "Soft"),
        "Across a soft boundary, a domain also uses nearby samples of others.",
        group="Domains",
        advanced=True,
    )
    soft_distance = Number(
        10.0,
        "A domain uses the samples of others that lie this close to one of its own.",
        above=0,
        unit="length",
        group="Domains",
        advanced=True,
        when=_SOFT,
    )
    soft_contacts = TextList(
        (),
        "Which boundaries are soft, and which way. Empty makes all soft both ways.",
        columns=("Domain", "Uses Samples Of"),
        group="Domains",
        advanced=True,
        when=_SOFT,
    )

    def observations(self, values: Floats, secondary: Floats | None = None) -> Observations:
        """Return the samples with these values."""
        return Observations(self.data.points, values, self.holes(), secondary)

    def neighborhood(self, anisotropy: Ellipsoid, domain: str) -> Neighborhood:
        """Return the passes and the field; what the user left at zero follows `anisotropy`."""
        first = self.search(anisotropy, suffix_of(domain))
        later = tuple(_later_pass(first, row) for row in rows_of(self.later_passes, 3))
        return Neighborhood(first, later, self.local_field())

    def neighborhood_by_distance(self, domain: str) -> Neighborhood:
        """Return a neighbourhood that needs no variogram, but follows an attached one."""
        return self.neighborhood(attached_anisotropy(self.data, self.array, domain), domain)

    def domains(self, of_target: Integers) -> Domains:
        """Return the boundaries, given the target's domains as labels of the samples'."""
        named = self.data.categories(self.domain_array)
        if self.boundaries == "Hard":
            return Domains(named.labels, of_target)
        contacts = rows_of(self.soft_contacts, 2)
        pairs = [(named.label_of(user), named.label_of(lender)) for user, lender in contacts]
        return Domains(named.labels, of_target, self.soft_distance, pairs)

    def estimators(
        self, choose: Chooser, samples: Observations, domains: Domains
    ) -> dict[int, Estimator]:
        """Return an estimator for each domain that has both samples and locations."""
        names, estimators = self.data.categories(self.domain_array).names, {}
        if lacking := (samples.complete & (domains.of_samples < 0)).sum():
            feedback.warn(f"{lacking:,} samples have no '{self.domain_array}', and are not used.")
        wanted = set().union(*ranks.gather(set(np.unique(domains.of_target).tolist())))
        for label in sorted(wanted - {MISSING}):
            own = (domains.of_samples == label) & samples.complete
            if not own.any():
                feedback.warn(f"No sample of '{names[label]}' has a value, so it is not estimated.")
                continue
            values = np.where(own, samples.values.T, np.nan).T
            estimators[label] = choose(replace(samples, values=values), names[label])
        return estimators


def _later_pass(first: Search, row: tuple[str, ...]) -> Search:
    try:
        factor = float(row[0] or 1)
        least, most = int(row[1] or first.min_neighbors), int(row[2] or first.max_neighbors)
    except ValueError:
        raise InputError(
            f"A row of Later Passes needs a number and two whole numbers, not: {', '.join(row)}."
        ) from None
    if not first.bounded:
        raise InputError(
            "Later Passes are multiples of the Search Radii, which are zero. Set them."
        )
    ellipsoid = first.ellipsoid.scaled(factor)
    return replace(first, ellipsoid=ellipsoid, min_neighbors=least, max_neighbors=most)
