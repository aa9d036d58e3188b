"""The settings of Classifier C, which Calibrate C and Validate Domains share."""

from __future__ import annotations

from gossan.algorithms.domains.distances import Band
from gossan.algorithms.domains.fixed_c import FixedC
from gossan.algorithms.domains.hierarchy import Group, Split, build_hierarchy, parse_group
from gossan.algorithms.domains.samples import RockSamples
from gossan.algorithms.errors import InputError
from gossan.filters.core.conditioning import Searching
from gossan.filters.core.parameters import Choice, Number, TextList
from gossan.filters.domains.rocks import KrigingDistances, only_when

FIXED = ("method", "Fixed C")
_COLUMNS = ("Rocks", "C", "Beta")


class Splitting(KrigingDistances):
    """A filter that takes the rocks apart through a hierarchy."""

    hierarchy = TextList(
        (),
        "Each row splits some rocks, joined by +, from those that they are still with; put a "
        "cover or a late intrusion first. A row's C and Beta, for Fixed C, may be left blank. "
        "What the rows leave together is split automatically.",
        columns=_COLUMNS,
        advanced=True,
    )

    def rows(self, samples: RockSamples) -> list[tuple[Group, str, str]]:
        """Return the rocks of each row of the hierarchy, and its C and beta as typed."""
        if self.is_distance:
            return [((1,), "", "")]
        cells = iter(self.hierarchy)
        return [
            (parse_group(rocks, samples.rocks), c, beta)
            for rocks, c, beta in zip(cells, cells, cells)
            if rocks.strip()
        ]

    def splits(self, samples: RockSamples) -> list[Split]:
        """Return the hierarchy, and put it on record."""
        splits = build_hierarchy(samples, [row[0] for row in self.rows(samples)])
        self.chose(hierarchy=[split.describe(samples.rocks) for split in splits])
        return splits


class Classifying(Splitting):
    """A filter that runs Classifier C."""

    method = Choice(("Fixed C",), "Fixed C is the published method.")
    c = Number(
        -1.0,
        "Half the band of uncertainty, in kriged distance; 0 leaves none. A negative number takes "
        "the C of Signed Distance C, or else the spacing of the holes.",
        unit="length",
        when=FIXED,
    )
    beta = Number(
        1.0,
        "Above 1 enlarges the rocks that each split takes off.",
        above=0,
        advanced=True,
        when=FIXED,
    )
    field_range = Number(
        0.0,
        "The major range of the random fields: shorter gives rougher contacts, and volumes that "
        "vary less. 0 chooses it from the holes.",
        least=0,
        unit="length",
        advanced=True,
    )
    interpolator = only_when(KrigingDistances.interpolator, *FIXED)
    variogram = only_when(KrigingDistances.variogram, *FIXED)
    max_neighbors = only_when(KrigingDistances.max_neighbors, *FIXED)
    max_per_hole = only_when(KrigingDistances.max_per_hole, *FIXED)
    search_radii = only_when(Searching.search_radii, *FIXED)
    search_angles = only_when(Searching.search_angles, *FIXED)
    min_neighbors = only_when(Searching.min_neighbors, *FIXED)
    max_per_octant = only_when(Searching.max_per_octant, *FIXED)

    def fixed_c(self, samples: RockSamples) -> FixedC:
        """Return the published method, set up for these samples, and put that on record."""
        splits, interpolation = self.splits(samples), self.interpolation(samples)
        spacing = interpolation.metric.spacing(samples)
        band, note, given = Band(max(self.c, 0.0), self.beta), self.measured(), None
        if self.c < 0 and note and (note["c"] or self.is_distance):
            band = Band(note["c"], note["beta"] if self.beta == 1 else self.beta)
        elif self.c < 0:
            band = Band(spacing.ranges[0], self.beta)
        if self.is_distance and band == Band(note["c"], note["beta"]):
            given = self.data.numbers(self.array)[samples.rows]
        bands = [self._band_of(split, samples, band) for split in splits]
        ranges = spacing.scaled(self.field_range / spacing.ranges[0] or 2.0)
        self.chose(
            c=[each.c for each in bands],
            beta=[each.beta for each in bands],
            field_ranges=ranges.ranges,
        )
        return FixedC(samples, splits, bands, interpolation, ranges, given)

    def _band_of(self, split: Split, samples: RockSamples, usual: Band) -> Band:
        for rocks, c, beta in self.rows(samples):
            if tuple(label for label in rocks if label in samples.present) == split.inside:
                try:
                    numbers = float(c.strip() or usual.c), float(beta.strip() or usual.beta)
                except ValueError:
                    raise InputError(
                        f"The hierarchy's C and Beta must be numbers or blank, not '{c}' and "
                        f"'{beta}'. Each row is: {', '.join(_COLUMNS)}."
                    ) from None
                return Band(*numbers)
        return usual
