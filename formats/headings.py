"""What a column's heading says about it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_LENGTH_OR_ANGLE = re.compile(r"(?<=.) (in )?(m|ft|feet|met(er|re)s?|deg(rees?)?|masl)$")
_ELEMENTS = (
    "ag al as au b ba be bi c ca cd ce cl co cr cs cu dy f fe ga ge hg ir k la li mg mn mo na nb "
    "nd ni p pb pd pr pt rb re rh ru s sb sc se si sn sr ta te th ti u v w zn zr"
)
_GRADE = re.compile(
    rf"({_ELEMENTS.replace(' ', '|')})(\d?o\d?|eq|t|pct|pc|ppm|ppb|gpt|gt)?"
    r"|pct|percent|ppm|ppb|gpt|opt|grade|assay|loi|tcu|gold|silver|copper|zinc|nickel"
)
_OF_DENSITY = (
    "dry|wet|bulk|insitu|rock|ore|block|relative|final|mean|avg|est|estimate|ok|idw?2?|nn|calc"
    "|measured|assigned|(in)?(tp?m3|gp?cm3|gp?cc|kgp?m3|lbs?ft3|pcf)"
)
_DENSITY = re.compile(
    rf"({_OF_DENSITY})*(density|densidade?|densite|dichte|dens|sg|[di]?bd|isbd|rhob?|specificgravity"
    rf"|specgrav)({_OF_DENSITY})*"
)
_CATEGORY = re.compile(
    r"(rock|lith|litho|lithology|facies|domain|zone|category|class|type|code|formation|unit)"
    r"(id|no|num|number)?(real)?\d*$"
)


def words_of(heading: str) -> str:
    """Return a heading as lower-case words without accents or punctuation.

    >>> words_of("Elevação_Z (m)")
    'elevacao z m'
    """
    letters = unicodedata.normalize("NFKD", heading.replace("%", " pct")).casefold()
    letters = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", letters))


@dataclass(frozen=True)
class Role:
    """Something that a column may hold, and the headings that it goes by.

    `setting` is what the user changes to overrule a guess. `doubtful` headings count only where
    no column has a `usual` one.
    """

    meaning: str
    setting: str
    usual: str
    doubtful: str = ""

    def fits(self, heading: str) -> bool:
        """Whether a heading is a usual one for this role."""
        return _key(heading) in self.usual.split()

    def candidates(self, headings: Sequence[str]) -> list[str]:
        """Return the headings that are most likely to have this role."""
        usual = [each for each in headings if self.fits(each)]
        return usual or [each for each in headings if _key(each) in self.doubtful.split()]


def _key(heading: str) -> str:
    return _LENGTH_OR_ANGLE.sub("", words_of(heading)).replace(" ", "")


def _coordinate(axis: str, names: str, doubtful: str) -> Role:
    parts = "collar loc location coord coordinate c centre center centroid mid utm world pt local"
    stems = (axis, *names.split())
    joined = [f"{stem}{part} {part}{stem}" for stem in stems for part in parts.split()]
    usual = " ".join([*stems, *joined, f"points{'xyz'.index(axis)}"])
    return Role(axis, f"{axis.upper()} Column", usual, doubtful)


def _cell_size(axis: str) -> Role:
    usual = "d# #inc #size size# #siz #dim dim# #length #len".replace("#", axis)
    return Role(f"block size along {axis}", "Cell Size", usual)


X = _coordinate("x", "east easting este leste", "e utme mgae")
Y = _coordinate("y", "north northing norte", "n utmn mgan")
Z = _coordinate("z", "elevation elev rl cota elevacao elevacion", "altitude alt height level kb")
COORDINATES = (X, Y, Z)
CELL_SIZES = tuple(_cell_size(axis) for axis in "xyz")
HOLE = Role(
    "hole",
    "Hole Column",
    "hole holeid holename holeno holenumber bhid dhid ddh drillhole drillholeid borehole "
    "boreholeid well wellid wellname furo sondaje sondage taladro",
    "dh bh uwi collar collarid site siteid",
)
FROM = Role(
    "top of the interval",
    "From Column",
    "from depthfrom fromdepth mfrom sampfrom samplefrom geolfrom topdepth depthtop startdepth "
    "desde de",
    "top start",
)
TO = Role(
    "bottom of the interval",
    "To Column",
    "to depthto todepth mto sampto sampleto geolto bottomdepth depthbottom basedepth enddepth "
    "hasta ate",
    "bottom base end a",
)
DEPTH = Role(
    "depth of the station",
    "Depth Column",
    "at depth md measureddepth surveydepth distance dist profundidad profundidade prof",
    "from depthfrom fromdepth station",
)
AZIMUTH = Role(
    "azimuth",
    "Azimuth Column",
    "azimuth azimut azimute azim azi azm az brg bearing collarazimuth",
    "azimuthutm utmazimuth azimuthgrid gridazimuth trend direction",
)
DIP = Role(
    "dip",
    "Dip Column",
    "dip collardip mergulho buzamiento",
    "inclination incl inc plunge inclinacion",
)
HOLE_LENGTH = Role(
    "length of the hole",
    "",
    "maxdepth totaldepth finaldepth enddepth eoh td holelength",
    "depth length",
)
ROLES = (*COORDINATES, HOLE, FROM, TO, DEPTH, AZIMUTH, DIP)


def is_known(heading: str) -> bool:
    """Whether a heading is a usual one for any role."""
    return _key(heading) in _KNOWN


def is_position(heading: str) -> bool:
    """Whether a column holds coordinates or elevations, in which -99 is a place like any other."""
    words = words_of(heading).split()
    is_elevation = not {"z", "elev", "elevation", "rl", "tvdss"}.isdisjoint(words)
    return is_elevation or any(role.fits(heading) for role in COORDINATES)


def is_geographic(heading: str) -> bool:
    """Whether a heading names a longitude or a latitude."""
    return bool(re.search(r"\b(longitude?|latitude?|long?|lng|lat)(dd)?\d*\b", words_of(heading)))


def is_grade(heading: str) -> bool:
    """Whether a heading names an element, an oxide or a unit of grade."""
    return any(_GRADE.fullmatch(word) for word in words_of(heading).split())


def is_density(heading: str) -> bool:
    """Whether a heading names a rock's density.

    >>> [is_density(each) for each in ("SG", "BulkDensity", "dens_t_m3", "fracture_density")]
    [True, True, True, False]
    """
    return bool(_DENSITY.fullmatch(words_of(heading).replace(" ", "")))


def is_assay(heading: str) -> bool:
    """Whether a heading names a grade or a density: a number that cannot be negative."""
    named = not {"density", "dens", "sg"}.isdisjoint(words_of(heading).split())
    return named or is_grade(heading) or is_density(heading)


def is_category(heading: str) -> bool:
    """Whether a heading names holes or classes, so that numbers under it are only labels."""
    return HOLE.fits(heading) or bool(_CATEGORY.search(words_of(heading).replace(" ", "")))


_KNOWN = frozenset(name for role in ROLES for name in role.usual.split())
