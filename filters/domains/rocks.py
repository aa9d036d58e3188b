"""What the filters that model rocks from signed distances share, as bases to inherit from."""

from __future__ import annotations

import copy
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.domains.calibration.model_selection import ModelSelection
from gossan.algorithms.domains.common.interpolation import Interpolation, distance_variogram
from gossan.algorithms.domains.common.lattice import VALUES, Region
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.limits import Limit
from gossan.algorithms.memory import Footprint
from gossan.filters.core.datasets.intervals import core_in_cells
from gossan.filters.core.declarations.parameters import (
    ArrayName,
    Choice,
    Flag,
    Numbers,
    Parameter,
    Text,
)
from gossan.filters.core.options.conditioning import FromSamples, Searching, WithSamples
from gossan.filters.core.options.local_field import FollowingField

Declaration = TypeVar("Declaration", bound=Parameter[Any])

DISTANCES_NOTE = "signed_distances"
CALIBRATION_NOTE = "calibrated_c"
_GLOBAL_SAMPLES = 5_000


def only_when(parameter: Declaration, *when: str) -> Declaration:
    """Return an inherited parameter that applies only at some values of a choice."""
    twin = copy.copy(parameter)
    twin.when = when
    return twin


def stated_shape(ranges: tuple[float, ...], angles: tuple[float, ...]) -> Ellipsoid | None:
    """Return the ellipsoid of a filter's Ranges and Angles, unless the ranges are all zero."""
    if not any(ranges):
        if any(angles):
            raise InputError("Angles have no effect without Ranges. Give three ranges too.")
        return None
    if not all(ranges):
        raise InputError(f"Give all three Ranges, or leave all at zero; not {ranges}.")
    return Ellipsoid(ranges, angles)


class FromRocks(FollowingField, WithSamples):
    """A filter that reads rocks logged at samples, and measures distances between them."""

    are_rocks = True

    array = ArrayName(
        "samples", "The rock type, as text or codes; or one of the arrays of Signed Distance C."
    )
    ranges = Numbers(
        (0.0, 0.0, 0.0),
        "How far the bodies run along their major, intermediate and minor axes; only the ratios "
        "count. Zeros take those of Signed Distance C or of a typed variogram, or else learn "
        "them from withheld holes.",
        least=0,
        group="Anisotropy",
    )
    angles = Numbers(
        (0.0, 0.0, 0.0), "Azimuth, dip and rake of the ranges.", unit="degrees", group="Anisotropy"
    )

    def measured(self) -> dict[str, Any]:
        """Return what Signed Distance C recorded, if it made the array or worked from it."""
        note = self.data.attached(DISTANCES_NOTE) or {}
        return note if self.array in (note.get("array"), *note.get("rocks", ())) else {}

    def calibration(self) -> dict[str, Any]:
        """Return what Calibrate C found for the array, if it is upstream."""
        return self.data.attached(f"{CALIBRATION_NOTE}_{self.array}") or {}

    @property
    def is_distance(self) -> bool:
        """Whether the array is the distance to one rock."""
        return self.array in self.measured().get("rocks", ())

    def rock_samples(self) -> RockSamples:
        """Return the samples that have a rock. A distance array makes two: its own, and others."""
        data = self.data
        if self.is_distance:
            name, distances = self.measured()["rocks"][self.array], data.numbers(self.array)
            inside = np.where(np.isnan(distances), MISSING, np.signbit(distances))
            rocks = Categories.named(inside, (f"Not {name}", name))
        else:
            rocks = data.categories(self.array)
        return RockSamples.of(data.points, rocks, self.holes())

    def stated_anisotropy(self) -> Ellipsoid | None:
        """Return the anisotropy that the user gave, here or upstream."""
        note = self.measured()
        upstream = stated_shape(note["ranges"], note["angles"]) if note else None
        calibration = self.calibration()
        calibrated = (
            Ellipsoid(calibration["ranges"], calibration["angles"]) if calibration else None
        )
        return stated_shape(self.ranges, self.angles) or calibrated or upstream


