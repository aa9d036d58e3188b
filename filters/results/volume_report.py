"""The Volume Report filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.ensembles.bands import CONVENTION, bands
from gossan.algorithms.units import titled
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.table import Chart, Table
from gossan.filters.core.declarations.ports import BAR_CHART, LINE_CHART, Output
from gossan.filters.core.options.volumes import MEASURED, VolumeOptions


class VolumeReport(ReadingRealizations):
    """Report the volume of each rock over all realizations: P10, P50 and P90.

    P10 is the low case: 10% of the realizations fall below it. The second output has the
    volumes in each realization.
    """

    title = "Volume Report"
    input = MEASURED
    outputs = (Output("Volumes", BAR_CHART), Output("Realizations", LINE_CHART))

    blocks = VolumeOptions()

    def execute(self) -> tuple[Table, Table]:
        """Measure each realization."""
        ensemble = self.blocks.read(self.mask)
        self.blocks.check_coverage(ensemble)
        names, volumes = self.amounts(ensemble, self.blocks.volumes)
        feedback.note(CONVENTION)
        spread, title = bands(volumes), f"Volumes of {ensemble.name}"
        summary = {
            "category": names,
            **spread,
            "mean": volumes.mean(axis=0),
            "std": volumes.std(axis=0),
            "min": volumes.min(axis=0),
            "max": volumes.max(axis=0),
            "proportion": volumes.sum(axis=0) / volumes.sum(),
        }
        series = {f"volume_{name}": each for name, each in zip(names, volumes.T)}
        units, y_title = {"volume": self.blocks.unit}, titled("Volume", self.blocks.unit)
        bars = Chart("category", tuple(spread), title=title, y_title=y_title)
        drawn, marked = (tuple(series), ()) if len(volumes) > 1 else ((), tuple(series))
        colors = {name: label for label, name in enumerate(series)}
        lines = Chart("realization", drawn, marked, title, "Realization", y_title, rocks=colors)
        return (
            Table(summary, bars, units=units),
            Table({"realization": np.arange(len(volumes)), **series}, lines, units=units),
        )
