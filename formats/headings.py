"""What a column's heading says about it."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

_LENGTH_OR_ANGLE = re.compile(r"(?<=.) (in )?(m|ft|feet|met(er|re)s?|deg(rees?)?|masl)$")
_UNITS = (
    "m|ft|f(?:ee|oo)t|(?:us|intl?)(?:survey)?f(?:ee)?t|ftus|met(?:er|re|ro)s?|[kc]m|deg(?:rees?)?"
)
_GRID = (  # a projection, a datum or a mine's own grid, with any year or zone after it
    "(?:mga|amg|gda|agd|isg|utm|mtm|nad|wgs|etrs|itrf|ed(?=50)|sad|psad|sirgas|osgb|bng|itm|nztm"
    "|nzmg|nzgd|sweref|rt(?=90)|lv(?=03|95)|gk|lo(?=[0-9])|lambert|epsg|srid|crs|spcs?|stateplane"
    "|zon[ea]|z(?=[0-9]{2})|fuso|huso|grid|local|mine|world|nat(?:ional)?|reg(?:ional)?"
    "|proj(?:ected|ect)?|map|d?gps|rtk)(?:[0-9]+[c-x]??)?"
)
_PLACE = (
    "collar|loc(?:ation)?|coord(?:inate|enada)?s?|cent(?:re|er|roid|ro)?|mid(?:point)?|c|pt"
    "|point|pos(?:ition)?|survey(?:ed)?|samp(?:le)?|hole|dh|best|final|actual"
)
_DATUM = "m?ahd|m?a?m?sl|msnm|(?:na|ng|cg|nz)vd[0-9]*|egm[0-9]*|m?a?od|m?rl|lidar|dtm|dem"
_WHOLE = "max(?:imum)?|total|tot|final|end|eoh|hole|drilled"
_MEASURE = re.compile(  # makes something else of a coordinate's name, as in `X_error`
    r"err(or)?|acc(uracy)?|prec(ision)?|std(ev)?|sd|sigma|var(iance)?|res(idual)?|diff|delta|d|min"
    r"|max|size?|inc|dim|len(gth)?|off(set)?|shift|m?orig(in|inal)?|ind(ex)?|idx|[ijkn]|num|count"
    r"|vel(ocity)?|grad(ient)?|dir|normal|orient|vector|axis|range|perm|score|ratio|scale|\d"
)
_VERTICAL = re.compile(
    r"[a-z]?z[0-9]*|z(?!n|r|on|inc).+|.*(elev|depth|height|altit|level|bench|topo|tvd|cota).*"
    r"|.*rl|rl.*|prof.*|alt|altura|h|ht|hgt|el|md|kb|from|to|top|base|bottom|floor|roof|nivel"
    r"|vert.*|up|dem|dtm|rastervalu"
)
_SIGNED = re.compile(
    r"n?scores?|ns|nsc|gauss(ian)?|normal(ised|ized)?|standardi[sz]ed|res(id(ual)?s?)?|err(or)?"
    r"|diff(erence)?|delta|bias|anomaly|log(10)?|ln|[aci]lr|lagrange|factor|(pca?|maf)\d+|ppmt"
    r"|corr(elation)?|slope|efficiency|ke|weight|dist(ance)?|dip|plunge|rake|incl?|inclination"
    r"|angle\d?|profit|nsr|npv|margin|axis|[xyz]m?orig|[xyz]0"
)
_ELEMENTS = (
    "ag al as au ba be bi br ca cd ce cl co cr cs cu dy er eu fe ga gd ge hf hg ho ir la li lu mg "
    "mn mo na nb nd ni os pb pd pr pt rb re rh ru sb sc se si sm sn sr ta tb te th ti tl tm yb "
    "zn zr"
).replace(" ", "|")
_GRADE = re.compile(
    rf"({_ELEMENTS}|[bcfkpsuvw])(\d?o\d?|eq|t|pct|pc|ppm|ppb|gpt|gt)?"
    r"|(t|tot|total|as|cn)?(au|ag|cu|ni|zn|pb|fe|mo)(\d|fa|cn|s|tot|total|cut|cap|opt|ozt)?"
    r"|pct|percent|ppm|ppb|gpt|opt|grade|assay|ley|teor|loi|t?reo|gold|silver|copper|zinc|nickel"
    r"|lead|iron|cobalt|lithium|uranium|moly(bdenum)?|platinum|palladium|sul(ph|f)ur|arsenic"
)
_OF_DENSITY = (
    "dry|wet|bulk|insitu|rock|ore|block|relative|final|mean|avg|est|estimate|ok|idw?2?|nn|calc"
    "|measured|assigned|(in)?(tp?m3|gp?cm3|gp?cc|kgp?m3|lbs?ft3|pcf|(st|tons?)ft3|(ft3|cuft)(st|tons?))"
)
_DENSITY = re.compile(
    rf"({_OF_DENSITY})*(density|densidade?|densite|dichte|dens?|sg|[di]?bd|isbd|rhob?|specgrav"
    rf"|specificgravity|pesoesp(ecifico)?|tonnagefactor|tf(?=ft3|cuft))({_OF_DENSITY})*"
)
_DENSITY_WORD = re.compile(r"(density|densidade?|densite|dichte|dens?|sg|[di]?bd|rd|tf)\d*")
_NO_ROCK_DENSITY = re.compile(
    r"frac.*|vein.*|joint.*|drill.*|holes?|sampl.*|data|points?|prob.*|pulp|fluid|water|current"
    r"|err.*|var.*|std|cv|method|flag|source|code|pass|count|n|length|weight|score|distance"
)
_CATEGORY = re.compile(
    r"(rock|lith|litho|lithology|facies|domain|zone|category|class|type|code|formation|unit"
    r"|^lito|litologia|geol|geology|dominio|^strat|stratigraphy)(id|no|num|number)?(real)?\d*$"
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
class Wording:
    """A name and the words that may stand around it, as patterns over a heading's joined words.

    `lesser` words mark a second choice. `paired` names count only beside one of the `partners`:
    N is a northing if there is an E.
    """

    names: str
    around: str = "(?!)"
    before: str = "(?!)"
    lesser: str = "(?!)"
    paired: str = ""
    partners: str = ""

    def others(self, key: str) -> str | None:
        """Return the words beside the name, or None if the heading is not worded like this."""
        words = f"{self.around}|{self.lesser}"
        match = re.fullmatch(
            f"(?P<before>(?:{words}|{self.before})*?)(?:{self.names})"
            f"(?P<after>(?:{words}|{_UNITS})*)",
            key,
        )
        return match and match["before"] + match["after"]


@dataclass(frozen=True)
class Role:
    """Something that a column may hold, and the headings that it goes by.

    `setting` is what the user changes to overrule a guess. A `usual` heading outranks one that
    only has the role's `wording`, and `doubtful` ones count where there is neither.
    """

    meaning: str
    setting: str
    usual: str
    doubtful: str = ""
    wording: Wording = field(default=Wording("(?!)"), repr=False)

    def is_usual(self, heading: str) -> bool:
        """Whether a heading is this role's plain name, in any case and perhaps with a unit."""
        return _key(heading) in self.usual.split()

    def fits(self, heading: str) -> bool:
        """Whether a heading names this role, with or without a grid, a datum and the like.

        >>> [X.fits(each) for each in ("MGA94_50_Easting", "NAD83_UTM_E", "xLocal", "X_error")]
        [True, True, True, False]
        """
        return self.is_usual(heading) or self.wording.others(_key(heading)) is not None

    def candidates(self, headings: Sequence[str]) -> list[str]:
        """Return the headings that are most likely to have this role."""
        keys = _keys(headings)
        is_paired = not set(keys.values()).isdisjoint(self.wording.partners.split())
        ranks = {heading: self._rank(key, is_paired) for heading, key in keys.items()}
        best = min(filter(None, ranks.values()), default=-1)
        return [heading for heading, rank in ranks.items() if rank == best]

    def fitting(self, headings: Sequence[str]) -> list[str]:
        """Return all the headings that name this role, likely or not."""
        return [heading for heading, key in _keys(headings).items() if self.fits(key)]

    def grid_in(self, heading: str) -> str:
        """Return the words beside a coordinate's name, whether or not they are known ones.

        >>> X.grid_in("X_MGA94"), Y.grid_in("KalgoorlieNorthing"), Y.grid_in("Y_ppm")
        ('mga94', 'kalgoorlie', '')
        """
        if (known := self.wording.others(_key(heading))) is not None:
            return known
        words = _split(heading)
        others = [word for word in words if not re.fullmatch(self.wording.names, word)]
        is_grid = len(others) == len(words) - 1 and not any(map(_MEASURE.fullmatch, others))
        return "".join(others) if is_grid and not is_grade(heading) else ""

    def _rank(self, key: str, is_paired: bool) -> int | None:
        others, is_doubtful = self.wording.others(key), key in self.doubtful.split()
        if key in self.usual.split():
            return 1
        if is_doubtful and (is_paired or others is not None):
            return 2
        if others is not None:
            return 4 if re.search(self.wording.lesser, others) else 3
        return 5 if is_doubtful or (is_paired and key in self.wording.paired.split()) else None


