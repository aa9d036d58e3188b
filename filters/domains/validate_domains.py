"""The Validate Domains filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import MISSING, Column
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.common.validation import (
    BINS,
    Forecasts,
    frequencies,
    indicator_kriging,
    nearest_neighbor,
)
from gossan.algorithms.domains.fixed_band.fixed_c import FixedC
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, Choice, Integer
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import MOST_REALIZATIONS, Filter
from gossan.filters.core.options.classifier import ClassifierOptions
from gossan.filters.core.options.distances import HierarchyOptions
from gossan.filters.core.options.geology import FAULTS, TrialOptions
from gossan.filters.core.options.local_field import FieldOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.core.options.rocks import RockOptions
from gossan.filters.domains.distance_simulation import DistanceSimulation
from gossan.filters.domains.geological_model import GeologicalModel
from gossan.filters.simulation.sis import SIS

_SCORES = ("accuracy", "brier", "surprise", "calibration")
_CLASSIFIER = ("method", *ClassifierOptions.method.choices)
_OTHER_METHODS: dict[str, type[Filter]] = {
    each.title: each for each in (SIS, DistanceSimulation, GeologicalModel)
}


class ValidateDomains(WithSamples):
    """Score a method's rock probabilities at withheld holes, beside two plain methods.

    Each fold of whole holes is simulated from the others, and whatever the method learns it
    learns without that fold. The scores are the share of right guesses, the Brier score, the
    share of samples whose true rock got under 1%, and the calibration error; for the last three,
    lower is better. The samples get `<Array>_p_true`, `<Array>_p_<name>` and `fold`.
    """

    title = "Validate Domains"
    array = WithSamples.array.listing(ROCKS)
    faults = FAULTS
    outputs = (
        Output("Scores", TABLE),
        Output("Reliability", LINE_CHART),
        Output("Samples", "samples"),
    )
    are_rocks = True

    classifier = ClassifierOptions()
    method = Choice(
        (*ClassifierOptions.method.choices, *_OTHER_METHODS),
        "One of the two methods of Classifier C; Geological Model, with any Events and Faults "
        "given here; or another filter with its default settings.",
    )
    ranges = RockOptions.ranges.only_when(*_CLASSIFIER)
    angles = RockOptions.angles.only_when(*_CLASSIFIER)
    hierarchy = HierarchyOptions.hierarchy.only_when(*_CLASSIFIER)
    field_range = ClassifierOptions.field_range.only_when(*_CLASSIFIER)
    local_anisotropy = FieldOptions.local_anisotropy.only_when(*_CLASSIFIER)
    geology = TrialOptions(when=("method", GeologicalModel.title))
    folds = Integer(5, "Holes, in sorted order, are dealt in turn into this many folds.", least=2)
    realizations = Integer(
        200, "How many give the probabilities.", least=1, most=MOST_REALIZATIONS, advanced=True
    )
    seed = Integer(RealizationOptions.seed.default, RealizationOptions.seed.help, advanced=True)

    def execute(self) -> tuple[Table, Table, Dataset]:
        """Withhold each fold in turn."""
        samples = self.classifier.rocks.samples()
        if self.classifier.rocks.calibration and self.method in ClassifierOptions.method.choices:
            feedback.warn(
                "Calibrate C upstream has seen the withheld holes, and its choices are used, so "
                "the scores may flatter. Connect the samples from before it for a fair test."
            )
        simulate = self._by_filter if self.method in _OTHER_METHODS else self._by_classifier
        methods = (
            (self.method, simulate, (0.0, 0.8)),
            ("Indicator Kriging", indicator_kriging, (0.8, 0.98)),
            ("Nearest Neighbor", nearest_neighbor, (0.98, 1.0)),
        )
        results = {}
        for name, predict, share in methods:
            with feedback.stage(*share):
                results[name] = Forecasts.withholding(samples, self.folds, predict)
        feedback.note("Each fold made its own choices; those on record are the last fold's.")
        scores = {
            name: np.array([getattr(each, name) for each in results.values()]) for name in _SCORES
        }
        counts = np.full(len(results), len(samples.points))
        return (
            Table({"method": np.array(list(results)), **scores, "samples": counts}),
            _reliability(results),
            self._annotated(samples, results[self.method]),
        )

    def _by_filter(self, kept: RockSamples, points: Floats) -> Floats:
        settings = self.geology.settings() if self.method == GeologicalModel.title else {}
        with ranks.alone():
            simulation = _OTHER_METHODS[self.method](
                samples=point_cloud(kept.points, {"rock": kept.rocks, "hole": kept.holes}),
                target=point_cloud(points),
                array="rock",
                realizations=self.realizations,
                seed=self.seed,
                **settings,
            )
            steps = feedback.stages(range(self.realizations))
            outputs = (Dataset.of(simulation.output(realization=step)) for step in steps)
            return frequencies(
                (each.categories("rock").labels for each in outputs), kept.rocks.count
            )

    def _by_classifier(self, kept: RockSamples, points: Floats) -> Floats:
        with feedback.stage(0.0, 0.7):
            method = self.classifier.set_up(kept)
            if isinstance(method, FixedC):  # distances from upstream have seen the withheld holes
                method = replace(method, given=None)
        with feedback.stage(0.7, 0.8):
            boundaries = method.boundaries(Region.of(points))
        with feedback.stage(0.8, 1.0):
            steps = feedback.stages(range(self.realizations))
            drawn = (boundaries.draw(self.seed, step).labels for step in steps)
            return frequencies(drawn, kept.rocks.count)

    def _annotated(self, samples: RockSamples, forecasts: Forecasts) -> Dataset:
        def at_all_samples(values: Floats, fill: float = np.nan) -> Column:
            column = np.full(self.data.size, fill, values.dtype)
            column[samples.rows] = values
            return column

        chances = {"true": forecasts.of_truth}
        chances.update(zip(samples.rocks.names, forecasts.chances.T))
        arrays = {f"{self.array}_p_{name}": at_all_samples(each) for name, each in chances.items()}
        folds = at_all_samples(samples.folds(self.folds), MISSING)
        return self.data.with_arrays({**arrays, "fold": folds})


def _reliability(results: dict[str, Forecasts]) -> Table:
    """Return a row for each bin that any method fills, so that its own mean is on the x axis."""
    rows = [(0.0, "", np.nan, 0), (1.0, "", np.nan, 0)]
    for name, forecasts in results.items():
        counts, promised, delivered = forecasts.reliability()
        rows += [
            (promised[at], name, delivered[at], counts[at]) for at in range(BINS) if counts[at]
        ]
    probability, method, observed, counts = map(np.array, zip(*sorted(rows)))
    markers = {name: np.where(method == name, observed, np.nan) for name in results}
    chart = Chart(
        "probability",
        ["ideal"],
        list(markers),
        title="Reliability at withheld holes",
        x_title="Probability given to the likeliest rock",
        y_title="Share that was that rock",
    )
    return Table(
        {"probability": probability, "ideal": probability, **markers, "samples": counts}, chart
    )
