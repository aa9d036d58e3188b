"""The settings of the filters whose time steps are realizations."""

from __future__ import annotations

import hashlib
import zlib
from collections.abc import Sequence
from typing import Any, Callable, TypeVar

import numpy as np

from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.simulation.stencils import DEFAULT_MEGABYTES, Resources
from gossan.filters.core.attachments.anisotropy import field_arrays
from gossan.filters.core.bases.samples import FromSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Integer, Text
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.filter import MOST_REALIZATIONS, Filter

Value = TypeVar("Value")
_UNNAMED = "simulated"


class RealizationOptions(Options[Filter]):
    """How many, and from which seed. The filter's `execute` draws number `step`.

    That realization must depend on the inputs, the seed and the step alone.
    """

    realizations = Integer(
        20,
        "How many realizations to offer. They are the time steps 0, 1, 2 and so on, and each is "
        "drawn when it is asked for.",
        least=1,
        most=MOST_REALIZATIONS,
    )
    seed = Integer(69069, "The same seed gives the same realizations.")

    def steps(self) -> int:
        """Return the number of realizations."""
        return max(1, self.realizations)

    def seed_for(self, array: str) -> int:
        """Return the seed moved by an array's name, so that two arrays are drawn independently.

        The usual name, "rock", takes the seed as it is.
        """
        return self.seed ^ zlib.crc32(array.encode()) ^ zlib.crc32(b"rock")

    def shared(
        self, name: str, build: Callable[[], Value], *ignoring: str, also: Any = None
    ) -> Value:
        """Return what all realizations of all seeds have in common, built once."""
        return self.filter.cached(name, build, ("realizations", "seed", *ignoring), also)


class SimulationOptions(Options[FromSamples]):
    """The realizations of one array on a target, with or without samples."""

    draws = RealizationOptions()
    output_name = Text(
        "",
        f"The name of the simulated array. Empty takes the Array's, or else '{_UNNAMED}'.",
        advanced=True,
    )
    memory_limit = Integer(
        DEFAULT_MEGABYTES,
        "The most memory in which each process keeps kriging weights between realizations. "
        "Weights that do not fit are solved again each time, with the same result.",
        least=0,
        unit="megabytes",
        advanced=True,
    )

    @property
    def name(self) -> str:
        """The name of the simulated array."""
        return self.output_name.strip() or self.filter.array or _UNNAMED

    @property
    def purpose(self) -> str:
        """What keys the random numbers, so that two metals with one seed are independent."""
        return self.filter.array if self.filter.samples else self.name

    def locations(self) -> Target:
        """Return the target, of which the mask must leave something."""
        target = self.filter.locations()
        if not ranks.total(target.active_count):
            raise InputError("The mask leaves nothing of the Target to simulate.")
        return target

    def resources(self) -> Resources:
        """Return what the simulations of one plan may use between them."""
        return Resources(self.memory_limit * 2**20)

    def planned(self, build: Callable[[], Value], arrays: Sequence[str] = (), *also: Any) -> Value:
        """Return what all realizations share, built once.

        A target that has realizations of its own changes at every step. The plan then lasts while
        its locations, mask, anisotropy and named `arrays`, and the values in `also`, stay the same.
        """
        data, key = self.filter.target, None
        if self.filter.input_times("target"):
            target, digest = data.target(self.filter.mask), hashlib.sha1(usedforsecurity=False)
            parts = [data.holding(name).values(name) for name in (*arrays, *field_arrays(data))]
            for part in (*parts, target.mask, None if target.grid else target.locations):
                digest.update(b"" if part is None else np.ascontiguousarray(part).tobytes())
            key = (target.grid, digest.digest(), also)
        ignoring = ("realizations_per_domain", *(["target"] if key else []))
        return self.draws.shared("plan", build, *ignoring, also=key)
