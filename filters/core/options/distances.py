"""The settings for kriging signed distances, and for taking the rocks apart one by one."""

from __future__ import annotations

from gossan.algorithms import feedback
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.domains.calibration.model_selection import ModelSelection
from gossan.algorithms.domains.common.hierarchy import Group, Split, build_hierarchy, parse_group
from gossan.algorithms.domains.common.interpolation import Interpolation, distance_variogram
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice, Text, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.options.rocks import RockOptions
from gossan.filters.core.options.search import SearchOptions

HIERARCHY_COLUMNS = ("Rocks", "C", "Beta")
_GLOBAL_SAMPLES = 5_000


class DistanceOptions(Options[WithSamples]):
    """How signed distances are kriged."""

    rocks = RockOptions()
    search = SearchOptions()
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
        shape = self.rocks.anisotropy()
        if not shape and self.rocks.measured:
            shape = Ellipsoid()
        if not shape and self.variogram.strip():
            shape = parse_variogram(self.variogram).anisotropy
        return ModelSelection(samples, shape, self.rocks.field.followed())

    def interpolation(
        self, samples: RockSamples, selection: ModelSelection | None = None
    ) -> Interpolation:
        """Return how distances are measured and kriged, and put that on record."""
        metric = (selection or self.selection(samples)).metric()
        typed = self.variogram.strip()
        variogram = parse_variogram(typed) if typed else distance_variogram(samples, metric)
        interpolator = self.interpolator
        if interpolator == "Automatic" and self.search.is_changed:
            interpolator = "Local Kriging"
        elif interpolator == "Automatic":
            small = samples.count <= _GLOBAL_SAMPLES and not metric.field
            interpolator = "Global Kriging" if small else "Two Scales"
        feedback.chose(
            ranges=metric.ellipsoid.ranges,
            angles=metric.ellipsoid.angles,
            variogram=format_variogram(variogram),
            interpolator=interpolator,
        )
        search = (
            self.search.along(variogram.anisotropy) if interpolator == "Local Kriging" else None
        )
        return Interpolation(metric, variogram, search, interpolator == "Two Scales")


class HierarchyOptions(Options[WithSamples]):
    """The order in which rocks are split from the others."""

    rocks = RockOptions()
    hierarchy = TextList(
        (),
        "Each row splits some rocks, joined by +, from those that they are still with; put a "
        "cover or a late intrusion first. A row's C and Beta, for Fixed C, may be left blank. "
        "What the rows leave together is split automatically.",
        columns=HIERARCHY_COLUMNS,
        advanced=True,
    )

    def rows(self, samples: RockSamples) -> list[tuple[Group, str, str]]:
        """Return the rocks of each row of the hierarchy, and its C and beta as typed."""
        if self.rocks.distance_to:
            return [((1,), "", "")]
        calibrated = self.rocks.calibration.hierarchy if self.rocks.calibration else ()
        rows = rows_of(self.hierarchy or calibrated, len(HIERARCHY_COLUMNS))
        return [(parse_group(rocks, samples.rocks), c, beta) for rocks, c, beta in rows if rocks]

    def splits(self, samples: RockSamples, selection: ModelSelection) -> list[Split]:
        """Return the hierarchy, and put it on record."""
        splits = build_hierarchy(
            samples, [row[0] for row in self.rows(samples)], selection.first_of
        )
        feedback.chose(hierarchy=[split.describe(samples.rocks) for split in splits])
        return splits
