"""The Reconcile filter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats, Integers
from gossan.algorithms.domains.common.holes import traced_holes
from gossan.algorithms.ensembles.bands import bands
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.reconciliation import (
    INFILL,
    STEP_OUT,
    Outcomes,
    PanelTrial,
    trials_of,
)
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.sample_arrays import known_categories
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import (
    GRADES,
    ROCKS,
    ArrayName,
    Choice,
    Integer,
    Number,
)
from gossan.filters.core.declarations.ports import BAR_CHART, TABLE, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import MOST_REALIZATIONS, Filter
from gossan.filters.core.options.geology import FAULTS, TrialOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.domains.classifier_c import ClassifierC
from gossan.filters.domains.geological_model import GeologicalModel
from gossan.filters.simulation.dss import DSS
from gossan.filters.simulation.sgs import SGS
from gossan.filters.simulation.turning_bands import TurningBands

_SIMULATORS: dict[str, type[Filter]] = {each.title: each for each in (SGS, TurningBands, DSS)}
_GRADE, _ORE, _ROCKS = "Grade", "Ore share", "Rock shares"
_WORTH_COUNTING = 0.02  # of a panel, true or simulated, for a rock's share of it
_OVERCONFIDENT = 0.65


class Reconcile(WithSamples):
    """Show how often P10 to P90 held what withheld holes found, in panels the size of production.

    Part of the holes go through a rock and a grade simulation with default settings, and the
    rest are the truth. Honest bands hold 80% of the panels; with the few panels of one deposit,
    65 to 95% is as good. Put the first two outputs in the Report, beside the tonnes.
    """

    title = "Reconcile"
    array = WithSamples.array.listing(GRADES)
    faults = FAULTS
    outputs = (Output("Held", BAR_CHART), Output("Scores", TABLE), Output("Panels", TABLE))

    rock_array = ArrayName(
        "samples", "The rocks, inside which the grade is simulated.", optional=True, lists=ROCKS
    )
    rock_method = Choice((ClassifierC.title, GeologicalModel.title), "How the rocks are simulated.")
    geology = TrialOptions(when=("rock_method", GeologicalModel.title))
    method = Choice(tuple(_SIMULATORS), "How the grade is simulated.")
    trials = Choice(
        ("Both", INFILL, STEP_OUT),
        "For infill, each third of the holes predicts the others. For a step-out, each quarter "
        "of the area is predicted from the rest.",
    )
    cutoff = Number(0.0, "The grade from which a sample is ore. 0 takes the richest third.")
    realizations = Integer(
        100, "How many make each band.", least=9, most=MOST_REALIZATIONS, advanced=True
    )
    seed = Integer(RealizationOptions.seed.default, RealizationOptions.seed.help, advanced=True)

    def execute(self) -> tuple[Table, Table, Table]:
        """Model each trial's known holes, and measure its panels."""
        samples = self.with_values(self.sample_values())
        if self.rock_array:
            samples = samples.replace(domains=known_categories(self.data, self.rock_array))
        samples = samples.take(
            samples.complete & (samples.domains.known if samples.domains else True)
        )
        holes = traced_holes(samples.points) if samples.holes is None else samples.holes
        cutoff = self.cutoff or float(np.quantile(samples.values, 2 / 3))
        self.chose(cutoff=cutoff)
        kinds = (INFILL, STEP_OUT) if self.trials == "Both" else (self.trials,)
        trials = [
            each for kind in kinds for each in trials_of(samples.points, holes, kind, self.seed)
        ]
        found: dict[tuple[str, str], list[Outcomes]] = {}
        for trial in feedback.stages(trials):
            for quantity, outcomes in self._outcomes(samples, trial, cutoff):
                found.setdefault((trial.kind, quantity), []).append(outcomes)
        results = {key: Outcomes.joined(parts) for key, parts in found.items()}
        feedback.note(
            "For infill, a third of the holes predicted the rest; for a step-out, three quarters "
            f"of the area predicted the fourth. Ore is from {cutoff:.3g}. Honest bands hold 80% of "
            "the panels, and with so few, 65 to 95% is as good. A lower CRPS is better."
        )
        for (kind, quantity), each in results.items():
            if each.held < _OVERCONFIDENT:
                feedback.warn(
                    f"{kind}: P10 to P90 of the {quantity.lower()} held in only {each.held:.0%} of "
                    f"{len(each.truth)} panels. Take this deposit's bands for too narrow there."
                )
        units = {"grade": self.data.unit(self.array)}
        return (
            _held(results, kinds),
            replace(_scores(results), units=units),
            replace(_panels(results), units=units),
        )

    def _outcomes(
        self, samples: Samples, trial: PanelTrial, cutoff: float
    ) -> Iterator[tuple[str, Outcomes]]:
        """Yield each quantity's true and simulated figures in the trial's panels."""

        def outcomes(true: Array, simulated: Array) -> Outcomes:
            return Outcomes(trial.panel_means(true), trial.panel_means(simulated))

        truth = samples.take(trial.withheld)
        grades, rocks = self._simulated(samples.take(trial.known), truth.points)
        yield _GRADE, outcomes(truth.values, grades)
        yield _ORE, outcomes(truth.values >= cutoff, grades >= cutoff)
        for label in range(truth.domains.count) if truth.domains else ():
            each = outcomes(truth.domains.labels == label, rocks == label)  # type: ignore[union-attr]
            counts = np.maximum(each.truth, each.drawn.mean(axis=0)) >= _WORTH_COUNTING
            yield _ROCKS, Outcomes(each.truth[counts], each.drawn[:, counts])

    def _simulated(self, known: Samples, points: Floats) -> tuple[Floats, Integers]:
        """Return the (realizations, points) grades and labels of rocks."""
        arrays = {"grade": known.values, "hole": known.holes, "rock": known.domains}
        source = point_cloud(
            known.points, {name: each for name, each in arrays.items() if each is not None}
        )
        settings: dict[str, Any] = {
            "samples": source,
            "realizations": self.realizations,
            "seed": self.seed,
        }
        target: Any = point_cloud(points)
        if rocks := known.domains:
            target = target.with_arrays(
                {"rock": rocks.relabelled(np.full(len(points), rocks.labels[0]))}
            )
            if np.ptp(rocks.labels) and self.rock_method == GeologicalModel.title:
                target = GeologicalModel(
                    target=target, array="rock", **settings, **self.geology.settings()
                )
            elif np.ptp(rocks.labels):
                target = ClassifierC(target=target, array="rock", **settings)
        model = _SIMULATORS[self.method](
            target=target, array="grade", domain_array="rock" if rocks else "", **settings
        )
        grades, labels = np.zeros((2, self.realizations, len(points)))
        with ranks.alone():
            for step in feedback.stages(range(self.realizations)):
                drawn = Dataset.of(model.output(realization=step))
                grades[step] = drawn.numbers("grade")
                labels[step] = drawn.categories("rock").labels if rocks else 0
        return grades, labels


Results = dict[tuple[str, str], Outcomes]


def _held(results: Results, kinds: Sequence[str]) -> Table:
    quantities = list(dict.fromkeys(quantity for _, quantity in results))
    held = {kind: [100 * results[kind, each].held for each in quantities] for kind in kinds}
    held["Honest"] = [80.0] * len(quantities)
    chart = Chart("quantity", tuple(held), title="Panels held by P10 to P90", y_title="% of panels")
    return Table({"quantity": quantities, **held}, chart)


def _scores(results: Results) -> Table:
    kinds, quantities = zip(*results)
    return Table(
        {
            "trial": kinds,
            "quantity": quantities,
            "panels": [len(each.truth) for each in results.values()],
            "held_percent": [100 * each.held for each in results.values()],
            "beyond_all_percent": [100 * each.beyond for each in results.values()],
            "crps": [each.crps for each in results.values()],
        }
    )


def _panels(results: Results) -> Table:
    counts, every = (
        [len(each.truth) for each in results.values()],
        Outcomes.joined(list(results.values())),
    )
    kinds, quantities = (np.repeat(each, counts) for each in zip(*results))
    return Table(
        {"trial": kinds, "quantity": quantities, "truth": every.truth, **bands(every.drawn)}
    )
