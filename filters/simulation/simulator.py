"""What SGS, Turning Bands, SIS and DSS have in common."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from typing import Any, Callable, TypeVar

import numpy as np

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.arrays import Floats
from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.target import Target
from gossan.algorithms.preparation.declustering import automatic_cell_size, declustering_weights
from gossan.algorithms.simulation.conditioning import Conditioning
from gossan.algorithms.simulation.stencils import DEFAULT_MEGABYTES, Resources
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.declarations.parameters import ArrayName, Choice, Flag, Integer, Text
from gossan.filters.core.declarations.ports import OptionalInput
from gossan.filters.core.execution import ranks
from gossan.filters.core.execution.realizations import SimulationFilter
from gossan.filters.core.options.conditioning import FromSamples, Searching
from gossan.filters.core.options.variogram_source import UsingVariogram

Plan = TypeVar("Plan")
_UNNAMED = "simulated"
_RANGES_ACROSS_TARGET = 4


class Simulator(Searching, SimulationFilter, UsingVariogram, FromSamples):
    """A filter that draws realizations of one array, with or without samples."""

    samples = OptionalInput(  # type: ignore[assignment]
        "The samples: any dataset, with values on its points or its cells. Without them the "
        "simulation is unconditional."
    )

    output_name = Text(
        "",
        f"The name of the simulated array. Empty takes the Array's, or else '{_UNNAMED}'.",
        advanced=True,
    )
    conditional = Flag(
        True,
        "Whether realizations honour the samples. If not, the samples give only the histogram "
        "and the variogram.",
        group="Samples",
        advanced=True,
    )
    sample_positions = Choice(
        ("Exact", "Nearest in Cell", "Average in Cell"),
        "Keep the samples where they are, or fix each cell that holds samples: at the one "
        "nearest its centre, or at their average, which for categories is the majority.",
        group="Samples",
        advanced=True,
        when=("conditional", True),
    )
    weight_array = ArrayName(
        "samples",
        "Declustering weights for the histogram. None uses those that Decluster made for the "
        "Array, if any.",
        optional=True,
        group="Samples",
        advanced=True,
    )
    decluster = Flag(
        True,
        "Whether samples that have no weights are declustered by cells of their usual spacing.",
        group="Samples",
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
    def has_samples(self) -> bool:
        """Whether Samples is connected."""
        return self.input_data["samples"] is not None

    @property
    def name(self) -> str:
        """The name of the simulated array."""
        return self.output_name.strip() or self.array or _UNNAMED

    @property
    def purpose(self) -> str:
        """What keys the random numbers, so that two metals with one seed are independent."""
        return self.array if self.has_samples else self.name

    def planned(self, build: Callable[[], Plan], arrays: Sequence[str] = (), *also: Any) -> Plan:
        """Return what all realizations share, built once.

        A target that has realizations of its own changes at every step. The plan then lasts
        while its locations, its mask, its named `arrays` and the values in `also` stay the same.
        """
        key: Any = self._input_stamp("target")
        if self.input_times("target"):
            target, digest = self.target.target(self.mask), hashlib.sha1(usedforsecurity=False)
            parts = [self.target.holding(name).values(name) for name in arrays]
            for part in (*parts, target.mask, None if target.grid else target.locations):
                digest.update(b"" if part is None else np.ascontiguousarray(part).tobytes())
            key = (target.grid, digest.digest(), also)
        return self.shared("plan", build, "target", "realizations_per_domain", also=key)

    def locations(self) -> Target:
        """Return the target, of which the mask must leave something."""
        target = super().locations() if self.has_samples else self.target.target(self.mask)
        if not ranks.total(target.active_count):
            raise InputError("The mask leaves nothing of the Target to simulate.")
        return target

    def whole_bounds(self) -> tuple[Floats, Floats]:
        """Return the lowest and highest coordinates of the target on all ranks."""
        grid = self.target.whole_grid
        lows, highs = zip(*ranks.gather(Target(grid or self.target.points).bounds()))
        return np.min(lows, axis=0), np.max(highs, axis=0)

    def weights(self, known: np.ndarray) -> Floats:
        """Return each sample's declustering weight; only the `known` ones count."""
        weights = sample_weights(self.data, self.array, self.weight_array)
        if weights is None:
            weights = np.ones(len(known))
            if self.decluster:
                size = automatic_cell_size(self.data.points[known])
                weights[known] = declustering_weights(self.data.points[known], size)
                self.chose(declustering_cell_size=size)
        return weights

    def conditioning(self, values: Floats, target: Target) -> Conditioning:
        """Return the samples to honour, from their values with NaN for those to leave out."""
        if not (self.has_samples and self.conditional):
            return Conditioning.none()
        samples = Conditioning.of(self.data.points, values, self.holes())
        if self.sample_positions == "Exact":
            return samples
        if not (whole := self.whole_grid_at(target)):
            raise InputError(
                "Samples can move only to a block model's cells. Set Sample Positions to Exact."
            )
        return samples.moved_to_cells(whole, self.sample_positions == "Average in Cell")

    def variogram_of(
        self, attached_as: str, values: Floats, label: str = "variogram", typed: str = ""
    ) -> Variogram:
        """Return a `typed` model, or the one that `model` finds, or else one to suit the target."""
        if self.has_samples and not typed:
            return self.model(self.data, attached_as, values, field=self.followed(), label=label)
        if text := typed or self.variogram.strip():
            variogram = parse_variogram(text)
        else:
            low, high = self.whole_bounds()
            length = float(f"{(high - low).max() / _RANGES_ACROSS_TARGET:.3g}") or 1.0
            variogram = Variogram(0.0, (Structure("spherical", 1.0, Ellipsoid(length)),))
        self.chose(**{label: format_variogram(variogram)})
        return variogram

    def followed(self) -> AnisotropyField | None:
        """Return the local anisotropy that the method follows, if it can."""
        return None

    def resources(self) -> Resources:
        """Return what the simulations of one plan may use between them."""
        return Resources(self.memory_limit * 2**20)
