"""The base of the filters that estimate a target from neighbouring samples."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers
from gossan.algorithms.categories import MISSING, Column
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.by_domain import estimate_by_domain
from gossan.algorithms.kriging.estimate import Estimate, estimate
from gossan.algorithms.kriging.samples import Observations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import domain_matcher
from gossan.filters.core.declarations.parameters import ArrayName
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.conditioning import FromSamples
from gossan.filters.estimation.local_estimator import Chooser, LocalEstimator, count_unestimated


class Estimating(LocalEstimator, FromSamples):
    """A filter that weights samples onto a target, domain by domain if asked."""

    target_domain_array = ArrayName(
        "target",
        "The target's domains, matched to the samples' by name. None takes the array of the same "
        "name as the Domain Array.",
        optional=True,
        group="Domains",
        advanced=True,
    )

    def estimated(
        self,
        choose: Chooser,
        samples: Observations,
        secondary: Floats | None = None,
        diagnostics: bool = False,
    ) -> Estimate:
        """Estimate the samples' values on the target."""
        target = self.locations()
        if self.domain_array:
            domains = self.domains(self.target_domains())
            estimators = self.estimators(choose, samples, domains)
            found = estimate_by_domain(
                estimators, samples, target, domains, secondary=secondary, diagnostics=diagnostics
            )
        elif self.target_domain_array:
            raise InputError("Target Domain Array needs the samples' Domain Array too.")
        else:
            estimator = choose(samples, "")
            found = estimate(
                estimator, samples, target, secondary=secondary, diagnostics=diagnostics
            )
        count_unestimated(found.values, target)
        return found

    def with_estimate(self, arrays: Mapping[str, Column], found: Estimate) -> Dataset:
        """Return the target with these arrays and the diagnostics."""
        diagnostics = {f"{self.array}_{name}": each for name, each in found.diagnostics.items()}
        return self.target.with_arrays({**arrays, **diagnostics})

    def target_domains(self) -> Integers:
        """Return the label, among the samples' domains, of each location that is not masked."""
        name, target = self.target_domain_array or self.domain_array, self.target.target(self.mask)
        ours, theirs = self.data.categories(self.domain_array), self.target.categories(name)
        table = list(
            map(domain_matcher(self.data, self.domain_array, self.target, name), theirs.names)
        )
        labels = np.full(target.size, MISSING)
        labels[target.active] = np.array([*table, MISSING])[theirs.labels[target.active]]
        seen = np.unique(theirs.labels[target.active])
        strangers = {theirs.names[each] for each in seen if each >= 0 and table[each] == MISSING}
        unknown = ", ".join(sorted(set().union(*ranks.gather(strangers))))
        if not ranks.total(int((labels >= 0).sum())):
            raise InputError(
                f"The target's domains in '{name}' ({unknown or 'none'}) match none of the "
                f"samples' ({', '.join(ours.names) or 'none'}). Choose another Target Domain Array."
            )
        if unknown:
            feedback.warn(f"These domains of the target have no samples: {unknown}.")
        return labels