class OntoTarget(FromRocks, FromSamples):
    """A filter that puts rocks on a target."""

    keeps_all_distances = True  # in one array, whose size is limited

    honor_cells = Flag(
        True,
        "A cell that holds samples or core takes their commonest rock, whatever is found at its "
        "centre.",
        advanced=True,
    )
    coarsen = Flag(
        True,
        "On a grid of over 100,000 cells, krige every cell only where a coarser lattice does not "
        "settle the answer, and interpolate elsewhere.",
        advanced=True,
    )

    def footprint_now(self) -> Footprint:
        """Return the footprint, which grows with the number of rocks."""
        with feedback.silenced():
            rocks = len(FromRocks.rock_samples(self).present)
        most = Limit(f"cells for {rocks} rocks", VALUES.most // rocks, VALUES.remedy)
        return Footprint(
            self.bytes_per_cell(rocks), cells=most if self.keeps_all_distances else None
        )

    def bytes_per_cell(self, rocks: int) -> float:
        """Return the least memory that a cell takes: a single-precision distance for each rock."""
        return 6 + 4 * rocks

    def rock_samples(self) -> RockSamples:
        """Return the samples, with the whole length of any intervals to honour in cells."""
        samples, grid = super().rock_samples(), self.target.whole_grid
        if not grid or self.is_distance:
            return samples
        return replace(samples, core=core_in_cells(self.given, self.array, grid))

    def region(self) -> Region:
        """Return this rank's target, and the grid that it is part of."""
        target = self.locations()
        return Region(target, self.whole_grid_at(target)) if target.grid else Region(target)


class KrigingDistances(Searching, FromRocks):
    """A filter that kriges signed distances."""

    interpolator = Choice(
        ("Automatic", "Local Kriging", "Global Kriging", "Two Scales"),
        "Local kriging uses the search. Global kriging, a radial basis function through all "
        "samples, has no seams. Two Scales takes the nearest samples and a few from each hole "
        f"around. Automatic is local if the search is changed, else global up to "
        f"{_GLOBAL_SAMPLES:,} samples, and two scales for more, or along a field.",
        group="Interpolation",
        advanced=True,
    )
    variogram = Text(
        "",
        "The model of the distances, such as 0.01 nugget + gaussian(1500, 1000, 500; 90, 0, 0). "
        "Empty takes one that is linear across the samples.",
        group="Interpolation",
        advanced=True,
    )

    def selection(self, samples: RockSamples) -> ModelSelection:
        """Return the means to learn whatever the user has not stated."""
        shape = self.stated_anisotropy()
        if not shape and self.measured():
            shape = Ellipsoid()
        if not shape and self.variogram.strip():
            shape = parse_variogram(self.variogram).anisotropy
        return ModelSelection(samples, shape, self.local_field())

    def interpolation(
        self, samples: RockSamples, selection: ModelSelection | None = None
    ) -> Interpolation:
        """Return how distances are measured and kriged, and put that on record."""
        metric = (selection or self.selection(samples)).metric()
        typed = self.variogram.strip()
        variogram = parse_variogram(typed) if typed else distance_variogram(samples, metric)
        interpolator = self.interpolator
        if interpolator == "Automatic":
            small = len(samples.points) <= _GLOBAL_SAMPLES and not metric.field
            interpolator = "Global Kriging" if small else "Two Scales"
            if any(each.read(self) != each.default for each in Searching.parameters.values()):
                interpolator = "Local Kriging"
        self.chose(
            ranges=metric.ellipsoid.ranges,
            angles=metric.ellipsoid.angles,
            variogram=format_variogram(variogram),
            interpolator=interpolator,
        )
        search = self.search(variogram.anisotropy) if interpolator == "Local Kriging" else None
        return Interpolation(metric, variogram, search, interpolator == "Two Scales")
