"""The Cross Validation filter."""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np

from gossan.algorithms.arrays import Integers
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.kriging.estimators import Estimator, InverseDistance
from gossan.algorithms.kriging.validation import Validation, cross_validate
from gossan.algorithms.samples import Samples
from gossan.algorithms.units import titled
from gossan.algorithms.workflows.estimation import TYPES, Estimators, domain_estimators
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.intervals import warn_of_long_intervals
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import GRADES, ArrayName, Choice, Number
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Output
from gossan.filters.core.options.boundaries import count_unestimated
from gossan.filters.core.options.kriging import WITH_SECONDARY, GradeKrigingOptions
from gossan.filters.core.options.variograms import VariogramOptions
from gossan.filters.data.describing import columns_of

_INVERSE, _NEAREST = "Inverse Distance", "Nearest Neighbor"


class CrossValidation(WithSamples):
    """Estimate each sample without itself or its hole, and compare with its true value.

    Adds `<Array>_estimate` and `_error` (estimate minus truth) to the samples, and for kriging
    `_variance` and `_standardized_error`. The variogram and any anisotropy field come from all
    samples, which flatters the result a little.
    """

    title = "Cross Validation"
    array = WithSamples.array.listing(GRADES)
    outputs = (
        Output("Samples", "samples"),
        Output("Scatter", LINE_CHART),
        Output("Scores", TABLE),
    )

    grades = GradeKrigingOptions()
    type = Choice((*TYPES, _INVERSE, _NEAREST), "The type of kriging, or another estimator.")
    variogram = VariogramOptions.variogram.only_when("type", *TYPES)
    secondary_array = ArrayName("samples", "The secondary variable.", when=WITH_SECONDARY)
    power = Number(2.0, "The power of the distance.", least=0, when=("type", _INVERSE))
    withhold = Choice(
        ("Automatic", "Hole", "Sample"),
        "What is withheld with a sample. Its neighbours down the hole make an estimator look far "
        "better than it will be between holes, so Automatic withholds holes if there are several.",
    )
    buffer = Number(0.0, "Also withhold all samples closer than this.", least=0, unit="length")

    @property
    def data(self) -> Dataset:
        """The samples as they were given, since each gets an estimate."""
        return self.given

    def execute(self) -> tuple[Dataset, Table, Table]:
        """Estimate every sample."""
        data = self.data
        warn_of_long_intervals(data, self.array, are_rocks=False)
        secondary = data.numbers(self.secondary_array) if self.type in WITH_SECONDARY else None
        samples = self.grades.samples(secondary)
        if not samples.complete.any():
            raise InputError(f"No sample has both '{self.array}' and '{self.secondary_array}'.")
        boundaries, groups = self.grades.kriging.domains, self._groups(samples)
        samples = boundaries.assigned(samples)
        plan: Estimators = self.grades.plan(samples) if self.type in TYPES else self._by_distance
        named = samples.domains
        domains = boundaries.between(named.labels) if named else None
        wanted = np.unique(named.labels).tolist() if named else ()
        estimator = domain_estimators(plan, samples, wanted) if named else plan(samples, "")
        found = cross_validate(
            estimator, samples, groups=groups, buffer=self.buffer, domains=domains
        )
        count_unestimated(found.estimates, Target(samples.points, samples.complete), split=False)
        arrays = {"error": found.errors, "estimate": found.estimates}
        if self.type in TYPES:
            arrays.update(variance=found.variance, standardized_error=found.standardized_errors)
        return (
            data.with_arrays({f"{self.array}_{name}": each for name, each in arrays.items()}),
            self._scatter(found),
            replace(_scores(found, named), units={"error": data.unit(self.array)}),
        )

    def _by_distance(self, samples: Samples, domain: str) -> Estimator:
        around = self.grades.kriging.neighborhood.by_distance(domain)
        if self.type == _INVERSE:
            return InverseDistance(around, self.power)
        single = replace(around.search, max_neighbors=1, min_neighbors=1)
        return InverseDistance(replace(around, search=single, later_passes=()))

    def _groups(self, samples: Samples) -> Integers | None:
        several = samples.holes is not None and bool(np.ptp(samples.holes[samples.complete]))
        if self.withhold == "Hole" and not several:
            raise InputError("Withholding holes needs two or more. Choose a Hole Array.")
        by_hole = several and self.withhold != "Sample"
        self.chose(withhold="Hole" if by_hole else "Sample")
        return samples.holes if by_hole else None

    def _scatter(self, found: Validation) -> Table:
        order = np.argsort(found.estimates, kind="stable")[: found.scores().count]
        estimates, actual, scores = found.estimates[order], found.actual[order], found.scores()
        line = actual.mean() + scores.slope * (estimates - estimates.mean())
        unit = self.data.unit(self.array)
        chart = Chart(
            "estimate",
            series=("unbiased", "regression"),
            markers=("actual",),
            title=f"Cross-validation: RMSE {scores.rmse:.3g}, slope {scores.slope:.2f}",
            x_title=titled(f"Estimated {self.array}", unit),
            y_title=titled(f"Actual {self.array}", unit),
        )
        lines = {"unbiased": estimates, "regression": line}
        return Table(
            {"estimate": estimates, "actual": actual, **lines}, chart, units={"value": unit}
        )


def _scores(found: Validation, domains: Categories | None) -> Table:
    names, rows = ["All"], [asdict(found.scores())]
    if domains:
        names += domains.names
        rows += [asdict(found.scores(domains.labels == label)) for label in range(domains.count)]
    return Table({"domain": names, **columns_of(rows)})
