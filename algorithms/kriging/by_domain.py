"""Estimating each domain from its own samples, with hard or soft boundaries."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.local_origin import LocalOrigin
from gossan.algorithms.geometry.target import Target, TargetLike
from gossan.algorithms.kriging.estimate import Estimate, blank, estimate
from gossan.algorithms.kriging.estimators import Estimator
from gossan.algorithms.samples import Samples
from gossan.algorithms.search.neighbors import Withheld, withheld_from


@dataclass(frozen=True, eq=False)
class Domains:
    """The domain of each sample and of each location, as labels; negative for none.

    Attributes
    ----------
    soft_distance
        A domain also uses the samples of others that lie this close to one of its own.
    soft_contacts
        If any are given, only these pairs (a domain, the one whose samples it may use) are soft.
    """

    of_samples: Integers
    of_target: Integers
    soft_distance: float = 0.0
    soft_contacts: Collection[tuple[int, int]] = ()

    def informing(self, domain: int, points: Floats) -> Booleans:
        """Return which samples a domain may use."""
        usable = self.of_samples == domain
        if not self.soft_distance or not usable.any():
            return usable
        others = (self.of_samples >= 0) & ~usable
        if self.soft_contacts:
            lenders = [lender for user, lender in self.soft_contacts if user == domain]
            others &= np.isin(self.of_samples, lenders)
        local, reach = LocalOrigin.of(points).shift(points), self.soft_distance * (1 + 1e-6)
        distances, _ = cKDTree(local[usable]).query(local[others], distance_upper_bound=reach)
        usable[others] = np.isfinite(distances)
        return usable


def estimate_by_domain(
    estimators: Mapping[int, Estimator],
    samples: Samples,
    target: TargetLike,
    domains: Domains,
    *,
    secondary: Floats | None = None,
    withheld: Withheld | None = None,
    diagnostics: bool = False,
) -> Estimate:
    """Run each domain's estimator on its locations. One without samples stays unestimated."""
    where, complete, whole = Target.of(target), samples.complete, None
    for domain, estimator in feedback.stages(list(estimators.items())):
        rows = np.flatnonzero(domains.informing(domain, samples.points) & complete)
        if not len(rows):
            continue
        inside = where.within(domains.of_target == domain)
        part = estimate(
            estimator,
            samples.take(rows),
            inside,
            secondary=secondary,
            withheld=withheld_from(withheld, samples=rows),
            diagnostics=diagnostics,
        )
        whole = whole or part
        whole.values[inside.active] = part.values[inside.active]
        whole.variance[inside.active] = part.variance[inside.active]
        for name, column in part.diagnostics.items():
            merged = whole.diagnostics.setdefault(name, blank(where.size, column))
            merged[inside.active] = column[inside.active]
    if whole is None:
        raise InputError("No sample has both a value and a domain.")
    return whole
