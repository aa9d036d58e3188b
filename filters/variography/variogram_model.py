"""The Variogram Model filter."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkFiltersSources import vtkSphereSource

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.units import power, titled
from gossan.algorithms.variography.axis_curves import AxisCurve, axis_curves, outer_ellipsoid
from gossan.algorithms.variography.curves import Curve, curve_columns, curves_of
from gossan.algorithms.variography.draft import COLUMNS, parse_draft
from gossan.algorithms.workflows.variogram_fitting import ANISOTROPIES, fit_automatically
from gossan.filters.core.attachments.anisotropy import field_of
from gossan.filters.core.attachments.variograms import (
    AttachedModel,
    total_variance,
    variogram_values,
)
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import surface
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.datasets.vtk_arrays import to_numpy
from gossan.filters.core.declarations.parameters import (
    ArrayName,
    Choice,
    Integer,
    Number,
    Text,
    TextList,
)
from gossan.filters.core.declarations.ports import LINE_CHART, POLYDATA, TABLE, Output

_LOCAL = "Local Axes"
_FACETS = 48


class VariogramModel(Pairing):
    """Fit or edit a variogram model, and attach it to the samples for the filters downstream.

    With nothing set, the whole model is fitted. The other outputs are the model over the
    experimental points along its axes, its ellipsoid at the middle of the samples, and its
    structures as a table. Named categories get their multiphase variogram.
    """

    title = "Variogram Model"
    outputs = (
        Output("Samples", "input"),
        Output("Chart", LINE_CHART),
        Output("Ellipsoid", POLYDATA),
        Output("Structures", TABLE),
    )

    domain_array = ArrayName("input", "To model one domain: the array of domains.", optional=True)
    domain = Text(
        "", "The domain to model. Chain one Variogram Model for each domain that needs its own."
    )
    structures = TextList(
        (),
        "A row for each structure: nugget, spherical, exponential, gaussian, cubic, or power "
        "(power^1.5 states its exponent). Numbers that you type are locked, and blanks are "
        "fitted. A range of inf makes its axis zonal.",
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
        data, (values, domain) = self.data, self._values()
        known = np.isfinite(values).reshape(len(values), -1).all(axis=1)
        if not known.any() or not np.ptp(values[known], axis=0).any():
            raise InputError(f"'{self.array}' needs two or more different values for a variogram.")
        field = field_of(data) if self.anisotropy == _LOCAL else None
        charting = ("lag", "lag_count", "angle_tolerance", "min_pairs", "max_samples")
        with feedback.stage(0.0, 0.5):
            model = self.cached("model", lambda: self._model(values, field), ignoring=charting)
        self.chose(variogram=format_variogram(model))
        with feedback.stage(0.5, 1.0):
            curves = axis_curves(
                data.points,
                self.affordable(values),
                model,
                self.lag_count,
                self.lag or None,
                self.angle_tolerance,
                field,
            )
        attached = AttachedModel(format_variogram(model), total_variance(values))
        return (
            attached.attached_to(data, self.array, domain),
            self._chart(curves, model),
            _ellipsoid(outer_ellipsoid(model, data.points[known]), data.points[known]),
            _table(model, self.coordinate_unit, data.unit(self.array)),
        )

    def _values(self) -> tuple[Floats, str]:
        """Return the values, which are missing outside the domain, and the domain's name."""
        values = variogram_values(self.data, self.array)
        if not self.domain_array:
            if self.domain.strip():
                raise InputError("A Domain needs a Domain Array.")
            return values, ""
        domains = self.data.categories(self.domain_array)
        label = domains.label_of(self.domain)
        return np.where(domains.labels == label, values.T, np.nan).T, domains.names[label]

    def _model(self, values: Floats, field: AnisotropyField | None) -> Variogram:
        if self.variogram.strip():
            if any(map(str.strip, self.structures)):
                raise InputError("Give the model as Structures or as a Variogram; clear the other.")
            return parse_variogram(self.variogram)
        return fit_automatically(
            self.data.points,
            values,
            hole_labels(self.data),
            draft=parse_draft(self.structures),
            anisotropy="Any" if field else self.anisotropy,
            field=field,
        )

    def _chart(self, curves: dict[str, AxisCurve], model: Variogram) -> Table:
        points, lines = {}, {}
        for name, curve in curves.items():
            points[name] = curves_of(curve.experimental, least_pairs=self.min_pairs)[0]
            none = np.zeros(len(curve.distances), np.int64)
            lines[f"{name} model"] = Curve(none, curve.distances, curve.gamma, none)
        # Points take the colour of the line in the same place, so lines that have points go first.
        drawn = [name for name, curve in points.items() if len(curve.lags)]
        series = sorted(lines, key=lambda name: name.removesuffix(" model") not in drawn)
        what = "Multiphase variogram" if self.data.is_categorical(self.array) else "Variogram"
        title = f"{self.array}: {format_variogram(model, 3)}".replace(") + ", ")\n+ ")
        units = {"distance": self.coordinate_unit, "value": power(self.data.unit(self.array), 2)}
        axes = titled("Distance", units["distance"]), titled(what, units["value"])
        chart = Chart("distance", series, drawn, title, *axes)
        return Table(curve_columns({**points, **lines}), chart, units=units)


def _ellipsoid(ellipsoid: Ellipsoid, points: Floats) -> Dataset:
    sphere = vtkSphereSource()
    sphere.SetRadius(1.0)
    sphere.SetThetaResolution(_FACETS)
    sphere.SetPhiResolution(_FACETS // 2 + 1)
    sphere.Update()
    unit = to_numpy(sphere.GetOutput().GetPoints().GetData())
    triangles = to_numpy(sphere.GetOutput().GetPolys().GetConnectivityArray()).reshape(-1, 3)
    center = (points.min(axis=0) + points.max(axis=0)) / 2
    vertices = center + unit * np.array(ellipsoid.ranges) @ ellipsoid.axes
    return surface(vertices, triangles)


def _table(model: Variogram, length_unit: str, unit: str) -> Table:
    rows = [("nugget", model.nugget, *[np.nan] * 6)]
    for each in model.structures:
        shape = f"power^{each.exponent:g}" if each.shape == "power" else each.shape
        rows.append((shape, each.sill, *each.ellipsoid.ranges, *each.ellipsoid.angles))
    columns = {name.lower(): column for name, column in zip(COLUMNS, zip(*rows))}
    return Table(columns, units={"sill": power(unit, 2), "range": length_unit})
