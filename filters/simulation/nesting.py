"""The base of the grade simulations, which keep to domains that may be realizations too."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.limits import Limit
from gossan.algorithms.memory import Footprint
from gossan.algorithms.simulation.calibration import calibrating_stretch, stretched
from gossan.algorithms.simulation.grades import Scoring, limits_within
from gossan.filters.core.attachments.note_names import DOMAIN_NOTE
from gossan.filters.core.attachments.prepared import AttachedScores, score_name
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import domain_matcher
from gossan.filters.core.declarations.parameters import ArrayName, Flag, Integer, Numbers, TextList
from gossan.filters.core.declarations.typed_lists import rows_by_name, rows_of
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.realizations import MOST_REALIZATIONS
from gossan.filters.core.execution.record import suffix_of
from gossan.filters.core.options.variogram_source import AttachedModel
from gossan.filters.simulation.simulator import Simulator

EVERYWHERE = ""  # the name of the one domain of a target that has none
_DOMAINS = Limit("domains", 200, "Choose an array of rock types as the Domain Array.")
_ENOUGH_TO_FIT = 100

Members = Mapping[str, "Booleans | None"]


@dataclass(frozen=True, eq=False)
class Domain:
    """A domain's samples, and the locations that it may ever hold.

    `values` has a row for every sample, with NaN for those of other domains.
    """

    name: str
    values: Floats
    target: Target

    def label(self, what: str) -> str:
        """Return the name under which a choice for this domain goes on record."""
        return what + suffix_of(self.name)


class Nested(Simulator):
    """A grade simulation in which each domain has its own samples and histogram."""

    domain_array = ArrayName(
        "target",
        "The target's domains, each simulated from its own samples. None uses no domains, "
        "unless the target holds realizations of a category that the samples have too.",
        optional=True,
        group="Domains",
    )
    sample_domain_array = ArrayName(
        "samples",
        "The samples' domains. None uses the array named like the Domain Array.",
        optional=True,
        group="Domains",
        advanced=True,
    )
    realizations_per_domain = Integer(
        1,
        "How many grade realizations to draw in each realization of the target. The number of "
        "time steps is this times Realizations.",
        least=1,
        most=1000,
        group="Domains",
    )
    domain_variograms = TextList(
        (),
        "Models for single domains. The others use the Variogram.",
        columns=("Domain", "Variogram"),
        group="Domains",
        advanced=True,
    )
    calibrate_fit = Flag(
        True,
        "Whether a variogram fitted automatically to scattered samples, which lie in no holes, "
        "is stretched until the errors of cross-validation are as large as it predicts.",
        group="Samples",
        advanced=True,
    )
    tail_limits = Numbers(
        (0.0, 0.0),
        "The lowest and highest value that a realization may take, beyond the samples' own. "
        "Each domain's tails are stretched in the same proportion. Zeros keep within the samples' "
        "range.",
        group="Samples",
        advanced=True,
    )
    domain_tail_limits = TextList(
        (),
        "The limits of single domains; a blank keeps to the domain's samples.",
        columns=("Domain", "Lowest", "Highest"),
        group="Domains",
        advanced=True,
    )

    def step_count(self) -> int:
        """Return the number of realizations, in all of the target's."""
        return min(super().step_count() * self._per_domain, MOST_REALIZATIONS)

    def input_step(self, attribute: str) -> int:
        """Return the target's realization for this step; they start again when they run out."""
        if attribute != "target":
            return self.step
        return self.step // self._per_domain % (len(self.input_times("target")) or 1)

    @property
    def _per_domain(self) -> int:
        return max(self.realizations_per_domain, 1) if self.input_times("target") else 1

    def footprint_now(self) -> Footprint:
        """Return the footprint. Fixed domains each have a path, and may leave cells out."""
        if self.domain_array and not self.input_times("target"):
            return Footprint(self.footprint.per_cell + 8)
        return self.footprint

    def members(self) -> Members:
        """Return which locations each domain holds now, for the domains of all ranks."""
        if not (array := self._domain_array()):
            return {EVERYWHERE: None}
        domains = self.target.categories(array)
        names = sorted({name for names in ranks.gather(domains.names) for name in names})
        if not names:
            raise InputError(f"'{array}' of Target has no domain at any location.")
        _DOMAINS.check(len(names))
        labels = {name: label for label, name in enumerate(domains.names)}
        return {name: domains.labels == labels.get(name, len(labels)) for name in names}

    def domains(self, members: Members) -> list[Domain]:
        """Return those of the domains that can be simulated.

        Where the target changes from step to step, a domain's grade is defined on all of it, so
        that one set of weights serves every domain realization.
        """
        target = self.locations()
        values = self.sample_values() if self.has_samples else np.empty(0)
        if EVERYWHERE in members:
            return [Domain(EVERYWHERE, values, target)]
        own = self._values_by_domain(values, members) if self.has_samples else None
        domains = []
        for name, inside in members.items():
            assert inside is not None
            if own is None or name in own:
                reach = target if self.input_times("target") else target.within(inside)
                domains.append(Domain(name, values if own is None else own[name], reach))
        return domains

    def _values_by_domain(self, values: Floats, members: Members) -> dict[str, Floats]:
        """Return the values of the domains that have any, with NaN at the other samples."""
        array = self._sample_domain_array()
        sampled = self.data.categories(array)
        label_of = domain_matcher(self.data, array, self.target, self._domain_array())
        usable = sampled.known & np.isfinite(values)
        inside = {name: usable & (sampled.labels == label_of(name)) for name in members}
        own = {name: np.where(rows, values, np.nan) for name, rows in inside.items() if rows.any()}
        if not own:
            raise InputError(
                f"No sample of '{self.array}' is in any of the Target's domains "
                f"({', '.join(members)}). The samples' are: {', '.join(sampled.names)}."
            )
        return own

    def scorings(self, domains: Sequence[Domain], weights: Floats) -> list[Scoring]:
        """Return each domain's declustered normal scores: those of Normal Scores, if they fit."""
        data, (low, high) = self.data, self.tail_limits
        attached = AttachedScores.of(data, self.array)
        limits = (low, high) if low or high else attached.limits if attached else (None, None)
        if attached and (scoring := self._attached_scoring(attached, domains, weights)):
            return [scoring]
        typed = rows_of(self.domain_tail_limits, 3)
        own = {name: _limits_in(name, *texts) for name, *texts in typed}
        if unknown := own.keys() - {each.name for each in domains}:
            raise InputError(f"Domain Tail Limits names '{min(unknown)}', which is not simulated.")
        pooled = np.fmax.reduce([each.values for each in domains])
        return [
            Scoring.normal(
                data.points,
                each.values,
                weights,
                own.get(each.name) or limits_within(each.values, pooled, limits),
            )
            for each in domains
        ]

    def _attached_scoring(
        self, attached: AttachedScores, domains: Sequence[Domain], weights: Floats
    ) -> Scoring | None:
        """Return the scores of Normal Scores, or say why they must be made again."""
        data, name, values = self.data, score_name(self.array), domains[0].values
        if domains[0].name != EVERYWHERE or any(self.tail_limits) or name not in data.names:
            feedback.note(
                f"'{name}' was not used: each domain, or the Tail Limits, need their own."
            )
            return None
        if attached.weight_array in data.names and not self.weight_array:
            weights = np.nan_to_num(data.numbers(attached.weight_array))
        if not attached.describes(values, weights):
            feedback.warn(
                f"The scores in '{name}' are not those of these samples with their declustering "
                "weights, and were made again. Put Normal Scores after any Threshold and after "
                "Decluster, or untick Decluster here."
            )
            return None
        feedback.note(f"The scores in '{name}' were used.")
        scores = np.where(np.isnan(values), np.nan, data.numbers(name))
        table = attached.table
        return Scoring(values, np.where(np.isnan(scores), table.forward(values), scores), table)

    def variograms(
        self,
        domains: Sequence[Domain],
        attached_as: str,
        values: Sequence[Floats],
        weights: Floats | None,
    ) -> list[Variogram]:
        """Return each domain's model. One with few samples takes the fit to all `values`.

        With `weights`, the values are standardised, and an automatic fit may be calibrated.
        """
        typed = rows_by_name(self.domain_variograms, "Domain Variograms")
        if unknown := sorted(set(typed) - {each.name for each in domains}):
            raise InputError(
                f"Domain Variograms names '{unknown[0]}', which is not among the simulated "
                f"domains: {', '.join(each.name for each in domains) or 'there are none'}."
            )
        pooled = np.fmax.reduce(values)
        models = []
        for domain, own in zip(domains, values):
            fitted_to = own if np.isfinite(own).sum() >= _ENOUGH_TO_FIT else pooled
            label, text = domain.label("variogram"), typed.get(domain.name, "")
            if not (text or self.variogram.strip()) and self.has_samples and domain.name:
                attached = AttachedModel.of(self.data, attached_as, domain.name)
                text = attached.text if attached else ""
            model = self.variogram_of(attached_as, fitted_to, label, text)
            if weights is not None and not text and self._calibrates(attached_as):
                model = model.with_sill(1.0)
                factor = calibrating_stretch(self.data.points, fitted_to, weights, model)
                if factor != 1:
                    model = stretched(model, factor)
                    self.chose(**{label: format_variogram(model), domain.label("stretch"): factor})
            models.append(model)
        return models

    def _calibrates(self, attached_as: str) -> bool:
        """Whether the model is a plain automatic fit to samples that lie in no holes."""
        stated = self.variogram.strip() or AttachedModel.of(self.data, attached_as)
        return self.calibrate_fit and not (stated or self.followed()) and self.holes() is None

    def assembled(
        self, members: Members, draws: Mapping[str, Callable[[Booleans | None], Floats]]
    ) -> Dataset:
        """Return the target with each domain's grade, drawn for the locations that it holds."""
        grades, mask = np.full(self.target.size, np.nan), self.target.mask(self.mask)
        for name, inside in feedback.stages(list(members.items())):
            if inside is None:
                grades = draws[name](None)
            elif not ranks.total(np.count_nonzero(inside if mask is None else inside & mask)):
                continue
            elif name in draws:
                np.copyto(grades, draws[name](inside), where=inside)
            else:
                feedback.warn(f"Domain '{name}' has no sample of '{self.array}', and stays empty.")
        result = self.target.with_arrays({self.name: grades})
        if not (times := self.input_times("target")):
            return result
        if self.realizations > len(times):
            feedback.note(f"The Target's {len(times)} realizations are used over again.")
        elif self.realizations < len(times):
            feedback.warn(
                f"Only the first {self.realizations} of the Target's {len(times)} realizations are "
                "used. Raise Realizations to use them all."
            )
        if self.target.attached(DOMAIN_NOTE) is not None:  # a second metal, in the first's
            return result
        return result.attach(DOMAIN_NOTE, self.input_step("target"))

    def _domain_array(self) -> str:
        if self.domain_array or not (self.has_samples and self.input_times("target")):
            return self.domain_array
        sampled = [self.sample_domain_array] if self.sample_domain_array else self.data.names
        own = [name for name in self.target.names if self.target.is_categorical(name)]
        shared = [name for name in max(ranks.gather(own), key=len) if name in sampled]
        # A Gossan filter names the array that it has just drawn in its record.
        drawn = [step["parameters"].get("Array") for step in self.target.history]
        array = next((name for name in drawn[::-1] if name in shared and name != self.array), "")
        if array:
            self.chose(domain_array=array)
        return array

    def _sample_domain_array(self) -> str:
        array = self.sample_domain_array or self._domain_array()
        if array not in self.data.names:
            raise InputError(
                f"Samples has no array '{array}' beside '{self.array}'. Choose a Sample Domain "
                f"Array from: {', '.join(self.data.names)}."
            )
        return array


def _limits_in(domain: str, *texts: str) -> tuple[float | None, float | None]:
    try:
        lowest, highest = (float(text) if text else None for text in texts)
    except ValueError:
        raise InputError(
            f"The Domain Tail Limits of '{domain}' must be numbers or blank."
        ) from None
    return lowest, highest
