"""The Distribution Plot filter."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, ndtri

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.statistics import correlate
from gossan.algorithms.preparation.weights import midpoint_probabilities, weighted_quantiles
from gossan.algorithms.units import titled
from gossan.filters.core.datasets.sample_arrays import grades
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Choice
from gossan.filters.core.declarations.ports import LINE_CHART, Output
from gossan.filters.data.describing import ALL, OnWeightedGrades, domains
from gossan.filters.data.plot_scales import PROBABILITY_TICKS, Curve, Scale, stacked

_PROBABILITY, _BOX, _QQ, _SCATTER = "Probability", "Box", "Q-Q", "Scatter"
_HISTOGRAM, _BINS = "Histogram", 30
_MOST_POINTS = 3_000  # of all domains together
_CAPS = "Caps"
_ENDS = PROBABILITY_TICKS[0][0], PROBABILITY_TICKS[-1][0]
_LEVELS = ndtr(np.linspace(-2.6, 2.6, 53))
# One stroke through a box and its whiskers: offsets, and which of the five levels.
_BOX_OUTLINE = np.array(
    [
        (0, 0, 0.3, 0.3, -0.3, -0.3, 0, -0.3, -0.3, 0.3, 0.3, 0.3, 0, 0),
        (0, 1, 1, 2, 2, 1, 1, 1, 3, 3, 2, 3, 3, 4),
    ]
)


class DistributionPlot(OnWeightedGrades):
    """A histogram or a log-probability, box, Q-Q or scatter plot, by domain and with weights.

    Behind Top Cut, choose the uncut grade to see the caps drawn.
    """

    title = "Distribution Plot"
    outputs = (Output("Plot", LINE_CHART),)

    kind = Choice(
        (_PROBABILITY, _HISTOGRAM, _BOX, _QQ, _SCATTER),
        "On a probability plot a lognormal grade is straight. A box spans the quartiles, with the "
        "median across it, a dot at the mean and whiskers to the extremes.",
    )
    domain_array = ArrayName(
        "input", "Categories, such as rocks, to tell apart.", optional=True, lists=ROCKS
    )
    other_array = ArrayName(
        "input",
        "The array to plot against. For Q-Q, None sets each domain against all samples.",
        optional=True,
        when=("kind", _QQ, _SCATTER),
    )
    scale = Choice(
        ("Automatic", "Linear", "Logarithmic"),
        "Automatic is logarithmic where three quarters of the values are positive.",
    )

    def execute(self) -> Table:
        """Draw each domain's curve."""
        values, weights = self.weighted_values()
        members = domains(self.data, self.domain_array, weights > 0) or {ALL: weights > 0}
        kinds = {_PROBABILITY: self._probability, _HISTOGRAM: self._histograms, _BOX: self._boxes}
        draw = kinds.get(self.kind, self._pairs)
        curves, chart = draw(values, weights, members)
        return Table(stacked(chart.x, curves), chart, units={"value": self.unit})

    def _scale(self, values: Floats) -> Scale:
        known = values[np.isfinite(values)]
        is_logarithmic = (
            np.mean(known > 0) >= 0.75 if self.scale == "Automatic" else self.scale != "Linear"
        )
        if not is_logarithmic:
            return Scale(known.min(), known.max(), False)
        if not (known > 0).any():
            raise InputError("A logarithmic scale needs positive values. Choose the linear scale.")
        if count := np.count_nonzero(known <= 0):
            feedback.note(f"{count:,} values that are not positive are drawn at the least that is.")
        return Scale(known[known > 0].min(), known.max(), True)

    def _cap(self, values: Floats, inside: Booleans) -> float:
        """Return the value to which Top Cut lowered some of these samples, or NaN."""
        name = f"{self.array}_cut"
        cut = self.data.numbers(name)[inside] if name in self.data.names else values[inside]
        return float(max(cut[cut < values[inside]], default=np.nan))

    def _probability(
        self, values: Floats, weights: Floats, members: dict[str, Booleans]
    ) -> tuple[dict[str, Curve], Chart]:
        scale, curves, caps = self._scale(values), dict[str, Curve](), []
        for name, inside in members.items():
            levels, runs = np.unique(values[inside], return_inverse=True)
            scores = ndtri(midpoint_probabilities(np.bincount(runs, weights[inside])))
            # Evenly along the probability axis, so that every value of a tail is there.
            steps = np.linspace(scores[0], scores[-1], max(_MOST_POINTS // len(members), 2))
            rows = np.unique(np.minimum(np.searchsorted(scores, steps), len(scores) - 1))
            curves[name] = scale.place(levels[rows]), scores[rows].clip(*_ENDS)
            if np.isfinite(cap := self._cap(values, inside)):
                middle = np.interp(cap, levels, scores)
                caps += [(scale.place(cap), middle + rise) for rise in (-0.4, 0.4, np.nan)]
        lines = {_CAPS: tuple(np.array(caps).T)} if caps else {}
        titles = "Probability plot", titled(self.array, self.unit), "Percent at or below"
        names = [*curves, *lines]
        chart = Chart(
            "position", names, (), *titles, x_ticks=scale.ticks, y_ticks=PROBABILITY_TICKS
        )
        return {**curves, **lines}, chart

    def _histograms(
        self, values: Floats, weights: Floats, members: dict[str, Booleans]
    ) -> tuple[dict[str, Curve], Chart]:
        scale, curves, caps = self._scale(values), dict[str, Curve](), []
        places = scale.place(values)
        edges = np.histogram_bin_edges(places[weights > 0], _BINS)
        for name, inside in members.items():
            sums = np.histogram(places[inside], edges, weights=weights[inside])[0]
            shares = 100 * sums / sums.sum()
            curves[name] = np.repeat(edges, 2), np.pad(np.repeat(shares, 2), 1)
            if np.isfinite(cap := self._cap(values, inside)):
                caps += [(scale.place(cap), height) for height in (0, shares.max(), np.nan)]
        curves.update({_CAPS: tuple(np.array(caps).T)} if caps else {})
        titles = "Histogram", titled(self.array, self.unit), "Percent of domain"
        return curves, Chart("position", [*curves], (), *titles, x_ticks=scale.ticks)

    def _boxes(
        self, values: Floats, weights: Floats, members: dict[str, Booleans]
    ) -> tuple[dict[str, Curve], Chart]:
        scale, curves, means, caps = self._scale(values), dict[str, Curve](), [], []
        for at, (name, inside) in enumerate(members.items()):
            own = values[inside], weights[inside]
            levels = scale.place(weighted_quantiles(*own, (0, 0.25, 0.5, 0.75, 1)))
            curves[name] = at + _BOX_OUTLINE[0], levels[_BOX_OUTLINE[1].astype(np.int64)]
            means.append(np.average(own[0], weights=own[1]))
            cap = float(scale.place(self._cap(values, inside)))
            caps += [(at - 0.2, cap), (at + 0.2, cap), (at + 0.2, np.nan)]
        if np.isfinite(np.transpose(caps)[1]).any():
            curves[_CAPS] = tuple(np.transpose(caps))
        names = [(-0.6, ""), *enumerate(members), (len(members) - 0.4, "")]
        titles = "Box plot", self.domain_array or " ", titled(self.array, self.unit)
        chart = Chart("position", [*curves], ["Mean"], *titles, x_ticks=names, y_ticks=scale.ticks)
        return {**curves, "Mean": (np.arange(len(means)), scale.place(means))}, chart

    def _pairs(
        self, values: Floats, weights: Floats, members: dict[str, Booleans]
    ) -> tuple[dict[str, Curve], Chart]:
        if not self.other_array and (self.kind == _SCATTER or not self.domain_array):
            also = ", or a Domain Array" * (self.kind == _QQ)
            raise InputError(f"Choose the Other Array to plot against{also}.")
        others = grades(self.data, self.other_array or self.array)
        across, up, curves = self._scale(others), self._scale(values), dict[str, Curve]()
        caps = []
        every = 1 + np.count_nonzero(weights) // _MOST_POINTS
        for name, inside in members.items():
            paired = inside & np.isfinite(others)
            if not paired.any():
                continue
            if self.kind == _SCATTER:
                feedback.chose(
                    name, spearman=round(correlate(others, values, weights * paired).spearman, 3)
                )
                x, y = others[paired][::every], values[paired][::every]
            else:
                against = paired if self.other_array else weights > 0
                x = weighted_quantiles(others[against], weights[against], _LEVELS)
                y = weighted_quantiles(values[paired], weights[paired], _LEVELS)
            curves[name] = across.place(x), up.place(y)
            if np.isfinite(cap := up.place(self._cap(values, inside))):
                left, right = across.place([x.min(), x.max()])
                caps += [(left, cap), (right, cap), (right, np.nan)]
        if not curves:
            raise InputError(f"No sample has both '{self.array}' and '{self.other_array}'.")
        if self.kind == _SCATTER and every > 1:
            feedback.note(f"One sample in {every} is drawn.")
        ends = np.linspace(max(across.low, up.low), min(across.high, up.high))
        lines = (
            {"Equal": (across.place(ends), up.place(ends))}
            if self.kind == _QQ and ends[0] < ends[-1]
            else {}
        )
        lines.update({_CAPS: tuple(np.array(caps).T)} if caps else {})
        x_title = titled(
            self.other_array or f"{self.array} of all samples",
            self.input.unit(self.other_array or self.array),
        )
        titles = f"{self.kind} plot", x_title, titled(self.array, self.unit)
        chart = Chart(
            "position", [*lines], [*curves], *titles, x_ticks=across.ticks, y_ticks=up.ticks
        )
        return {**curves, **lines}, chart
