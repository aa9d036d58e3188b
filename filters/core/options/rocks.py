"""The settings for reading logged rocks, and for putting them in cells."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.domains.common.lattice import VALUES, Region
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.limits import Limit
from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.distances import CalibratedC, SignedDistances
from gossan.filters.core.bases.samples import FromSamples, WithSamples
from gossan.filters.core.datasets.intervals import core_in_cells
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Flag, Numbers
from gossan.filters.core.options.local_field import FieldOptions


def stated_shape(ranges: tuple[float, ...], angles: tuple[float, ...]) -> Ellipsoid | None:
    """Return the ellipsoid of a filter's Ranges and Angles, unless the ranges are all zero."""
    if not any(ranges):
        if any(angles):
            raise InputError("Angles have no effect without Ranges. Give three ranges too.")
        return None
    if not all(ranges):
        raise InputError(f"Give all three Ranges, or leave all at zero; not {ranges}.")
    return Ellipsoid(ranges, angles)


class RockOptions(Options[WithSamples]):
    """The rocks at the samples, and the anisotropy in which distances between them are measured."""

    field = FieldOptions()
    array = ArrayName(
        "samples",
        "The rock type, as text or codes; or one of the arrays of Signed Distance C.",
        lists=ROCKS,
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

    @property
    def measured(self) -> SignedDistances | None:
        """What Signed Distance C recorded, if it made the array or worked from it."""
        return SignedDistances.behind(self.filter.data, self.array)

    @property
    def calibration(self) -> CalibratedC | None:
        """What Calibrate C found for the array, if it is upstream."""
        return CalibratedC.of(self.filter.data, self.array)

    @property
    def distance_to(self) -> str:
        """The rock that the array is the distance to, or else ""."""
        return self.measured.rocks.get(self.array, "") if self.measured else ""

    def samples(self) -> RockSamples:
        """Return the samples that have a rock. A distance array makes two: its own, and others."""
        data = self.filter.data
        if name := self.distance_to:
            distances = data.numbers(self.array)
            inside = np.where(np.isnan(distances), MISSING, np.signbit(distances))
            rocks = Categories.named(inside, (f"Not {name}", name))
        else:
            rocks = data.categories(self.array)
        samples = RockSamples.of(data.points, rocks, self.filter.holes())
        if self.calibration:
            self.calibration.check(samples.count)
        return samples

    def anisotropy(self) -> Ellipsoid | None:
        """Return the anisotropy that the user gave, here or upstream."""
        upstream = self.calibration or self.measured
        own = stated_shape(self.ranges, self.angles)
        return own or (stated_shape(upstream.ranges, upstream.angles) if upstream else None)


class CellOptions(Options[FromSamples]):
    """How rocks are put on a target."""

    rocks = RockOptions()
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

    def rock_count(self) -> int:
        """Return how many rocks the samples have."""
        with feedback.silenced():
            return len(self.rocks.samples().present)

    def footprint_of_distances(self) -> Footprint:
        """Return the footprint of one array with a single-precision distance for each rock."""
        rocks = self.rock_count()
        most = Limit(f"cells for {rocks} rocks", VALUES.most // rocks, VALUES.remedy)
        return Footprint(6 + 4 * rocks, cells=most)

    def samples(self) -> RockSamples:
        """Return the samples, with the whole length of any intervals to honour in cells."""
        samples, grid = self.rocks.samples(), self.filter.target.whole_grid
        if not grid or self.rocks.distance_to:
            return samples
        return replace(samples, core=core_in_cells(self.filter.given, self.filter.array, grid))

    def region(self) -> Region:
        """Return this rank's target, and the grid that it is part of."""
        target = self.filter.locations()
        return Region(target, self.filter.whole_grid_at(target) if target.grid else None)
