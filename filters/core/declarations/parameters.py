"""Parameters, declared once as class attributes of a filter.

From a declaration come the panel widget, its tooltip, the setter, the check at execution and
the entry in the reference. The attribute `max_neighbors` is `MaxNeighbors` in a script and
"Max Neighbors" in the panel.
"""

from __future__ import annotations

import copy
import functools
import math
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar, overload

from gossan.algorithms.errors import InputError
from gossan.filters.core.datasets.stored_names import true_name

Value = TypeVar("Value")
Self = TypeVar("Self", bound="Declared[Any]")

NO_ARRAY = "None"
ROCKS, GRADES = "rocks", "grades"  # what a picker of arrays may be limited to
_ACRONYMS = {"c", "cv", "id", "u", "x", "y", "z"}


class Declared(Generic[Value]):
    """A class attribute whose value each filter holds for itself."""

    def __init__(self, help: str) -> None:
        self.help = help

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute
        words = attribute.split("_")
        self.label = " ".join(word.upper() if word in _ACRONYMS else word.title() for word in words)
        self.name = self.label.replace(" ", "")

    @overload
    def __get__(self: Self, holder: None, owner: type) -> Self: ...

    @overload
    def __get__(self, holder: object, owner: type) -> Value: ...

    def __get__(self, holder: Any, owner: type) -> Any:
        return self if holder is None else holder.value_of(self)

    def read(self, holder: Any) -> Value:
        """Return the filter's value."""
        raise NotImplementedError


class Parameter(Declared[Value]):
    """A setting. Assigning only stores it, because a state file restores them in any order.

    `when` names the attribute of a `Choice` or `Flag`, then the values of it at which this
    parameter applies: `when=("type", "Simple")`.
    """

    element: ClassVar[type] = str
    repeats: ClassVar[bool] = False

    def __init__(
        self,
        default: Value,
        help: str,
        *,
        unit: str = "",
        group: str = "",
        advanced: bool = False,
        when: tuple[Any, ...] = (),
    ) -> None:
        super().__init__(help)
        self.default, self.unit, self.group = default, unit, group
        self.advanced, self.when = advanced, when

    def read(self, holder: Any) -> Value:
        """Return the filter's value."""
        value: Value = holder.settings.get(self.attribute, self.default)
        return value

    def __set__(self, holder: Any, value: Value) -> None:
        holder.settings[self.attribute] = self.convert(value)
        holder.Modified()

    def with_default(self: Self, default: Any) -> Self:
        """Return the same declaration with another default."""
        twin = copy.copy(self)
        twin.default = default  # type: ignore[attr-defined]
        return twin

    def only_when(self: Self, *when: Any) -> Self:
        """Return the same declaration, to apply only at some values of a choice."""
        twin = copy.copy(self)
        twin.when = when  # type: ignore[attr-defined]
        return twin

    def convert(self, value: Any) -> Any:
        """Return a value as it is stored: plain and hashable."""
        if isinstance(self.default, tuple):
            items = [value] if isinstance(value, str) or not hasattr(value, "__len__") else value
            items = tuple(self._convert_element(item) for item in items)
            return items * len(self.default) if len(items) == 1 and not self.repeats else items
        return self._convert_element(value)

    def _convert_element(self, value: Any) -> Any:
        return self.element("" if value is None else value)

    def applies(self, holder: Any) -> bool:
        """Whether the parameter has an effect, given the filter's other settings."""
        return not self.when or getattr(holder, self.when[0]) in self.when[1:]

    def check(self, value: Value) -> None:
        """Raise `InputError` if the value cannot be used."""


