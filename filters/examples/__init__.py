"""A small working ParaView pipeline for every filter and every compiled code path.

The installer runs them to compile the kernels and to prove the installation, and the tests that
cover all filters run on them. Each is a function under `@example` that takes a `Scene` and
returns the filter, set up but not yet run. Keep each well under a second. There is a file for
each menu.
"""

from __future__ import annotations

import importlib
import pkgutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Callable

from gossan.filters import simple

Proxy = Any
Builder = Callable[["Scene"], Proxy]


@dataclass(frozen=True)
class Example:
    """A pipeline that ends in the filter with this script name."""

    script_name: str
    build: Builder


_EXAMPLES: dict[str, Example] = {}


def example(script_name: str) -> Callable[[Builder], Builder]:
    """Register a pipeline that ends in this filter. A filter may have several."""

    def register(build: Builder) -> Builder:
        if build.__name__ in _EXAMPLES:
            raise ValueError(f"Two examples are named {build.__name__}.")
        _EXAMPLES[build.__name__] = Example(script_name, build)
        return build

    return register


def all_examples() -> dict[str, Example]:
    """Return every example by its name."""
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        importlib.import_module(module.name)
    return _EXAMPLES


@dataclass
class Scene:
    """A small Example Deposit, and a folder for any files that an example needs."""

    folder: Path

    @cached_property
    def deposit(self) -> Proxy:
        """The source of the three ports below."""
        return simple.GossanExampleDeposit(Holes=20, SampleLength=10, CellSize=[40, 50, 20])

    @property
    def drillholes(self) -> Proxy:
        """Lines with `rock`, `Cu`, `Zn`, `density`, `hole`, `from` and `to`."""
        return simple.OutputPort(self.deposit, 0)

    @property
    def truth(self) -> Proxy:
        """A block model with `true_rock`, `true_Cu` and so on."""
        return simple.OutputPort(self.deposit, 1)

    @property
    def samples(self) -> Proxy:
        """About 700 points with the drillholes' arrays."""
        return simple.OutputPort(self.deposit, 2)

    @cached_property
    def faulted(self) -> Proxy:
        """A deposit with the same ports, and its fault on a fourth. It is a vein in layers."""
        return simple.GossanExampleDeposit(
            Kind="Faulted Vein", Holes=12, SampleLength=20, CellSize=[40, 50, 20]
        )

    @cached_property
    def grid(self) -> Proxy:
        """An empty block model with the cells of `truth`."""
        return simple.GossanBlockModel(CellSize=[40, 50, 20], CellCounts=[20, 12, 20])