@functools.lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    return _LENGTH_OR_ANGLE.sub("", words_of(heading)).replace(" ", "")


def _keys(headings: Sequence[str]) -> dict[str, str]:
    """Return the joined words of each heading. Beside EAST, Micromine's _EAST is a block size."""
    keys = {heading: _key(heading) for heading in headings}
    for heading in headings:
        if heading.startswith("_") and heading[1:] in keys:
            axes = (role.meaning for role in COORDINATES if role.fits(heading))
            keys[heading] = f"{next(axes, keys[heading])}size"
    return keys


def _split(heading: str) -> list[str]:
    return words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).split()


def _coordinate(axis: str, names: str, doubtful: str, wording: Wording) -> Role:
    parts = "collar loc location coord coordinate c centre center centroid mid utm world pt local"
    stems = (axis, *names.split())
    joined = [f"{stem}{part} {part}{stem}" for stem in stems for part in parts.split()]
    usual = " ".join([*stems, *joined, f"points{'xyz'.index(axis)}"])
    wording = replace(wording, around=f"{_GRID}|{_PLACE}|{wording.around}", before="orig")
    return Role(axis, f"{axis.upper()} Column", usual, doubtful, wording)


def _initial(letter: str) -> str:
    """Return the pattern for E or N, which need a grid or the like beside them: N is nitrogen."""
    no_count = "(?<!sample)(?<!samp|hole|zone)(?<!point)"
    return f"(?<=...){no_count}{letter}|{letter}(?={_GRID}|coord|collar)"


