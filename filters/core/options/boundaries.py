"""The settings for estimating domain by domain."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers, complete_rows
from gossan.algorithms.categories import MISSING
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.by_domain import Domains
from gossan.algorithms.kriging.estimate import Estimate
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.estimation import Estimators, estimate_grades
from gossan.filters.core.bases.samples import FromSamples, WithSamples
from gossan.filters.core.datasets.sample_arrays import domain_labels
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import (
    ROCKS,
    ArrayName,
    Choice,
    Number,
    Text,
    TextList,
)
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution import ranks

OUTPUT_NAME = Text(
    "",
    "The name of the estimate, to keep it beside another on the target. Empty takes the Array's.",
    advanced=True,
)
_SOFT = ("boundaries", "Soft")


class BoundaryOptions(Options[WithSamples]):
    """The samples' domains, and the boundaries between them."""

    domain_array = ArrayName(
        "samples",
        "The samples' rock type or domain. Each domain is then estimated from its own samples.",
        optional=True,
        group="Domains",
        lists=ROCKS,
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

    def assigned(self, samples: Samples) -> Samples:
        """Return the samples with their domains, if there are any."""
        if not self.domain_array:
            return samples
        domains = self.filter.data.categories(self.domain_array)
        if lacking := (samples.complete & ~domains.known).sum():
            feedback.warn(f"{lacking:,} samples have no '{self.domain_array}', and are not used.")
        return samples.replace(domains=domains)

    def between(self, of_target: Integers) -> Domains:
        """Return the boundaries, given the target's domains as labels of the samples'."""
        named = self.filter.data.categories(self.domain_array)
        if self.boundaries == "Hard":
            return Domains(named.labels, of_target)
        contacts = rows_of(self.soft_contacts, 2)
        pairs = [(named.label_of(user), named.label_of(lender)) for user, lender in contacts]
        return Domains(named.labels, of_target, self.soft_distance, pairs)


class DomainOptions(Options[FromSamples]):
    """The domains of both the samples and the target."""

    of_samples = BoundaryOptions()
    target_domain_array = ArrayName(
        "target",
        "The target's domains, matched to the samples' by name. None takes the array of the same "
        "name as the Domain Array.",
        optional=True,
        group="Domains",
        advanced=True,
        lists=ROCKS,
    )

    def estimated(
        self,
        plan: Estimators,
        samples: Samples,
        secondary: Floats | None = None,
        diagnostics: bool = False,
    ) -> Estimate:
        """Run `estimate_grades` on the target, with all ranks planning for the same domains."""
        target, domains, wanted = self.filter.locations(), None, None
        if self.of_samples.domain_array:
            domains = self.of_samples.between(self.of_target())
            wanted = set().union(*ranks.gather(np.unique(domains.of_target).tolist()))
        elif self.target_domain_array:
            raise InputError("Target Domain Array needs the samples' Domain Array too.")
        samples = self.of_samples.assigned(samples)
        found = estimate_grades(
            samples,
            target,
            plan,
            domains,
            wanted=wanted,
            secondary=secondary,
            diagnostics=diagnostics,
        )
        count_unestimated(found.values, target)
        return found

    def of_target(self) -> Integers:
        """Return the label, among the samples' domains, of each location that is not masked."""
        samples, target, array = self.filter.data, self.filter.target, self.of_samples.domain_array
        name, active = self.target_domain_array or array, target.target(self.filter.mask).active
        theirs, label_of = target.categories(name), domain_labels(samples, array, target, name)
        labels = np.full(target.size, MISSING)
        labels[active] = np.array([*map(label_of.get, theirs.names), MISSING])[
            theirs.labels[active]
        ]
        seen = {theirs.names[each] for each in np.unique(theirs.labels[active]) if each >= 0}
        everywhere = sorted(set().union(*ranks.gather(seen)))
        unknown = [each for each in everywhere if label_of[each] == MISSING]
        if unknown == everywhere:
            raise InputError(
                f"The target's domains in '{name}' ({', '.join(unknown) or 'none'}) match none of "
                f"the samples' ({', '.join(samples.categories(array).names) or 'none'}). Choose "
                "another Target Domain Array."
            )
        if unknown:
            feedback.warn(f"These domains of the target have no samples: {', '.join(unknown)}.")
        return labels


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


def diagnostics_of(array: str, found: Estimate) -> dict[str, Array]:
    """Return an estimate's diagnostics, named after its array."""
    return {f"{array}_{name}": each for name, each in found.diagnostics.items()}
