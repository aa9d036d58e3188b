"""The settings for simulating a grade inside domains, which may be realizations too."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Callable

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit
from gossan.algorithms.memory import Footprint
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.direct_simulation import DirectGrades
from gossan.algorithms.workflows.gaussian_simulation import GaussianGrades
from gossan.algorithms.workflows.nesting import (
    EVERYWHERE,
    Domain,
    Members,
    members_of,
    split_into_domains,
)
from gossan.algorithms.workflows.variogram_sources import Variograms
from gossan.filters.core.attachments.note_names import DOMAIN_NOTE
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import domain_labels
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Flag, Integer, TextList
from gossan.filters.core.declarations.typed_lists import rows_by_name
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.realizations import SimulationOptions

_DOMAINS = Limit("domains", 200, "Choose an array of rock types as the Domain Array.")


class NestingOptions(Options[FromSamples]):
    """The target's domains, each with its own samples and variogram."""

    simulation = SimulationOptions()
    conditioning = ConditioningOptions()
    domain_array = ArrayName(
        "target",
        "The target's domains, each simulated from its own samples. None uses no domains, "
        "unless the target holds realizations of a category that the samples have too.",
        optional=True,
        group="Domains",
        lists=ROCKS,
    )
    sample_domain_array = ArrayName(
        "samples",
        "The samples' domains. None uses the array named like the Domain Array.",
        optional=True,
        group="Domains",
        advanced=True,
        lists=ROCKS,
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
    regional_uncertainty = Flag(
        False,
        "Whether each realization also draws its own mean and long scale where the variogram is "
        "typed or attached, which then gives the shape of the rest. It always does with a fit "
        "or a twin.",
    )
    calibrate_fit = Flag(
        True,
        "Whether a fit is by likelihood, which matches the errors of kriging. If not, it is that "
        "of Variogram Model, and is used as if it were typed.",
        group="Samples",
        advanced=True,
    )

    def steps(self) -> int:
        """Return how many realizations go with each of the target's."""
        return max(self.realizations_per_domain, 1) if self._outer_count else 1

    def input_step(self, attribute: str, usual: int) -> int:
        """Return the target's realization for this step; they start again when they run out."""
        return usual // self.steps() % (self._outer_count or 1) if attribute == "target" else usual

    def footprint(self, usual: Footprint) -> Footprint:
        """Return the footprint. Fixed domains each have a path, and may leave cells out."""
        return (
            Footprint(usual.per_cell + 8) if self.domain_array and not self._outer_count else usual
        )

    def domains(self, members: Members, weighted: bool = True) -> list[Domain]:
        """Return those of the domains that can be simulated, each with its samples."""
        filter, target = self.filter, self.simulation.locations()
        samples, labels = Samples.none(), None
        if filter.samples:
            samples = filter.with_values(filter.sample_values())
            samples = self.conditioning.weighted(samples) if weighted else samples
        if filter.samples and EVERYWHERE not in members:
            array = self._sample_array()
            labels = domain_labels(filter.data, array, filter.target, self._array())
            samples = samples.replace(domains=filter.data.categories(array))
        return split_into_domains(samples, target, members, labels, move=bool(self._outer_count))

    def variograms(
        self,
        domains: Sequence[Domain],
        array: str,
        field: AnisotropyField | None,
    ) -> Variograms:
        """Return the domains' models of an array."""
        typed = rows_by_name(self.domain_variograms, "Domain Variograms")
        if unknown := sorted(set(typed) - {each.name for each in domains}):
            raise InputError(
                f"Domain Variograms names '{unknown[0]}', which is not among the simulated "
                f"domains: {', '.join(each.name for each in domains) or 'there are none'}."
            )
        models = self.conditioning.variograms(array, field, typed, self.calibrate_fit)
        return replace(models, add_regional=self.regional_uncertainty)

    def realization(
        self,
        plan: Callable[[Members], GaussianGrades | DirectGrades],
        arrays: Sequence[str] = (),
        **more: Any,
    ) -> Dataset:
        """Return the target with this step's grade, drawn with `more` from a plan that is kept.

        The plan depends on the target's named `arrays`.
        """
        members, run = self._members(), self.simulation
        grades = run.planned(lambda: plan(members), arrays, *members)
        members = self._present(members)
        for name in (each for each in members if each not in grades.variograms):
            feedback.warn(
                f"Domain '{name}' has no sample of '{self.filter.array}', and stays empty."
            )
        drawn = grades.draw(self.filter.step, run.draws.seed, members, run.purpose, **more)
        models = {name: format_variogram(each) for name, each in grades.variograms.items()}
        note = Simulated(models, grades.of_scores, self._array())
        return self._numbered(note.added(self.filter.target, {run.name: drawn}))

    @property
    def _outer_count(self) -> int:
        return len(self.filter.input_times("target"))

    def _members(self) -> Members:
        """Return which locations each domain holds now, for the domains of all ranks."""
        if not (array := self._array()):
            return members_of(None)
        domains = self.filter.target.categories(array)
        names = sorted({name for names in ranks.gather(domains.names) for name in names})
        if not names:
            raise InputError(f"'{array}' of Target has no domain at any location.")
        _DOMAINS.check(len(names))
        return members_of(domains, names)

    def _present(self, members: Members) -> Members:
        """Return the domains that hold a location inside the mask, on any rank."""
        mask = self.filter.target.mask(self.filter.mask)
        return {
            name: inside
            for name, inside in members.items()
            if inside is None
            or any(ranks.gather((inside if mask is None else inside & mask).any()))
        }

    def _numbered(self, result: Dataset) -> Dataset:
        """Say which of the target's realizations a result lies in."""
        if not (outer := self._outer_count):
            return result
        if (wanted := self.simulation.draws.realizations) > outer:
            feedback.note(f"The Target's {outer} realizations are used over again.")
        elif wanted < outer:
            feedback.warn(
                f"Only the first {wanted} of the Target's {outer} realizations are used. Raise "
                "Realizations to use them all."
            )
        if result.attached(DOMAIN_NOTE) is not None:  # a second metal, in the first's
            return result
        return result.attach(DOMAIN_NOTE, self.filter.input_step("target"))

    def _array(self) -> str:
        """Return the Domain Array, or else the last categories simulated, or simulated inside."""
        filter = self.filter
        if self.domain_array or not (filter.samples and self._outer_count):
            return self.domain_array
        sampled = [self.sample_domain_array] if self.sample_domain_array else filter.data.names
        candidates = [
            name
            for array, note in Simulated.all_of(filter.target).items()
            for name in (array, note.domain_array)
            if name in sampled and name in filter.target.names and name != filter.array
        ]
        array = max(
            ranks.gather(
                next((each for each in candidates if filter.target.is_categorical(each)), "")
            )
        )
        if array:
            feedback.chose(domain_array=array)
        return array

    def _sample_array(self) -> str:
        array, names = self.sample_domain_array or self._array(), self.filter.data.names
        if array not in names:
            raise InputError(
                f"Samples has no array '{array}' beside '{self.filter.array}'. Choose a Sample "
                f"Domain Array from: {', '.join(names)}."
            )
        return array