def _cell_size(axis: str, names: str) -> Role:
    usual = "d# #inc #size size# #siz #dim dim# #length #len".replace("#", axis)
    side = {"x": "width", "y": "length", "z": "height"}[axis]
    size = "inc|size?|dim(?:ension)?|len(?:gth)?|width"
    wording = Wording(
        f"(?:d|{size})(?:{names})|(?:{names})(?:{size})|(?:block|cell){side}", "block|blk|cell"
    )
    return Role(f"block size along {axis}", "Cell Size", usual, wording=wording)


X = _coordinate(
    "x",
    "east easting este leste",
    "e utme mgae",
    Wording(
        f"x|east(?:ings?)?|l?este|rechtswert|ostwert|{_initial('e')}",
        paired="me est ost",
        partners="n mn nord",
    ),
)
Y = _coordinate(
    "y",
    "north northing norte",
    "n utmn mgan",
    Wording(
        f"y|north(?:ings?)?|norte|hochwert|nordwert|{_initial('n')}",
        paired="mn nord",
        partners="e me est ost",
    ),
)
Z = _coordinate(
    "z",
    "elevation elev rl cota elevacao elevacion",
    "altitude alt height level kb",
    Wording(
        "z|elev(?:ation|acao|acion|n)?|m?rl|reducedlevel|cota|altitude?|hoe?he|m?ahd|masl|msnm"
        f"|(?:height|alt|h)(?={_DATUM})|(?<=ahd|asl|msl)height|orthoheight",
        around=_DATUM,
    ),
)
COORDINATES = (X, Y, Z)
CELL_SIZES = (
    _cell_size("x", "x|east(?:ing)?"),
    _cell_size("y", "y|north(?:ing)?"),
    _cell_size("z", "z|rl|elev(?:ation)?"),
)
_LABEL = "id|ident|identifier|name|no|nr|num|number|code?|codigo|nome|nombre|ref"
HOLE = Role(
    "hole",
    "Hole Column",
    "hole holeid holename holeno holenumber bhid dhid ddh drillhole drillholeid borehole "
    "boreholeid well wellid wellname furo sondaje sondage taladro",
    "dh bh uwi collar collarid site siteid",
    Wording(
        f"(?:drill|bore|blast)?hole|well(?:bore)?|furo|sonda[jg]em?|taladro|pozo|barreno|forage"
        f"|bohrung|(?:d?dh|bh)(?={_LABEL})",
        around=_LABEL,
        before="collar|dh|de|do",
    ),
)
_DEPTH = "depth|md|prof(?:undidade?)?"
_INTERVAL = (
    f"{_DEPTH}|samp(?:le)?|geol(?:ogy)?|lith(?:o|ology)?|assay|int(?:erval)?|comp(?:osite)?|run"
    "|dh|downhole|measured"
)


