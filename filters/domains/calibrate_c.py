"""The Calibrate C filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.domains.common.distances import Band
from gossan.algorithms.domains.fixed_band.jackknife import Jackknife
from gossan.algorithms.rounding import round_number
from gossan.algorithms.units import titled
from gossan.filters.core.attachments.distances import CalibratedC
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, Flag, Integer, Number
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Output
from gossan.filters.core.options.distances import DistanceOptions, HierarchyOptions

_STEPS = 100
_WIDEST = 10.0  # hole spacings


class CalibrateC(WithSamples):
    """Choose C and beta for each split of Classifier C's Fixed C, by withholding whole holes.

    An error is a withheld sample that lies beyond the band on the wrong side, so that no
    realization gives it its true rock. The samples come out on the third port with the hierarchy,
    C, beta and anisotropy attached, for Classifier C to use.
    """

    title = "Calibrate C"
    array = WithSamples.array.listing(ROCKS)
    outputs = (
        Output("Error Against C", LINE_CHART),
        Output("Chosen", TABLE),
        Output("Samples", "samples"),
    )
    are_rocks = True

    distances = DistanceOptions()
    order = HierarchyOptions()
    tolerance = Number(2.5, "The share of errors to accept.", least=0, most=100, unit="percent")
    fit_beta = Flag(
        True, "Choose beta so that the withheld holes get as much of a rock as they hold."
    )
    folds = Integer(5, "Holes are dealt in turn into this many folds.", least=2, advanced=True)
    largest_c = Number(
        0.0,
        "The largest C to try. 0 takes about ten times the spacing of the holes.",
        least=0,
        unit="length",
        advanced=True,
    )

    def execute(self) -> tuple[Table, Table, Dataset]:
        """Krige each fold once; that serves every C."""
        samples = self.distances.rocks.samples()
        selection = self.distances.selection(samples)
        with feedback.stage(0.0, 0.3):
            splits = self.order.splits(samples, selection)
            interpolation = self.distances.interpolation(samples, selection)
        largest = self.largest_c or round_number(_WIDEST * interpolation.metric.spacing(samples))
        trial_cs, tolerance = np.linspace(0.0, largest, _STEPS + 1), self.tolerance / 100
        curves, rows = {}, []
        with feedback.stage(0.3, 1.0):
            for split in feedback.stages(splits):
                name = " + ".join(samples.rocks.names[label] for label in split.inside)
                tried = Jackknife.of(samples, split, interpolation, self.folds)
                band = tried.calibrated(trial_cs, tolerance, self.fit_beta)
                curves[f"error_{name}"] = [100 * tried.error(Band(c, band.beta)) for c in trial_cs]
                rows.append(
                    {
                        "rocks": name,
                        "split": split.describe(samples.rocks),
                        "C": band.c,
                        "beta": band.beta,
                        "error": 100 * tried.error(band),
                        "bias": 100 * tried.bias(band),
                        "bias_without_beta": 100 * tried.bias(Band(band.c)),
                        "samples": len(tried.inside),
                    }
                )
        chosen = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        if missed := chosen["rocks"][chosen["error"] > self.tolerance + 1e-9].tolist():
            feedback.warn(
                f"No C keeps the errors of {', '.join(missed)} within {self.tolerance:g}%, so C is "
                "where they level off. Classifier C's Calibrated method has no such floor."
            )
        self.chose(c=chosen["C"].tolist(), beta=chosen["beta"].tolist(), largest_c=largest)
        hierarchy = [str(row[name]) for row in rows for name in ("rocks", "C", "beta")]
        shape = interpolation.metric.ellipsoid
        note = CalibratedC(hierarchy, shape.ranges, shape.angles, samples.count)
        x_title, units = titled("C", self.coordinate_unit), {"C": self.coordinate_unit}
        chart = Chart("C", list(curves), (), "Errors at withheld holes", x_title, "%")
        return (
            Table({"C": trial_cs, **curves}, chart, units=units),
            Table(chosen, units=units),
            note.attached_to(self.samples, self.array),
        )
