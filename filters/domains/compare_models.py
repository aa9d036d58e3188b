"""The Compare Models filter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.domains.postprocessing.comparison import compare_volumes
from gossan.algorithms.ensembles.bands import bands
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import titled
from gossan.filters.core.bases.ensemble import Ensemble
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.parameters import ArrayName, TextList
from gossan.filters.core.declarations.ports import BAR_CHART, TABLE, Input, OptionalInput, Output
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.volumes import MEASURED, VolumeOptions

_MODELS = ("input", "second_input", "third_input")
_OTHER_EXTENT = 0.01
Amounts = tuple[tuple[str, ...], Floats]


class CompareModels(ReadingRealizations):
    """Set the rock volumes of up to three models, or their realizations, against a reference.

    Spread is the largest volume minus the smallest, and bias the mean minus the reference; both
    are in percent of the reference. The models may be on different grids.
    """

    title = "Compare Models"
    input = MEASURED
    reference = Input(
        "The one model to compare with, such as an interpretation.", split=MEASURED.split
    )
    second_input = OptionalInput("Another model, with the same Array.", split=MEASURED.split)
    third_input = OptionalInput("A third model, with the same Array.", split=MEASURED.split)
    outputs = (
        Output("Comparison", TABLE),
        Output("Volumes", BAR_CHART),
        Output("Spread", BAR_CHART),
    )

    blocks = VolumeOptions()
    reference_array = ArrayName(
        "reference",
        "The rock type in the reference. None takes `<Array>`, or else `true_<Array>`.",
        optional=True,
    )
    model_names = TextList(
        (),
        "What to call the models, in order. Empty names each after the filter that made it.",
        advanced=True,
    )

    def execute(self) -> tuple[Table, ...]:
        """Measure the reference and every realization."""
        attributes = [each for each in _MODELS if self.input_data[each]]
        labels, reference = self._labels(attributes), self._reference_amounts()
        models = [self._model_amounts(each) for each in feedback.stages(attributes)]
        names = list(dict.fromkeys(name for each in (reference, *models) for name in each[0]))
        truth, parts = _in_order(reference, names)[0], []
        for label, model in zip(labels, models):
            _check_alike(label, model, reference)
            parts.append(_rows(label, names, _in_order(model, names), truth))
        means = {label: part["mean"] for label, part in zip(labels, parts)}
        spreads = {label: part["spread_percent"] for label, part in zip(labels, parts)}
        rows = {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}
        units, y_title = {"volume": self.blocks.unit}, titled("Volume", self.blocks.unit)
        volumes = _bars(names, {**means, "Reference": truth}, "Mean volume", y_title)
        return (
            Table(rows, units=units),
            replace(volumes, units=units),
            _bars(names, spreads, "Volume spread", "Largest - smallest, % of reference"),
        )

    def _model_amounts(self, attribute: str) -> Amounts:
        ensemble = self.blocks.to_the_edge(self.ensemble(attribute, self.array))
        self.blocks.check_coverage(ensemble)
        return self.amounts(ensemble, self.blocks.volumes)

    def _reference_amounts(self) -> Amounts:
        names = self.reference.names + self.reference.other_side.names
        found = (name for name in (self.array, f"true_{self.array}") if name in names)
        name = self.reference_array or max(ranks.gather(next(found, "")))
        if not name:
            raise InputError(f"Reference has no array '{self.array}'. Choose a Reference Array.")
        self.chose(reference_array=name)
        one = self.blocks.to_the_edge(Ensemble(name, 1, lambda _: self.reference.holding(name)))
        return self.amounts(one, self.blocks.volumes)

    def _labels(self, attributes: list[str]) -> list[str]:
        labels = [name.strip() for name in self.model_names if name.strip()]
        if labels and len({*labels} - {"Reference", "category"}) != len(attributes):
            raise InputError(f"Model Names needs {len(attributes)} different names, not {labels}.")
        for number, attribute in enumerate([] if labels else attributes, 1):
            history = getattr(self, attribute).history
            label = history[-1]["filter"].removeprefix("Gossan ") if history else "Model"
            labels.append(f"{label} {number}" if label in labels else label)
        return labels


def _in_order(amounts: Amounts, names: Sequence[str]) -> Floats:
    columns = dict(zip(amounts[0], amounts[1].T))
    return np.column_stack([columns.get(name, np.zeros(len(amounts[1]))) for name in names])


def _check_alike(label: str, model: Amounts, reference: Amounts) -> None:
    if not {*model[0]} & {*reference[0]}:
        raise InputError(
            f"{label} has the rocks {', '.join(model[0])}, and the reference "
            f"{', '.join(reference[0])}. Choose arrays that name the rocks alike."
        )
    share = model[1].sum(axis=1).mean() / reference[1].sum()
    if abs(share - 1) > _OTHER_EXTENT:
        feedback.warn(
            f"{label} fills {share:.0%} of the reference's volume, which shows as bias. Give both "
            "the same extent and mask."
        )


def _rows(label: str, names: Sequence[str], volumes: Floats, truth: Floats) -> dict[str, Array]:
    comparison = compare_volumes(volumes, truth)
    return {
        "model": np.full(len(names), label, dtype=object),
        "category": np.array(names, dtype=object),
        "reference": truth,
        "mean": volumes.mean(axis=0),
        "min": volumes.min(axis=0),
        "max": volumes.max(axis=0),
        **bands(volumes),
        "spread_percent": 100 * comparison.spread,
        "bias_percent": 100 * comparison.bias,
        "reference_in_range": comparison.covered.astype(np.int32),
        "realizations": np.full(len(names), len(volumes)),
    }


def _bars(names: Sequence[str], series: dict[str, Floats], title: str, y_title: str) -> Table:
    chart = Chart("category", tuple(series), title=title, y_title=y_title)
    return Table({"category": names, **series}, chart)