def _end_of_interval(names: str, of_depth: str) -> Wording:
    """Return the wording of From or To. A `top` is one only if it says that it is a depth."""
    depths = f"(?:{_DEPTH}|interval)(?:{of_depth})|(?:{of_depth})(?:{_DEPTH})"
    return Wording(f"{names}|{depths}", _INTERVAL, before="m|ft")


FROM = Role(
    "top of the interval",
    "From Column",
    "from depthfrom fromdepth mfrom sampfrom samplefrom geolfrom topdepth depthtop startdepth "
    "desde de",
    "top start",
    _end_of_interval("from|desde|von", "top|start|begin|upper|de|inicial"),
)
TO = Role(
    "bottom of the interval",
    "To Column",
    "to depthto todepth mto sampto sampleto geolto bottomdepth depthbottom basedepth enddepth "
    "hasta ate",
    "bottom base end a",
    _end_of_interval("to|hasta|ate|bis", "bottom|bot|base|end|lower|final"),
)
_STATION = "survey(?:ed)?|surv|svy|station|dh|downhole|measured|reading"
DEPTH = Role(
    "depth of the station",
    "Depth Column",
    "at depth md measureddepth surveydepth distance dist profundidad profundidade prof",
    "from depthfrom fromdepth station",
    Wording(f"{_DEPTH}|at|distance|profondeur|tiefe", f"{_STATION}|at|along(?:hole)?"),
)
_ANGLE_UNITS = "gons?|grad(?:[eo]?s|ians?)?|rad(?:ians?)?"
_OF_ANGLE = f"{_GRID}|{_STATION}|collar|hole|angle|corr(?:ected)?|final|best|{_ANGLE_UNITS}"
_UNCORRECTED = "mag(?:netic)?|true|tn|plan(?:ned)?|design|orig(?:inal)?|raw"
AZIMUTH = Role(
    "azimuth",
    "Azimuth Column",
    "azimuth azimut azimute azim azi azm az brg bearing collarazimuth",
    "azimuthutm utmazimuth azimuthgrid gridazimuth trend direction",
    Wording("azimut[he]?|azim?|azm?|brg|bearing", f"{_OF_ANGLE}|north", lesser=_UNCORRECTED),
)
DIP = Role(
    "dip",
    "Dip Column",
    "dip collardip mergulho buzamiento",
    "inclination incl inc plunge inclinacion",
    Wording(
        "dip|mergulho|buzamiento|pendage|inclina(?:tion|cion|cao)|(?<=collar)incl?",
        _OF_ANGLE,
        lesser=_UNCORRECTED,
    ),
)
HOLE_LENGTH = Role(
    "length of the hole",
    "",
    "maxdepth totaldepth finaldepth enddepth eoh td holelength",
    "depth length",
    Wording(
        f"(?:{_WHOLE})(?:{_DEPTH}|length)|(?:{_DEPTH}|length)(?:{_WHOLE})|eoh|td", "hole|actual"
    ),
)
ROLES = (*COORDINATES, HOLE, FROM, TO, DEPTH, AZIMUTH, DIP)
_GEOGRAPHIC = Wording(
    "longitude?|latitude?|long?|lng|lat", f"{_GRID}|{_PLACE}|dd|dms|dec(?:imal)?|geo|[xy]"
)


