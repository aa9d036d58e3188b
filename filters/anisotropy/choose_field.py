"""The Choose Field filter."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.gradient import suggested_window
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.kriging.validation import Scores
from gossan.algorithms.memory import Footprint
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows import field_selection as choice
from gossan.algorithms.workflows.field_averaging import interpolate
from gossan.algorithms.workflows.field_selection import (
    Candidate,
    FieldParameters,
    FieldSelection,
    deal_folds,
)
from gossan.algorithms.workflows.reference_image import Reference, reference_grid
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.attachments.variograms import attach_variogram, variogram_values
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import (
    ArrayName,
    Choice,
    Flag,
    Integer,
    NumberList,
    Text,
)
from gossan.filters.core.declarations.ports import TABLE, Output
from gossan.filters.core.options.ellipsoids import PASSES
from gossan.filters.core.options.search import SearchOptions

_SCORES = {"RMSE": "rmse", "MAE": "mae", "Median Absolute Error": "median_absolute_error"}
_WINDOW_FACTORS = (0.5, 1.0, 2.0)


class ChooseField(FromSamples):
    """Rank gradient fields and estimators by cross-validation, and keep the best field.

    Each fold of holes is estimated with fields built without it. The first output is the target
    with the best field, rebuilt from all samples, for Kriging to follow. The second ranks every
    candidate beside kriging with a global variogram. The third is the samples with the winner's
    variogram attached.
    """

    title = "Choose Field"
    footprint = Footprint(200)
    outputs = (Output("Field", "target"), Output("Ranking", TABLE), Output("Samples", "samples"))

    search = SearchOptions()
    field_array = ArrayName(
        "samples",
        "The array whose gradients give the field, such as the rock type. None uses Array.",
        optional=True,
    )
    windows = NumberList(
        (),
        "The windows to try, as in Gradient Anisotropy. Empty tries the automatic one, its half "
        "and its double.",
        above=0,
        unit="length",
        advanced=True,
    )
    lowest_ratios = NumberList(
        (0.15, 0.3, 0.6),
        "The lower limits of the minor ratio to try. The upper limit is 1.",
        above=0,
        most=1,
        advanced=True,
    )
    score = Choice(tuple(_SCORES), "The error by which candidates are ranked.")
    try_convolution = Flag(True, "Whether to try kernel convolution beside moving windows.")
    try_inverse_distance = Flag(True, "Whether to try inverse squared distance.")
    try_deformation = Flag(False, "Whether to try spatial deformation, which is slow.")
    variogram = Text(
        "",
        "The model along the local axes; a single range takes each field's ratios. Empty fits "
        "one for each window.",
        advanced=True,
    )
    image_powers = NumberList(
        (0.0,),
        "The images to try: 0 is kriged, and any other number a power of inverse distance.",
        least=0,
        most=20,
        advanced=True,
    )
    passes = PASSES
    folds = Integer(
        5, "The groups of holes, or of samples, withheld in turn.", least=2, advanced=True
    )
    seed = Integer(69069, "The same seed deals the same folds.", advanced=True)

    def execute(self) -> tuple[Dataset, Table, Dataset]:
        """Return the target with the best field, the ranking, and the samples with a model."""
        target, selection = self.locations(), self._selection()
        if not np.nanstd(selection.samples.values) > 0:
            raise InputError(f"'{self.array}' is constant, so no field can estimate it better.")
        with feedback.stage(0.0, 0.85):
            results = self.cached(
                "scores", lambda: self._try(selection), ignoring=("target", "mask", "score")
            )
        ranked = sorted(results, key=lambda each: getattr(each[1], _SCORES[self.score]))
        best, field_parameters = next(
            (each, each.field_parameters) for each, _ in ranked if each.field_parameters
        )
        if not ranked[0][0].field_parameters:
            feedback.warn(f"No field does better than {ranked[0][0].estimator.lower()} here.")
        self.search.along(best.variogram.anisotropy)  # puts the winner's search on record
        self.chose(
            estimator=best.estimator,
            window=field_parameters.window,
            lowest_ratio=field_parameters.lowest_ratio,
            image_power=field_parameters.reference.power,
            variogram=format_variogram(best.variogram),
        )
        with feedback.stage(0.85, 0.95):
            field, guide = selection.field(field_parameters), self.field_array or self.array
        if not self.data.is_categorical(guide):
            field = replace(field, source=guide)
        with feedback.stage(0.95, 1.0):
            axes, ratios = interpolate(field, target)
        samples = self.data
        if best.estimator != choice.DEFORMATION:  # whose model holds in deformed space only
            samples = attach_variogram(samples, self.array, best.variogram)
        units = {"error": self.data.unit(self.array), "window": self.coordinate_unit}
        ranking = replace(_ranking(ranked), units=units)
        return with_field(self.target, axes, ratios, field), ranking, samples

    def _selection(self) -> FieldSelection:
        samples = Samples.of(self.data.points, self.sample_values(), self.holes())
        guide = replace(samples, values=variogram_values(self.data, self.field_array or self.array))
        model = parse_variogram(self.variogram) if self.variogram.strip() else None
        return FieldSelection(
            samples, guide, reference_grid(samples.points), self.search.along, model
        )

    def _try(self, selection: FieldSelection) -> list[tuple[Candidate, Scores]]:
        if not (self.lowest_ratios and self.image_powers):
            raise InputError("Lowest Ratios and Image Powers each need a number or more.")
        windows = self.windows or [suggested_window(selection.grid) * f for f in _WINDOW_FACTORS]
        references = [Reference(self.passes, power) for power in self.image_powers]
        parameter_sets = [
            FieldParameters(*each) for each in product(references, windows, self.lowest_ratios)
        ]
        wanted = {
            choice.MOVING_WINDOWS: True,
            choice.CONVOLUTION: self.try_convolution,
            choice.INVERSE_DISTANCE: self.try_inverse_distance,
            choice.DEFORMATION: self.try_deformation,
        }
        folds = deal_folds(selection.samples, self.folds, self.seed)
        with feedback.stage(0.0, 0.3):
            candidates = selection.candidates(
                parameter_sets, [name for name in wanted if wanted[name]]
            )
        with feedback.stage(0.3, 1.0):
            return list(zip(candidates, selection.scores(candidates, folds)))


def _ranking(ranked: list[tuple[Candidate, Scores]]) -> Table:
    candidates, scores = zip(*ranked)
    parameter_sets = [each.field_parameters for each in candidates]
    return Table(
        {
            "rank": np.arange(1, len(ranked) + 1),
            "estimator": [each.estimator for each in candidates],
            "window": [each.window if each else np.nan for each in parameter_sets],
            "lowest_ratio": [each.lowest_ratio if each else np.nan for each in parameter_sets],
            "image_power": [each.reference.power if each else np.nan for each in parameter_sets],
            **{name: [getattr(each, name) for each in scores] for name in _SCORES.values()},
            "count": [each.count for each in scores],
            "variogram": [format_variogram(each.variogram) for each in candidates],
        }
    )
