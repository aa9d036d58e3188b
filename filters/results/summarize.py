"""The Summarize filter."""

from __future__ import annotations

import math
import shutil
import tempfile
from contextlib import suppress

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import Column
from gossan.algorithms.ensembles.bands import CONVENTION
from gossan.algorithms.ensembles.frequencies import Frequencies, united
from gossan.algorithms.ensembles.moments import Moments, ratio
from gossan.algorithms.ensembles.quantiles import FEWEST_KEPT, FiledQuantiles, Quantiles, affordable
from gossan.algorithms.memory import Footprint
from gossan.filters.core.bases.ensemble import Ensemble
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import Choice, Flag, Number, NumberList
from gossan.filters.core.declarations.ports import Output
from gossan.filters.core.execution import ranks

_NUMBERS = ("kind", "Automatic", "Continuous")


class Summarize(ReadingRealizations):
    """Summarize all realizations at each location.

    For numbers, adds `<Array>_mean` (the E-type), `_std`, `_cv`, percentiles such as `_p10`, and
    `_p_above_<cut-off>`. For categories, adds `<Array>_mode` (the most likely), `_entropy` and
    `_p_<name>`. `<Array>_count` is how many realizations have a value there.
    """

    title = "Summarize"
    footprint = Footprint(32)
    outputs = (Output("Summary", "input"),)

    kind = Choice(
        ("Automatic", "Continuous", "Categorical"),
        "Automatic takes text and integer arrays as categories.",
    )
    percentiles = NumberList(
        (10.0, 50.0, 90.0),
        "For numbers. P10 is the low case: 10% of the realizations fall below it.",
        least=0,
        most=100,
        unit="percent",
        when=_NUMBERS,
    )
    cutoffs = NumberList(
        (), "For numbers: gives the probability of being at or above each.", when=_NUMBERS
    )
    normalize_entropy = Flag(
        True,
        "Scale the entropy to run from 0 (certain) to 1 (all categories equally likely). "
        "Otherwise it is in nats.",
        advanced=True,
        when=("kind", "Automatic", "Categorical"),
    )
    percentile_disk = Number(
        8000.0,
        "Percentiles are exact if all values, at four bytes each, fit in a temporary file of this "
        "size and in half the free space. The TMPDIR variable names its folder.",
        least=0,
        unit="megabytes",
        advanced=True,
        when=_NUMBERS,
    )
    percentile_memory = Number(
        128.0,
        "The memory for percentiles where no file serves. Up to 24 realizations are always exact; "
        "if more do not fit, <Array>_percentile_error bounds the error.",
        least=0,
        unit="megabytes",
        advanced=True,
        when=_NUMBERS,
    )

    def execute(self) -> Dataset:
        """Stream the realizations."""
        data, ensemble = self.input.holding(self.array), self.read(self.mask)
        if len(ensemble) == 1:
            feedback.warn(f"'{self.array}' has one realization only, so it shows no uncertainty.")
        summarize = self._of_categories if self._reads_categories() else self._of_numbers
        arrays, result = summarize(ensemble, data), self.constant_part(ensemble)
        while arrays:  # one at a time, so that no more than one is held twice
            feedback.checkpoint()
            name, column = arrays.popitem()
            result = result.with_arrays({f"{ensemble.name}_{name}": column})
        return result

    def _reads_categories(self) -> bool:
        if self.kind != "Automatic":
            return self.kind == "Categorical"
        categorical = self.is_categorical()
        self.chose(kind="Categorical" if categorical else "Continuous")
        return categorical

    def _of_categories(self, ensemble: Ensemble, data: Dataset) -> dict[str, Column]:
        frequencies = Frequencies(data.size, len(ensemble))
        for each in self.aligned(ensemble):
            frequencies.add(each.categories(ensemble.name), each.mask(self.mask))
        self.require(frequencies.legend)
        legend = united(ranks.gather(frequencies.legend))
        summary = frequencies.summary(legend)
        self.require(summary.count.any())
        scale = math.log(max(legend.count, 2)) if self.normalize_entropy else 1.0
        return {
            "mode": summary.mode,
            "entropy": summary.entropy / scale,
            **{f"p_{name}": each for name, each in zip(legend.names, summary.probabilities)},
            "count": summary.count,
        }

    def _of_numbers(self, ensemble: Ensemble, data: Dataset) -> dict[str, Column]:
        count, whole = len(ensemble), data.whole_grid
        size = whole.size if whole else ranks.total(data.size)
        if self.percentiles and count > FEWEST_KEPT and self._fits_on_disk(4 * size * count):
            with tempfile.TemporaryFile() as file:
                return self._statistics(ensemble, data, FiledQuantiles(data.size, file))
        if not self.percentiles:
            return self._statistics(ensemble, data, None)
        kept = affordable(size, count, self.percentile_memory)
        if kept < count:
            feedback.note(
                f"Percentiles are approximate, by at most {ensemble.name}_percentile_error. "
                f"A Percentile Disk of {math.ceil(4 * size * count / 2**20):,} makes them exact."
            )
        return self._statistics(ensemble, data, Quantiles(data.size, count, kept), kept < count)

    def _fits_on_disk(self, size: int) -> bool:
        free = 0
        with suppress(OSError):  # there may be no folder to write in
            free = shutil.disk_usage(tempfile.gettempdir()).free
        return size <= min(self.percentile_disk * 2**20, min(ranks.gather(free)) / 2)

    def _statistics(
        self,
        ensemble: Ensemble,
        data: Dataset,
        quantiles: Quantiles | FiledQuantiles | None,
        approximate: bool = False,
    ) -> dict[str, Column]:
        moments, counter = Moments(data.size), np.min_scalar_type(len(ensemble))
        above = {cutoff: np.zeros(data.size, counter) for cutoff in self.cutoffs}
        for each in self.aligned(ensemble):
            values = self.values(each, ensemble.name)
            moments.add(values)
            if quantiles:
                quantiles.add(values)
            for cutoff, hits in above.items():
                hits += values >= each.as_stored(ensemble.name, cutoff)
        self.require(moments.count.any())
        arrays: dict[str, Column] = {"mean": moments.mean, "std": moments.std, "cv": moments.cv}
        if quantiles:
            feedback.note(CONVENTION)
            results, error = quantiles.at(self.percentiles)
            arrays.update(
                {f"p{level:.10g}": each for level, each in zip(self.percentiles, results)}
            )
            if approximate:
                arrays["percentile_error"] = error
        for cutoff, hits in above.items():
            arrays[f"p_above_{cutoff:.10g}"] = ratio(hits, moments.count)
        return {**arrays, "count": moments.count}
