"""Simulating each domain from its own samples, and putting the domains together again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Callable, Optional

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.grades import Limits, Scoring, limits_within

EVERYWHERE = ""  # the name of the one domain of a target that has none
_ENOUGH_TO_FIT = 100

Members = Mapping[str, Optional[Booleans]]  # the locations that each domain holds; None for all


@dataclass(frozen=True, eq=False)
class Domain:
    """A domain's samples, and the locations that it may ever hold.

    `samples` has every row, with no value at those of other domains.
    """

    name: str
    samples: Samples
    target: Target


def members_of(domains: Categories | None, names: Sequence[str] = ()) -> Members:
    """Return the locations that each domain holds: each of these `names`, if any are given."""
    if domains is None:
        return {EVERYWHERE: None}
    labels = {name: label for label, name in enumerate(domains.names)}
    return {name: domains.labels == labels.get(name, len(labels)) for name in names or labels}


def split_into_domains(
    samples: Samples,
    target: Target,
    members: Members,
    labels: Mapping[str, int] | None = None,
    move: bool = False,
) -> list[Domain]:
    """Return the domains that have samples, or all if the simulation is unconditional.

    `labels` gives the samples' label for a member, where that is not by name. Domains that `move`
    between realizations are each defined on the whole target, so that one plan serves them all.
    """
    if EVERYWHERE in members:
        return [Domain(EVERYWHERE, samples, target)]
    if samples.domains and labels is None:
        named = Categories.named([], tuple(members))
        labels = dict(zip(members, samples.domains.labels_for(named, by_code=False)))
    domains = []
    for name, inside in members.items():
        own = samples
        if samples.domains and labels:
            own = samples.only(samples.domains.known & (samples.domains.labels == labels[name]))
        if own.complete.any() or not samples.count:
            domains.append(
                Domain(name, own, target if move or inside is None else target.within(inside))
            )
    if samples.domains and not domains:
        raise InputError(
            f"No sample with a value is in any of the Target's domains ({', '.join(members)}). "
            f"The samples' are: {', '.join(samples.domains.names)}."
        )
    return domains


def normal_scorings(
    domains: Sequence[Domain],
    limits: Limits = (None, None),
    own: Mapping[str, Limits] | None = None,
) -> list[Scoring]:
    """Return each domain's weighted normal scores, with its `own` tails or a share of `limits`."""
    pooled = np.fmax.reduce([each.samples.values for each in domains])
    return [
        Scoring.normal(
            each.samples.points,
            each.samples.values,
            each.samples.weights,
            (own or {}).get(each.name) or limits_within(each.samples.values, pooled, limits),
        )
        for each in domains
    ]


def enough_to_fit(samples: Samples, of_all: Sequence[Floats]) -> Samples:
    """Return a domain's samples or, if they are too few for a variogram, those of all domains."""
    if np.isfinite(samples.values).sum() >= _ENOUGH_TO_FIT:
        return samples
    return samples.replace(values=np.fmax.reduce(of_all))


def assembled(
    size: int, members: Members, draw: Callable[[str, Booleans | None], Floats]
) -> Floats:
    """Return the grade that `draw` gives each domain, at the locations that it holds."""
    if EVERYWHERE in members:
        return draw(EVERYWHERE, None)
    grades = np.full(size, np.nan)
    for name, inside in feedback.stages(list(members.items())):
        np.copyto(grades, draw(name, inside), where=np.asarray(inside))
    return grades