@functools.lru_cache(maxsize=4096)
def is_known(heading: str) -> bool:
    """Whether a heading names any role."""
    return any(role.fits(heading) for role in ROLES)


def has_coordinates(headings: Sequence[str]) -> bool:
    """Whether there are headings for both x and y."""
    return bool(X.candidates(headings) and Y.candidates(headings))


def is_position(heading: str) -> bool:
    """Whether a column holds coordinates or elevations, in which -99 is a place like any other."""
    is_elevation = not {"z", "elev", "elevation", "rl", "tvdss"}.isdisjoint(_split(heading))
    return is_elevation or any(role.fits(heading) for role in COORDINATES)


def may_be_vertical(heading: str) -> bool:
    """Whether a column could hold heights or depths.

    >>> [may_be_vertical(each) for each in ("topoRL", "Bench", "TVDSS", "Zn", "Zone")]
    [True, True, True, False, False]
    """
    return any(map(_VERTICAL.fullmatch, _split(heading))) or Z.fits(heading)


def is_signed(heading: str) -> bool:
    """Whether a heading names what is often negative, such as a score, a residual or a dip."""
    return any(map(_SIGNED.fullmatch, _split(heading))) or is_geographic(heading)


def is_geographic(heading: str) -> bool:
    """Whether a heading names a longitude or a latitude."""
    named = not {"longitude", "latitude"}.isdisjoint(_split(heading))
    return named or _GEOGRAPHIC.others(_key(heading)) is not None


def is_grade(heading: str) -> bool:
    """Whether a heading names an element, an oxide or a unit of grade."""
    return any(_GRADE.fullmatch(word) for word in words_of(heading).split())


def is_density(heading: str) -> bool:
    """Whether a heading names a rock's density.

    >>> [is_density(each) for each in ("SG", "BulkDensity", "dens_t_m3", "fracture_density")]
    [True, True, True, False]
    """
    return bool(_DENSITY.fullmatch(words_of(heading).replace(" ", "")))


def may_be_density(heading: str) -> bool:
    """Whether a heading has a word for a density, and none that makes it something else.

    >>> [may_be_density(each) for each in ("SG_fill", "Density2023", "vein_density", "SG_flag")]
    [True, True, False, False]
    """
    words = _split(heading)
    is_named = any(map(_DENSITY_WORD.fullmatch, words))
    return is_density(heading) or (is_named and not any(map(_NO_ROCK_DENSITY.fullmatch, words)))


def is_assay(heading: str) -> bool:
    """Whether a heading names a grade or a density: a number that cannot be negative."""
    named = not {"density", "dens", "sg"}.isdisjoint(words_of(heading).split())
    return named or is_grade(heading) or is_density(heading)


def is_category(heading: str) -> bool:
    """Whether a heading names holes or classes, so that numbers under it are only labels."""
    return HOLE.fits(heading) or bool(_CATEGORY.search(words_of(heading).replace(" ", "")))
