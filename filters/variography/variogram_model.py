"""The Variogram Model filter."""

from __future__ import annotations

from functools import partial

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.rounding import round_steps, tick_labels
from gossan.algorithms.units import power, titled
from gossan.algorithms.variography.axis_curves import (
    ALL_DIRECTIONS,
    DOWN_HOLE,
    AxisCurve,
    axis_curves,
    down_hole_curve,
    outer_ellipsoid,
)
from gossan.algorithms.variography.curves import Curve, curve_columns, curves_of
from gossan.algorithms.variography.draft import COLUMNS, draft_cells, parse_draft
from gossan.algorithms.variography.score_twin import score_twin
from gossan.algorithms.workflows.variogram_fitting import ANISOTROPIES, fit_automatically
from gossan.filters.core.attachments.anisotropy import field_of
from gossan.filters.core.attachments.note_names import MODEL_NOTE
from gossan.filters.core.attachments.prepared import sample_weights, score_name
from gossan.filters.core.attachments.variograms import (
    AttachedModel,
    total_variance,
    variogram_values,
)
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import ellipsoid_at
from gossan.filters.core.datasets.sample_arrays import hole_labels, known_categories
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import (
    ROCKS,
    ArrayName,
    Choice,
    Integer,
    Number,
    Offered,
    Text,
    TextList,
)
from gossan.filters.core.declarations.ports import LINE_CHART, POLYDATA, TABLE, Output
from gossan.filters.core.declarations.typed_lists import rows_by_name
from gossan.filters.data.describing import picked_domain
from gossan.filters.variography.pair_counts import with_pair_counts

_LOCAL = "Local Axes"
_ALL_NUGGET = 0.9  # of the variance


