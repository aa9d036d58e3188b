"""The settings of Classifier C, which Validate Domains shares."""

from __future__ import annotations

from dataclasses import asdict, replace

from gossan.algorithms import feedback
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.domains.calibration.calibrated import Calibrated
from gossan.algorithms.domains.calibration.model_selection import ModelSelection
from gossan.algorithms.domains.common.distances import Band
from gossan.algorithms.domains.common.hierarchy import Group, Split, parse_group
from gossan.algorithms.domains.common.interpolation import Interpolation
from gossan.algorithms.domains.common.samples import RockSamples
from gossan.algorithms.domains.fixed_band.fixed_c import FixedC
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.search.neighbors import Search
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice, Number, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.options.distances import (
    HIERARCHY_COLUMNS,
    DistanceOptions,
    HierarchyOptions,
)
from gossan.filters.core.options.rocks import RockOptions

FIXED = ("method", "Fixed C")


class ClassifierOptions(Options[WithSamples]):
    """The two methods of Classifier C."""

    distances = DistanceOptions(when=FIXED)
    order = HierarchyOptions()
    rocks = RockOptions()
    method = Choice(
        ("Calibrated", "Fixed C"),
        "Calibrated learns the anisotropy, the hierarchy, the probabilities and the roughness "
        "by withholding holes. Fixed C is the published method, which tends to be too sure of "
        "itself.",
    )
    c = Number(
        -1.0,
        "Half the band of uncertainty, in kriged distance; 0 leaves none. A negative number takes "
        "the C of Calibrate C or Signed Distance C, or else the spacing of the holes.",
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
    split_models = TextList(
        (),
        "A variogram, whose anisotropy also measures the distances, and a search for single "
        "splits, each named by the rocks that it takes off. Blanks take the settings of all.",
        columns=("Rocks", "Variogram", "Search Radii", "Max Neighbors"),
        advanced=True,
        when=FIXED,
    )

    @property
    def is_fixed(self) -> bool:
        """Whether the method is Fixed C, by choice or because the user has given it a band."""
        return self.method == "Fixed C" or (self.method == "Automatic" and self._has_band)

    @property
    def _has_band(self) -> bool:
        note, cells = self.rocks.measured, self.order.hierarchy
        is_typed = any(map(str.strip, (*cells[1::3], *cells[2::3])))
        return is_typed or bool(note and (note.c or note.beta != 1))

    def set_up(self, samples: RockSamples) -> Calibrated | FixedC:
        """Return the chosen method, set up for these samples, and put that on record."""
        feedback.chose(method="Fixed C" if self.is_fixed else "Calibrated")
        return self._fixed_c(samples) if self.is_fixed else self._calibrated(samples)

    def _calibrated(self, samples: RockSamples) -> Calibrated:
        if self.c >= 0 or self._has_band or any(map(str.strip, self.split_models)):
            feedback.warn(
                "C has no effect on the Calibrated method, nor have Beta and Split Models. "
                "Set Method to Fixed C."
            )
        selection = ModelSelection(samples, self.rocks.anisotropy(), self.rocks.field.followed())
        method = Calibrated.learned(
            samples, [row[0] for row in self.order.rows(samples)], selection
        )
        if self.field_range:
            method = method.with_field_range(self.field_range)
        contacts = method.contacts
        feedback.chose(
            hierarchy=[each.split.describe(samples.rocks) for each in contacts],
            ranges=[each.anisotropy.metric.ellipsoid.ranges for each in contacts],
            angles=[each.anisotropy.metric.ellipsoid.angles for each in contacts],
            follows=[each.anisotropy.follows for each in contacts],
            hole_spacing=[each.scoring.spacing for each in contacts],
            curve=[asdict(each.curve) for each in contacts],
            field_range=[round(each.field_ranges.ranges[0], 3) for each in contacts],
        )
        return method

    def _fixed_c(self, samples: RockSamples) -> FixedC:
        selection = self.distances.selection(samples)
        with feedback.stage(0.0, 0.5):
            splits = self.order.splits(samples, selection)
        with feedback.stage(0.5, 1.0):
            interpolation = self.distances.interpolation(samples, selection)
        spacing = interpolation.metric.reach(samples)
        band, note, given = Band(max(self.c, 0.0), self.beta), self.rocks.measured, None
        if self.c < 0 and note and (note.c or self.rocks.distance_to):
            band = Band(note.c, note.beta if self.beta == 1 else self.beta)
        elif self.c < 0:
            band = Band(spacing.ranges[0], self.beta)
        if note and self.rocks.distance_to and band == Band(note.c, note.beta):
            given = self.filter.data.numbers(self.filter.array)[samples.rows]
        bands = [self._band_of(split, samples, band) for split in splits]
        ranges = spacing.scaled(self.field_range / spacing.ranges[0] or 2.0)
        feedback.chose(
            c=[each.c for each in bands],
            beta=[each.beta for each in bands],
            field_range=ranges.ranges[0],
        )
        own = self._split_interpolations(samples, splits, interpolation)
        return FixedC(samples, splits, bands, interpolation, ranges, given, own)

    def _split_interpolations(
        self, samples: RockSamples, splits: list[Split], usual: Interpolation
    ) -> dict[Group, Interpolation]:
        """Return how each split that has a row in Split Models is kriged."""
        own = {}
        for rocks, text, radii, neighbors in rows_of(self.split_models, 4):
            group = tuple(k for k in parse_group(rocks, samples.rocks) if k in samples.present)
            if group not in (split.inside for split in splits):
                known = "; ".join(split.describe(samples.rocks) for split in splits)
                raise InputError(f"No split takes off '{rocks}'. The splits are: {known}.")
            own[group] = _with_settings(usual, text, radii, neighbors)
            feedback.chose(**{f"variogram_{rocks}": format_variogram(own[group].variogram)})
        return own

    def _band_of(self, split: Split, samples: RockSamples, usual: Band) -> Band:
        rows = self.order.rows(samples) if self.order.hierarchy or self.c < 0 else []
        for rocks, c, beta in rows:
            if tuple(label for label in rocks if label in samples.present) == split.inside:
                try:
                    numbers = float(c or usual.c), float(beta or usual.beta)
                except ValueError:
                    raise InputError(
                        f"The hierarchy's C and Beta must be numbers or blank, not '{c}' and "
                        f"'{beta}'. Each row is: {', '.join(HIERARCHY_COLUMNS)}."
                    ) from None
                return Band(*numbers)
        return usual


def _with_settings(usual: Interpolation, text: str, radii: str, neighbors: str) -> Interpolation:
    if text:
        variogram = parse_variogram(text)
        metric = replace(usual.metric, ellipsoid=variogram.anisotropy)
        search = usual.search
        if search and not search.bounded:
            search = replace(search, ellipsoid=variogram.anisotropy)
        usual = replace(usual, metric=metric, variogram=variogram, search=search)
    if not (radii or neighbors):
        return usual
    search = usual.search or Search(usual.variogram.anisotropy)
    try:
        lengths = [float(each) for each in radii.replace(",", " ").split()]
        most = int(neighbors or search.max_neighbors)
    except ValueError:
        raise InputError(
            f"A split's search needs up to three radii and a whole number, not '{radii}' and "
            f"'{neighbors}'."
        ) from None
    if lengths:
        reach = Ellipsoid((lengths + lengths[-1:] * 2)[:3], usual.variogram.anisotropy.angles)
        search = replace(search, ellipsoid=reach, bounded=True)
    return replace(usual, search=replace(search, max_neighbors=most), two_scales=False)
