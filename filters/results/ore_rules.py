"""Which blocks count as ore and what they weigh, as the user typed it."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution import ranks

_TESTS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_CONDITION = re.compile(rf"(.+?)\s*({'|'.join(_TESTS)})\s*(.+?)(?:\s+in\s+(.+))?")


@dataclass(frozen=True)
class Condition:
    """A test that a block must pass, everywhere or in one domain."""

    array: str
    test: str
    limit: str
    domain: str

    @classmethod
    def parse(cls, line: str) -> Condition:
        """Read a line such as `As <= 2000` or `Cu >= 1.3 in massive`."""
        if not (match := _CONDITION.fullmatch(line.strip())):
            raise InputError(
                f"Cannot read the condition '{line}'. Write it like 'As <= 2000', "
                "'class = Measured' or 'Cu >= 1.3 in massive'."
            )
        return cls(*match.groups(""))


class OreRules:
    """Conditions, and densities by domain, applied to one realization after another.

    A category may be absent from a realization or a rank's piece, so whether a name was
    mistyped is known only at the end, from `check_names`.
    """

    def __init__(self, conditions: Sequence[str], densities: Sequence[str]) -> None:
        self.conditions = [Condition.parse(line) for line in conditions if line.strip()]
        self.densities = {
            name: _number(text, f"The density of '{name}'") for name, text in rows_of(densities, 2)
        }
        if any(density <= 0 for density in self.densities.values()):
            raise InputError("Domain Densities must be positive.")
        self._sought: dict[tuple[str, str], set[str]] = {}

    @property
    def need_domains(self) -> bool:
        """Whether any rule names a domain."""
        return bool(self.densities) or any(each.domain for each in self.conditions)

    def passing(self, blocks: Dataset, domains: Categories) -> Booleans:
        """Return which blocks meet all conditions. A missing value meets none."""
        passing = np.ones(blocks.size, dtype=bool)
        for condition in self.conditions if blocks.size else ():
            passes = self._passes(blocks, condition)
            if condition.domain:
                passes |= domains.labels != self._label(domains, "domain", condition.domain)
            passing &= passes
        return passing

    def domain_densities(self, domains: Categories) -> Floats:
        """Return the density at each block whose domain has one, and NaN elsewhere."""
        table = np.full(domains.count + 2, np.nan)
        for name, density in self.densities.items():
            table[self._label(domains, "domain", name)] = density
        return table[domains.labels]

    def check_names(self) -> None:
        """Refuse a name that no realization has had."""
        by_rank = ranks.gather(self._sought)
        for what, name in sorted(set().union(*by_rank)):
            seen = set().union(*(each.get((what, name), ()) for each in by_rank))
            if name not in seen:
                raise InputError(
                    f"There is no {what} '{name}'. Choose from: {', '.join(sorted(seen))}."
                )

    def _passes(self, blocks: Dataset, condition: Condition) -> Booleans:
        array, test = condition.array, _TESTS[condition.test]
        if blocks.is_categorical(array) and test in (operator.eq, operator.ne):
            categories = blocks.categories(array)
            label = self._label(categories, array, condition.limit)
            return np.asarray(test(categories.labels, label) & categories.known)
        values = blocks.numbers(array)
        limit = _number(condition.limit, f"The limit on '{array}'")
        return np.asarray(test(values, blocks.as_stored(array, limit)) & ~np.isnan(values))

    def _label(self, categories: Categories, what: str, name: str) -> int:
        """Return the label of a name or code; if it is absent, one that no block has."""
        seen = self._sought.setdefault((what, name), set())
        seen.update(categories.names)
        try:
            label = categories.label_of(name)
        except InputError:
            return categories.count
        seen.add(name)
        return label


def _number(text: str, what: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise InputError(f"{what} must be a number, not '{text}'.")
