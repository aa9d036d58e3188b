"""The three tables of a grade-tonnage report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gossan.algorithms.arrays import Array, Floats
from gossan.algorithms.ensembles.bands import BANDS, bands
from gossan.algorithms.ensembles.moments import ratio
from gossan.algorithms.ensembles.tonnage import GradeUnit
from gossan.algorithms.units import power, titled
from gossan.filters.core.datasets.table import Chart, Table

TOTAL = "Total"
_MAIN = ("tonnes", "grade", "metal")


@dataclass(frozen=True, eq=False)
class TonnageTables:
    """Tables of `above_cutoffs`' sums, stacked by realization, with the total as last domain."""

    sums: Floats
    domains: Sequence[str]
    cutoffs: Floats
    name: str
    unit: GradeUnit
    others: Mapping[str, GradeUnit]
    length_unit: str

    def curves(self) -> Table:
        """Return a row per cut-off: the total, and then the main figures of each domain."""
        columns = {name: each[-1] for name, each in self._summary.items()}
        for index, domain in enumerate(self.domains):
            columns.update({f"{name}_in_{domain}": self._summary[name][index] for name in _MAIN})
        suffixes = [f"_P{band}" for band in BANDS] if len(self.sums) > 1 else [""]
        grades = [f"grade{suffix}" for suffix in suffixes]
        chart = Chart(
            "cutoff",
            [f"tonnes{suffix}" for suffix in suffixes] + grades,
            title=f"Grade and tonnage of {self.name}",
            x_title=titled("Cut-off", self.unit.symbol),
            y_title="Tonnes",
            right_axis=grades,
            right_title=titled(f"Mean {self.name}", self.unit.symbol),
        )
        return Table({"cutoff": self.cutoffs, **columns}, chart, units=self._units)

    def by_domain(self) -> Table:
        """Return a row per domain and cut-off."""
        return self._long(self._summary, {})

    def by_realization(self) -> Table:
        """Return a row per realization, domain and cut-off."""
        return self._long(self._figures(self.sums), {"realization": np.arange(len(self.sums))})

    @cached_property
    def _summary(self) -> dict[str, Floats]:
        summary = self._figures(self.sums.mean(axis=0))
        figures = self._figures(self.sums) if len(self.sums) > 1 else {}
        for name in sorted(figures, key=lambda name: name not in _MAIN):
            summary.update(bands(figures[name], f"{name}_"))
        return summary

    def _figures(self, sums: Floats) -> dict[str, Floats]:
        volume, *pairs = np.moveaxis(sums, -3, 0)
        figures = {"volume": volume, "tonnes": pairs[0]}
        units = {"": self.unit, **{f"{name}_": unit for name, unit in self.others.items()}}
        for (prefix, unit), tonnes, content in zip(units.items(), pairs[::2], pairs[1::2]):
            figures[f"{prefix}grade"] = ratio(content, tonnes)
            figures[f"{prefix}metal"] = content * unit.factor
        return figures

    def _long(self, figures: Mapping[str, Floats], outer: Mapping[str, Array]) -> Table:
        keys = {**outer, "domain": np.array([*self.domains, TOTAL]), "cutoff": self.cutoffs}
        columns = {**dict(zip(keys, np.meshgrid(*keys.values(), indexing="ij"))), **figures}
        return Table({name: each.ravel() for name, each in columns.items()}, units=self._units)

    @property
    def _units(self) -> dict[str, str]:
        units = {"metal": self.unit.metal, "grade": self.unit.symbol}
        for name, unit in self.others.items():
            units.update({f"{name}_metal": unit.metal, f"{name}_grade": unit.symbol})
        return {**units, "volume": power(self.length_unit, 3)}