class Numeric(Parameter[Value]):
    """One number or several; `least`, `above` and `most` bound each."""

    element: ClassVar[type] = float

    def __init__(
        self,
        default: Value,
        help: str,
        *,
        least: float | None = None,
        above: float | None = None,
        most: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(default, help, **options)
        self.least, self.above, self.most = least, above, most

    @property
    def limits(self) -> str:
        """The allowed range, in words."""
        bounds = (("at least", self.least), ("above", self.above), ("at most", self.most))
        return " and ".join(f"{words} {bound:,}" for words, bound in bounds if bound is not None)

    def check(self, value: Value) -> None:
        """Raise `InputError` for a number out of range."""
        numbers: Any = value if isinstance(value, tuple) else (value,)
        if (
            isinstance(self.default, tuple)
            and not self.repeats
            and len(numbers) != len(self.default)
        ):
            raise InputError(f"{self.label} takes {len(self.default)} numbers, not {len(numbers)}.")
        for number in numbers:
            if not math.isfinite(number):
                raise InputError(f"{self.label} must be a finite number, not {number}.")
            if (
                (self.least is not None and number < self.least)
                or (self.above is not None and number <= self.above)
                or (self.most is not None and number > self.most)
            ):
                raise InputError(f"{self.label} must be {self.limits}, not {number:g}.")


class Number(Numeric[float]):
    """A real number."""


class Integer(Numeric[int]):
    """A whole number."""

    element = int


class Numbers(Numeric[tuple[float, ...]]):
    """As many real numbers as the default has."""


class Counts(Numeric[tuple[int, ...]]):
    """As many whole numbers as the default has."""

    element = int


class NumberList(Numeric[tuple[float, ...]]):
    """Any number of real numbers."""

    repeats = True


class Flag(Parameter[bool]):
    """A tick box."""

    element = bool


class Text(Parameter[str]):
    """A line of text."""


class Offered(Text):
    """A name, picked from those that the filter put in `offered` when it last ran."""


class TextList(Parameter[tuple[str, ...]]):
    """Lines of text; with `columns`, a table whose rows are stored end to end."""

    repeats = True

    def __init__(
        self, default: tuple[str, ...], help: str, *, columns: Sequence[str] = (), **options: Any
    ) -> None:
        super().__init__(default, help, **options)
        self.columns = tuple(columns)

    def convert(self, value: Any) -> Any:
        """Return the cells end to end, also of a dictionary, a DataFrame or a list of rows."""
        rows = list(value.items()) if hasattr(value, "items") else value
        rows = value.to_numpy().tolist() if is_frame(value) else rows
        is_nested = isinstance(rows, (list, tuple)) and all(
            isinstance(row, (list, tuple)) for row in rows
        )
        return super().convert([cell for row in rows for cell in row] if is_nested else value)

    def check(self, value: tuple[str, ...]) -> None:
        """Raise `InputError` for a table with a row cut short."""
        if self.columns and len(value) % len(self.columns):
            raise InputError(f"Each row of {self.label} needs: {', '.join(self.columns)}.")


class Choice(Parameter[str]):
    """One of several names; the first is the default. State files store the name."""

    def __init__(self, choices: Sequence[str], help: str, **options: Any) -> None:
        super().__init__(choices[0], help, **options)
        self.choices = tuple(choices)

    def check(self, value: str) -> None:
        """Raise `InputError` for a name that is not offered."""
        if value not in self.choices:
            raise InputError(
                f"{self.label} must be one of {', '.join(self.choices)}; not '{value}'."
            )


class FilePath(Parameter[str]):
    """A file to read, or with `writes`, to write."""

    def __init__(
        self, help: str, *, extensions: str = "", writes: bool = False, **options: Any
    ) -> None:
        super().__init__("", help, **options)
        self.extensions, self.writes = extensions, writes

    def _convert_element(self, value: Any) -> str:
        return _path_of(value, self.attribute)


class FilePaths(Parameter[tuple[str, ...]]):
    """Any number of files to read."""

    repeats = True
    writes = False

    def __init__(self, help: str, *, extensions: str = "", **options: Any) -> None:
        super().__init__((), help, **options)
        self.extensions = extensions

    def convert(self, value: Any) -> tuple[str, ...]:
        """Return the paths of one file or DataFrame, or of several."""
        is_one = is_frame(value) or isinstance(value, str) or not hasattr(value, "__len__")
        return tuple(_path_of(each, self.attribute) for each in ([value] if is_one else value))


def is_frame(value: Any) -> bool:
    """Whether a value is a DataFrame, without importing pandas to find out."""
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def _path_of(table: Any, name: str) -> str:
    """Return a path. A DataFrame is saved to one, so that it is read by the rules for any table."""
    if not is_frame(table):
        return "" if table is None else str(table)
    path = Path(tempfile.mkdtemp(dir=_scratch().name), f"{name}.csv")
    table.to_csv(path, index=any(table.index.names), encoding="utf-8-sig")
    return str(path)


@functools.cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="gossan")


class ArrayName(Parameter[str]):
    """An array of the input whose attribute is `of`, picked from a list; "" if none is.

    With `lists`, the panel offers only arrays that may be `ROCKS`, or `GRADES`.
    """

    def __init__(self, of: str, help: str, *, optional: bool = False, **options: Any) -> None:
        self.of, self.optional, self.lists = of, optional, options.pop("lists", "")
        super().__init__("", help, **options)

    def listing(self, kind: str) -> ArrayName:
        """Return the same declaration, to offer only `ROCKS` or `GRADES`."""
        twin = copy.copy(self)
        twin.lists = kind
        return twin

    def convert(self, value: Any) -> str:
        """Return the name, or "" for none."""
        return "" if value in (None, NO_ARRAY) else str(value)

    def read(self, holder: Any) -> str:
        """Return the true name; the list has the stored one."""
        return true_name(super().read(holder))


class ArrayNames(Parameter[tuple[str, ...]]):
    """Any number of arrays of the input whose attribute is `of`, ticked in a list."""

    repeats = True

    def __init__(self, of: str, help: str, **options: Any) -> None:
        super().__init__((), help, **options)
        self.of = of

    def read(self, holder: Any) -> tuple[str, ...]:
        """Return the true names; the list has the stored ones."""
        return tuple(map(true_name, super().read(holder)))
