"""The settings of the search for neighbours."""

from __future__ import annotations

from dataclasses import replace

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.kriging.neighborhood import Neighborhood
from gossan.algorithms.search.neighbors import Search
from gossan.filters.core.attachments.variograms import attached_anisotropy
from gossan.filters.core.bases.samples import WithSamples
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Integer, Numbers, Parameter, TextList
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.local_field import FieldOptions


class SearchOptions(Options[Filter]):
    """The ellipsoid, and the limits on the samples taken from it."""

    max_neighbors = Integer(32, "The most samples used at one location.", least=1, group="Search")
    search_radii = Numbers(
        (0.0, 0.0, 0.0),
        "Radii along the major, intermediate and minor axes. Zeros take the nearest samples at "
        "any distance, as the variogram's anisotropy ranks them.",
        least=0,
        unit="length",
        group="Search",
    )
    search_angles = Numbers(
        (0.0, 0.0, 0.0),
        "Azimuth, dip and rake of the search radii. Zeros follow the variogram; for north "
        "regardless, give an azimuth of 360.",
        unit="degrees",
        group="Search",
        advanced=True,
    )
    min_neighbors = Integer(
        1,
        "A location with fewer samples in reach uses none.",
        least=1,
        group="Search",
        advanced=True,
    )
    max_per_octant = Integer(
        0,
        "The most samples from one octant; 0 for no limit.",
        least=0,
        group="Search",
        advanced=True,
    )
    max_per_hole = Integer(
        0, "The most samples from one hole; 0 for no limit.", least=0, group="Search", advanced=True
    )

    def along(self, anisotropy: Ellipsoid, domain: str = "") -> Search:
        """Return a domain's search; what the user left at zero follows `anisotropy`."""
        major, middle, minor = self.search_radii
        bounded = any(self.search_radii)
        if bounded and not major:
            raise InputError("Search Radii needs a major radius, or all three left at zero.")
        ellipsoid = Ellipsoid(
            (major, middle or major, minor or middle or major) if bounded else anisotropy.ranges,
            self.search_angles if any(self.search_angles) else anisotropy.angles,
        )
        radii = "search_radii" if bounded else "search_shape"
        feedback.chose(domain, **{radii: ellipsoid.ranges}, search_angles=ellipsoid.angles)
        return Search(
            ellipsoid,
            bounded,
            self.max_neighbors,
            self.min_neighbors,
            self.max_per_octant,
            self.max_per_hole,
        )

    @property
    def is_changed(self) -> bool:
        """Whether the user has set any of these."""
        declared = (each for each in vars(SearchOptions).values() if isinstance(each, Parameter))
        return any(self.value_of(each) != each.default for each in declared)


class NeighborhoodOptions(Options[WithSamples]):
    """A search in several passes, which may follow an anisotropy field."""

    first = SearchOptions()
    field = FieldOptions()
    later_passes = TextList(
        (),
        "Searches to try in turn where the one before finds too few samples: a multiple of the "
        "Search Radii, and limits that are the first search's if left blank. Adds <Array>_pass.",
        columns=("Radius Factor", "Min Neighbors", "Max Neighbors"),
        group="Search",
        advanced=True,
    )

    def along(self, anisotropy: Ellipsoid, domain: str) -> Neighborhood:
        """Return a domain's neighbourhood; what the user left at zero follows `anisotropy`."""
        first = self.first.along(anisotropy, domain)
        later = tuple(_later_pass(first, row) for row in rows_of(self.later_passes, 3))
        return Neighborhood(first, later, self.field.followed())

    def by_distance(self, domain: str) -> Neighborhood:
        """Return a neighbourhood that needs no variogram, but follows an attached one."""
        return self.along(attached_anisotropy(self.filter.data, self.filter.array, domain), domain)


def _later_pass(first: Search, row: tuple[str, ...]) -> Search:
    try:
        factor = float(row[0] or 1)
        least, most = int(row[1] or first.min_neighbors), int(row[2] or first.max_neighbors)
    except ValueError:
        raise InputError(
            f"A row of Later Passes needs a number and two whole numbers, not: {', '.join(row)}."
        ) from None
    if not first.bounded:
        raise InputError(
            "Later Passes are multiples of the Search Radii, which are zero. Set them."
        )
    ellipsoid = first.ellipsoid.scaled(factor)
    return replace(first, ellipsoid=ellipsoid, min_neighbors=least, max_neighbors=most)
