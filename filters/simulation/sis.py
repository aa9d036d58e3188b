"""The SIS filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target, nearest_locations
from gossan.algorithms.memory import Footprint
from gossan.algorithms.preparation.coding import indicators
from gossan.algorithms.samples import Samples
from gossan.algorithms.simulation.sequential import NODES
from gossan.algorithms.simulation.sis import (
    CATEGORIES,
    INDICATORS,
    Proportions,
    SequentialIndicator,
)
from gossan.algorithms.workflows.declustering import declustered_weights
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.attachments.variograms import indicator_models
from gossan.filters.core.bases.samples import OPTIONAL_SAMPLES, WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.sample_arrays import known_categories
from gossan.filters.core.declarations.parameters import ROCKS, Flag, Number, TextList
from gossan.filters.core.declarations.typed_lists import rows_by_name
from gossan.filters.core.options.conditioning import ConditioningOptions
from gossan.filters.core.options.paths import PathOptions
from gossan.filters.core.options.realizations import SimulationOptions

_WITHOUT_SAMPLES = {"A": "1", "B": "1"}


class SIS(FromSamples):
    """Simulate categories, such as rock types, by sequential indicator simulation.

    Each time step is one realization of `<Array>`.
    """

    title = "SIS"
    array = FromSamples.array.listing(ROCKS)
    footprint = Footprint(3, 48, active=NODES)
    samples = OPTIONAL_SAMPLES
    target = WHOLE_TARGET

    simulation = SimulationOptions()
    paths = PathOptions()
    conditioning = ConditioningOptions()
    proportions = TextList(
        (),
        "Each category's share: a number, or the name of an array of the target that holds its "
        "local share. Empty takes the declustered shares of the samples. Without samples, this "
        "table also names the categories.",
        columns=("Category", "Proportion"),
        group="Categories",
    )
    proportion_correction = Number(
        1.0,
        "How strongly probabilities are shifted to keep the proportions; 1 is Soares's method. "
        "It narrows the spread of volumes between realizations, and 0 leaves that free.",
        least=0,
        most=10,
        group="Categories",
    )
    fit_each_category = Flag(
        False,
        "Whether an automatic fit gives each category its own model. One model for all needs "
        "one solve in place of several.",
        group="Categories",
        advanced=True,
    )
    category_variograms = TextList(
        (),
        "Models for single categories. The others use the Variogram.",
        columns=("Category", "Variogram"),
        group="Categories",
        advanced=True,
    )

    def execute(self) -> Dataset:
        """Draw one realization."""
        local = [text for text in self._typed_proportions().values() if text in self.target.names]
        run = self.simulation
        categories, simulation, note = run.planned(self._plan, local)
        labels = simulation.draw(self.step, run.draws.seed, run.purpose)
        return note.added(self.target, {run.name: categories.relabelled(labels)})

    def _plan(self) -> tuple[Categories, SequentialIndicator, Simulated]:
        categories, target = self._categories(), self.simulation.locations()
        CATEGORIES.check(categories.count)
        INDICATORS.check(categories.count * target.active_count)
        coded = self.with_values(indicators(categories)) if self.samples else Samples.none()
        proportions = self._proportions(categories, coded, target)
        samples, models = self.conditioning.honored(coded, target), self._models(categories, coded)
        if len(proportions) > 1:
            at_samples = proportions[nearest_locations(target, samples.points)]
            priors, goal = Proportions.of(proportions, at_samples), None
        else:
            priors = Proportions.of(proportions)
            goal = proportions if self._typed_proportions() else None
        commonest = int(priors.at_target.sum(axis=0).argmax())
        simulation = SequentialIndicator(
            samples,
            target,
            models,
            priors,
            self.paths.sequencing(models[commonest % len(models)]),
            self.paths.resources(),
            correction=self.proportion_correction,
            goal=goal,
        )
        self.chose(proportions=dict(zip(categories.names, simulation.goal.round(5).tolist())))
        note = Simulated({"": format_variogram(models[0])} if len(models) == 1 else {})
        return categories, simulation, note

    def _typed_proportions(self) -> dict[str, str]:
        typed = rows_by_name(self.proportions, "Proportions")
        return typed if typed or self.samples else _WITHOUT_SAMPLES

    def _categories(self) -> Categories:
        if not self.samples:
            names = list(self._typed_proportions())
            numbered = all(name.isdecimal() for name in names)
            return Categories.of([int(name) for name in names] if numbered else names)
        return known_categories(self.data, self.array)

    def _proportions(self, categories: Categories, coded: Samples, target: Target) -> Floats:
        """Return one row of shares, or a row for each location."""
        if not (typed := self._typed_proportions()):
            known = categories.known
            weights = declustered_weights(self.conditioning.weighted(coded))
            return np.atleast_2d(weights[known] @ coded.values[known])
        columns: dict[int, Floats | float] = {}
        for name, text in typed.items():
            columns[categories.label_of(name)] = self._share(name, text, target)
        if absent := set(categories.labels[categories.known].tolist()) - set(columns):
            raise InputError(f"Proportions lacks a row for '{categories.names[min(absent)]}'.")
        shares = [columns.get(label, 0.0) for label in range(categories.count)]
        return np.column_stack(np.broadcast_arrays(*shares))

    def _share(self, name: str, text: str, target: Target) -> Floats | float:
        if text in self.target.names:
            shares = self.target.numbers(text)[target.active]
            if gaps := np.count_nonzero(~(shares >= 0)):
                raise InputError(
                    f"'{text}' of Target is missing or negative at {gaps:,} locations. Mask them."
                )
            return target.scatter(shares, 1.0)
        try:
            return float(text)
        except ValueError:
            raise InputError(
                f"The proportion of '{name}' must be a number or an array of the Target, not "
                f"'{text}'. The Target has: {', '.join(self.target.names) or 'none'}."
            ) from None

    def _models(self, categories: Categories, coded: Samples) -> list[Variogram]:
        rows = rows_by_name(self.category_variograms, "Category Variograms")
        is_open = self.samples and not self.conditioning.models.typed()
        texts = indicator_models(self.data, self.array, categories) if is_open else {}
        texts.update({categories.label_of(name): text for name, text in rows.items()})
        typed = {categories.names[label]: text for label, text in texts.items()}
        field = self.paths.field.followed()
        if not (typed or self.fit_each_category):
            return [self.conditioning.variograms(self.array, field).of(coded)]
        models = []
        for label, name in enumerate(categories.names):
            array, samples = self.array, coded
            if self.fit_each_category and self.samples and (categories.labels == label).any():
                array, samples = f"{array}_{name}", coded.replace(values=coded.values[:, label])
            models.append(
                self.conditioning.variograms(array, field, typed, False).of(samples, name)
            )
        return models
