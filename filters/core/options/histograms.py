"""The settings that give a simulated grade its histogram."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.errors import InputError
from gossan.algorithms.simulation.grades import Scoring
from gossan.algorithms.workflows.nesting import EVERYWHERE, Domain, Members, normal_scorings
from gossan.algorithms.workflows.variogram_sources import Variograms
from gossan.filters.core.attachments.prepared import AttachedScores, score_name
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Flag, Number, Numbers, Text, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.nesting import NestingOptions


class HistogramOptions(Options[FromSamples]):
    """The tails of each domain's histogram."""

    conditioning = ConditioningOptions()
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

    def scorings(self, domains: Sequence[Domain]) -> list[Scoring]:
        """Return each domain's declustered normal scores: those of Normal Scores, if they fit."""
        (low, high), attached = (
            self.tail_limits,
            AttachedScores.of(self.filter.data, self.filter.array),
        )
        limits = (low, high) if low or high else attached.limits if attached else (None, None)
        if attached and (scoring := self._attached_scoring(attached, domains[0])):
            return [scoring]
        typed = rows_of(self.domain_tail_limits, 3)
        own = {name: _limits_in(name, *texts) for name, *texts in typed}
        if unknown := own.keys() - {each.name for each in domains}:
            raise InputError(f"Domain Tail Limits names '{min(unknown)}', which is not simulated.")
        return normal_scorings(domains, limits, own)

    def _attached_scoring(self, attached: AttachedScores, domain: Domain) -> Scoring | None:
        """Return the scores of Normal Scores, or say why they must be made again."""
        data, name = self.filter.data, score_name(self.filter.array)
        values, weights = domain.samples.values, domain.samples.weights
        if domain.name != EVERYWHERE or any(self.tail_limits) or name not in data.names:
            feedback.note(
                f"'{name}' was not used: each domain, or the Tail Limits, need their own."
            )
            return None
        if attached.weight_array in data.names and not self.conditioning.weight_array:
            weights = np.nan_to_num(data.numbers(attached.weight_array))
        if not attached.describes(values, weights):
            feedback.warn(
                f"The scores in '{name}' are not those of these samples with their declustering "
                "weights, and were made again. Put Normal Scores after any Threshold and after "
                "Decluster, or untick Decluster here."
            )
            return None
        feedback.note(f"The scores in '{name}' were used.")
        scores, table = np.where(np.isnan(values), np.nan, data.numbers(name)), attached.table
        return Scoring(values, np.where(np.isnan(scores), table.forward(values), scores), table)


class ScoreOptions(Options[FromSamples]):
    """The Gaussian values that a simulation works on: normal scores, or the samples as they are."""

    histograms = HistogramOptions()
    nesting = NestingOptions()
    variogram = Text(
        "",
        "The model of the normal scores, such as 0.1 nugget + 0.9 spherical(300, 200, 100; 90, "
        "0, 0), with practical ranges and then azimuth, dip and rake; it is scaled to a sill of "
        "1. Empty uses the model attached for the scores, or the twin of that attached for the "
        "grade, or else fits one by likelihood.",
    )
    normal_scores = Flag(
        True,
        "Whether to transform the samples. If not, or without samples, the values are Gaussian, "
        "with the Mean and the variogram's own sill.",
        group="Samples",
        advanced=True,
    )
    mean = Number(
        0.0,
        "The mean, if there are no samples or Normal Scores is off.",
        group="Samples",
        advanced=True,
    )

    @property
    def transforms(self) -> bool:
        """Whether there are samples to take to normal scores."""
        return bool(self.filter.samples) and self.normal_scores

    def prepared(
        self, members: Members, field: AnisotropyField | None = None
    ) -> tuple[list[Domain], list[Scoring], Variograms]:
        """Return the domains, their samples' scores, and where the models of those come from."""
        domains, array = self.nesting.domains(members, weighted=self.transforms), self.filter.array
        if self.transforms:
            scorings, array = self.histograms.scorings(domains), score_name(array)
        else:
            scorings = [Scoring.about(self.mean, each.samples.values) for each in domains]
        return domains, scorings, self.nesting.variograms(domains, array, field)


def _limits_in(domain: str, *texts: str) -> tuple[float | None, float | None]:
    try:
        lowest, highest = (float(text) if text else None for text in texts)
    except ValueError:
        raise InputError(
            f"The Domain Tail Limits of '{domain}' must be numbers or blank."
        ) from None
    return lowest, highest