class VariogramModel(Pairing):
    """Fit or edit a variogram model, and attach it to the samples for the filters downstream.

    With nothing set, the whole model is fitted, and the panel's table is filled in for you to edit.
    Kriging uses the model, and the simulators its normal-score twin. The other outputs are the
    model over the experimental points, along its axes and down the holes; its ellipsoid; and its
    structures. Named categories get their multiphase variogram.
    """

    title = "Variogram Model"
    outputs = (
        Output("Samples", "input"),
        Output("Chart", LINE_CHART),
        Output("Ellipsoid", POLYDATA),
        Output("Structures", TABLE),
    )

    domain_array = ArrayName(
        "input", "The domains, to model one at a time.", optional=True, lists=ROCKS
    )
    domain = Offered("", "The domain to model. Blank takes the one with most samples.")
    domain_variograms = TextList(
        (),
        "Models to attach for other domains. When you choose another Domain in the panel, the one "
        "that you leave is kept here.",
        columns=("Domain", "Variogram"),
        advanced=True,
    )
    structures = TextList(
        (),
        "A row for each structure: nugget, spherical, exponential, gaussian, cubic, or power "
        "(power^1.5 states its exponent). Numbers that you type are locked, and blanks are "
        "fitted, as is a row that + has copied. A range of inf makes its axis zonal.",
        columns=COLUMNS,
    )
    variogram = Text(
        "",
        "A whole model in place of the table, such as 0.1 nugget + 0.9 spherical(300, 200, 100; "
        "90, 0, 0).",
    )
    anisotropy = Choice(
        (*ANISOTROPIES, _LOCAL),
        "The ellipsoid to fit: the simplest that the samples support, a sphere, one with a "
        "horizontal and a vertical range, any, or one along the anisotropy field that the samples "
        "carry.",
    )
    lag = Number(
        0.0,
        "The step between the points; 0 suits each axis to its range. The fit does not use it.",
        least=0,
        unit="length",
        group="Chart",
    )
    lag_count = Integer(12, "The number of points on each axis.", least=1, group="Chart")
    angle_tolerance = Number(
        22.5,
        "How far a pair may turn from an axis, once the ellipsoid is stretched into a sphere.",
        above=0,
        most=90,
        unit="degrees",
        group="Chart",
        advanced=True,
    )
    min_pairs = Integer(
        10, "Points of fewer pairs are not drawn.", least=1, group="Chart", advanced=True
    )
    max_samples = Pairing.max_samples.with_default(20_000)

    def execute(self) -> tuple[Dataset, Table, Dataset, Table]:
        """Fill in the model, and draw it."""
        kept, domain = self._kept_models(), self._domain()
        data, values = self.data, self._values(domain)
        known = np.isfinite(values).reshape(len(values), -1).all(axis=1)
        if not known.any() or not np.ptp(values[known], axis=0).any():
            raise InputError(f"'{self.array}' needs two or more different values for a variogram.")
        field = field_of(data) if self.anisotropy == _LOCAL else None
        charting = ("lag", "lag_count", "angle_tolerance", "min_pairs", "max_samples")
        with feedback.stage(0.0, 0.5):
            fit = partial(self._model, values, field, kept.get(domain))
            model = self.cached("model", fit, ignoring=charting)
        self.chose(variogram=(text := format_variogram(model)))
        with feedback.stage(0.5, 1.0):
            curves = self._curves(self.affordable(values), model, field)
        samples = data.attach(
            MODEL_NOTE,
            {"domain": domain, "text": text, "headings": COLUMNS, "cells": draft_cells(model)},
        )
        for name, each in {**kept, domain: model}.items():
            samples = self._attachment(each, name).attached_to(samples, self.array, name)
        points = data.points[known]
        return (
            samples,
            self._chart(curves, model, domain),
            ellipsoid_at(
                (points.min(axis=0) + points.max(axis=0)) / 2, outer_ellipsoid(model, points)
            ),
            _table(model, self.coordinate_unit, data.unit(self.array)),
        )

    def _domain(self) -> str:
        """Return the name of the domain to model, or "" for all samples."""
        if not self.domain_array:
            self.offered.clear()
            if self.domain.strip():
                raise InputError("A Domain needs a Domain Array.")
            return ""
        domains = known_categories(self.data, self.domain_array)
        return picked_domain(self, domains, self.data.has_value(self.array), self.domain)

    def _kept_models(self) -> dict[str, Variogram]:
        if not (rows := rows_by_name(self.domain_variograms, "Domain Variograms")):
            return {}
        if not self.domain_array:
            raise InputError("Domain Variograms need a Domain Array. Choose one, or clear them.")
        domains = self.data.categories(self.domain_array)
        return {domains.names[domains.label_of(n)]: parse_variogram(t) for n, t in rows.items()}

    def _values(self, domain: str) -> Floats:
        """Return the values, which are missing outside a domain."""
        values = variogram_values(self.data, self.array)
        if not domain:
            return values
        domains = self.data.categories(self.domain_array)
        return np.where(domains.labels == domains.names.index(domain), values.T, np.nan).T

    def _model(
        self, values: Floats, field: AnisotropyField | None, kept: Variogram | None
    ) -> Variogram:
        has_table = any(cell.strip() not in ("", *COLUMNS) for cell in self.structures)
        if self.variogram.strip():
            if has_table:
                raise InputError("Give the model as Structures or as a Variogram; clear the other.")
            return parse_variogram(self.variogram)
        if kept and not has_table:
            return kept
        draft, variance = parse_draft(self.structures), total_variance(values)
        if not draft.model and (draft.nugget or 0) > _ALL_NUGGET * variance:
            feedback.warn(
                f"The nugget, {draft.nugget:g}, leaves little or none of the variance, "
                f"{variance:.3g}, to fit. Sills are in the square of the array's unit, not shares."
            )
        return fit_automatically(
            self.data.points,
            values,
            hole_labels(self.data),
            draft=draft,
            anisotropy="Any" if field else self.anisotropy,
            field=field,
        )

    def _attachment(self, model: Variogram, domain: str) -> AttachedModel:
        values, twin = self._values(domain), ""
        variance = total_variance(values) if np.isfinite(values).any() else 0.0
        if (
            variance
            and model.bounded
            and values.ndim == 1
            and not self.array.endswith(score_name(""))
        ):
            with feedback.silenced():
                weights = sample_weights(self.data, self.array)
            twin = format_variogram(score_twin(model, values, weights), 4)
            feedback.chose(domain, normal_score_twin=twin)
        return AttachedModel(format_variogram(model), variance, twin)

    def _curves(
        self, values: Floats, model: Variogram, field: AnisotropyField | None
    ) -> dict[str, AxisCurve]:
        points, count, holes = self.data.points, self.lag_count, hole_labels(self.data)
        curves = axis_curves(
            points, values, model, count, self.lag or None, self.angle_tolerance, field
        )
        if holes is not None and not field:
            down = down_hole_curve(points, values, holes, model, count)
            curves.update({DOWN_HOLE: down} if down else {})
        return curves

    def _chart(self, curves: dict[str, AxisCurve], model: Variogram, domain: str) -> Table:
        points, lines = {}, {}
        for name, curve in curves.items():
            points[name] = curves_of(curve.experimental, least_pairs=self.min_pairs)[0]
            none = np.zeros(len(curve.distances), np.int64)
            if name == ALL_DIRECTIONS or ALL_DIRECTIONS not in curves:
                lines[f"{name} model"] = Curve(none, curve.distances, curve.gamma, none)
        drawn = [name for name, curve in points.items() if len(curve.lags)]
        what = "Multiphase variogram" if self.data.is_categorical(self.array) else "Variogram"
        subject = f"{self.array} in {domain}:\n" if domain else f"{self.array}: "
        title = f"{subject}{format_variogram(model, 3)}".replace(") + ", ")\n+ ")
        units = {"distance": self.coordinate_unit, "value": power(self.data.unit(self.array), 2)}
        axes = titled("Distance", units["distance"]), titled(what, units["value"])
        highest = max(each.values.max(initial=0) for each in (*points.values(), *lines.values()))
        levels = round_steps(0.0, highest, 8)
        ticks = list(zip(levels, tick_labels(levels)))
        chart = Chart("distance", list(lines), drawn, title, *axes, y_ticks=ticks)
        return with_pair_counts(
            Table(curve_columns({**points, **lines}), chart, units=units), drawn
        )


def _table(model: Variogram, length_unit: str, unit: str) -> Table:
    rows = [("nugget", model.nugget, *[np.nan] * 6)]
    for each in model.structures:
        shape = f"power^{each.exponent:g}" if each.shape == "power" else each.shape
        rows.append((shape, each.sill, *each.ellipsoid.ranges, *each.ellipsoid.angles))
    columns = {name.lower(): column for name, column in zip(COLUMNS, zip(*rows))}
    return Table(columns, units={"sill": power(unit, 2), "range": length_unit})
