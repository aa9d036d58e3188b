"""Option groups: parameters that several filters share, with the code that reads them."""

from __future__ import annotations

import copy
from typing import Any, Generic, TypeVar

from gossan.algorithms.memory import Footprint
from gossan.filters.core.declarations.parameters import Declared, Parameter

Holder = TypeVar("Holder")
Group = TypeVar("Group", bound="Options[Any]")


class Options(Generic[Holder]):
    """A group, which a filter or another group holds as a class attribute.

    Its parameters become the filter's own, and its methods reach the filter as `self.filter`.
    With `when`, they apply only at some values of a choice; see `Parameter`.
    """

    filter: Holder

    def __init__(self, when: tuple[Any, ...] = ()) -> None:
        self.when = when

    def __get__(self: Group, holder: Any, owner: type) -> Group:
        bound = copy.copy(self)
        bound.filter = holder.filter if isinstance(holder, Options) else holder
        return bound

    def value_of(self, declared: Declared[Any]) -> Any:
        """Return the filter's value, which may have a default of its own."""
        return getattr(self.filter, declared.attribute)

    def check(self) -> None:
        """Warn of, or refuse, settings that do not suit the inputs."""

    def steps(self) -> int | None:
        """Return a factor of the number of time steps, if the group makes any."""
        return None

    def input_step(self, attribute: str, usual: int) -> int:
        """Return the realization of an input that is needed."""
        return usual

    def footprint(self, usual: Footprint) -> Footprint:
        """Return the filter's footprint with today's settings."""
        return usual


def declared_in(owner: type) -> dict[str, Any]:
    """Return a class's attributes with those of its groups. A later one replaces an earlier."""
    found: dict[str, Any] = {}
    for base in owner.__mro__[::-1]:
        for name, each in vars(base).items():
            found.update(_parameters_of(each) if isinstance(each, Options) else {name: each})
    return found


def groups_of(holder: Any) -> list[Options[Any]]:
    """Return one group of each kind that a filter holds, however deeply."""
    owner = type(holder)
    names = [
        name
        for base in owner.__mro__
        for name, each in vars(base).items()
        if isinstance(each, Options)
    ]
    held = [getattr(holder, name) for name in names]
    return list(
        {type(each): each for group in held for each in (group, *groups_of(group))}.values()
    )


def _parameters_of(group: Options[Any]) -> dict[str, Parameter[Any]]:
    return {
        name: each.only_when(*group.when) if group.when and not each.when else each
        for name, each in declared_in(type(group)).items()
        if isinstance(each, Parameter)
    }
