"""The unit that a heading states."""

from __future__ import annotations

import functools
import re

from gossan.algorithms.units import CUBIC_METRES_IN, METRES_IN, symbol_of
from gossan.formats.headings import is_grade

_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_RATIO = re.compile(r"([^\W_]+/([^\W_]+))$")  # such as us/ft, which is no length
_WORD = re.compile(r"[^\W_]+|[%°‰]")
_CAMEL_LENGTH = re.compile(r"(?<=[a-zXYZ])(?=(Ft|Feet|Met(er|re)s)(?![a-z]))")
_JOINED_FEET = re.compile(
    r"(from|to|(max|total)?depth|length|elev(ation)?|rl|(east|north)(ing)?)f(ee)?t", re.IGNORECASE
)
_JOINED = re.compile(r"(.+?)(pct|pc|ppm|ppb|gpt|gt|opt|ozt)|(pct|ppm|ppb)(.+)", re.IGNORECASE)
_PRECIOUS = re.compile(r"(?<![a-z])(au|ag|pt|pd|gold|silver)", re.IGNORECASE)
_USUAL_PERCENTS = (
    (re.compile(r"fe|iron|mn|al|si|(si|al|fe)\d?o\d?"), 1.0, 100.0),
    (re.compile(r"ca|mg|s|p|c|loi|(ca|mg|mn|ti|k|na|p|cr|li)\d?o\d?"), 0.0, 100.0),
    (re.compile(r"t?(cu|zn|pb|ni)(eq|t)?|copper|zinc|lead|nickel"), 0.0, 15.0),
)
_NO_UNIT = re.compile(  # words that tell which value of a grade this is
    r"mean|est(imate)?|krig\w*|[os]k|idw?\d?|nn|sgs|sim\w*|real\w*|p?\d+|min|max|cut|cap(ped)?"
    r"|t|tot(al)?|eq|grade|assay|best|final|true|block|head|dil(uted)?|xrf|icp|sol(uble)?"
)
_ONLY_OF_GRADES = ("fraction", "frac", "pc", "grt")
_LONGEST = 3  # words in a unit, as in "g per t"


@functools.lru_cache(maxsize=4096)
def unit_in(heading: str) -> str:
    """Return the symbol of the unit in a heading: in brackets, or as its last or first words.

    >>> [unit_in(each) for each in ("Ni_ppm", "AUGPT", "Au g/t (FA)", "Cu%", "From (ft)", "mRL")]
    ['ppm', 'g/t', 'g/t', '%', 'ft', 'm']
    >>> [unit_in(each) for each in ("Cu", "Cu_m", "Pt", "fraction", "pit_opt", "DT_us/ft")]
    ['', '', '', '', '', 'us/ft']
    """
    for stated in _BRACKETED.findall(heading):
        if symbol := symbol_of(stated) or ("/" in stated and stated.strip()):
            return symbol
    if (ratio := _RATIO.search(heading)) and symbol_of(ratio[2]) in METRES_IN:
        return ratio[1]
    words = _WORD.findall(_CAMEL_LENGTH.sub(" ", heading))
    for count in range(_LONGEST, 0, -1):
        for start in range(len(words) - count, -1, -1):
            spelling = "".join(words[start : start + count])
            rest = words[:start] + words[start + count :]
            if _is_unit(spelling, " ".join(rest), is_last=start == len(rest)):
                return symbol_of(spelling)
    for parts in filter(None, map(_JOINED.fullmatch, words)):
        element, spelling = parts[1] or parts[4], parts[2] or parts[3]
        if is_grade(element) and _is_unit(spelling, element, is_last=True):
            return symbol_of(spelling)
    return "ft" if _JOINED_FEET.fullmatch(heading) else ""


def _is_unit(spelling: str, name: str, is_last: bool) -> bool:
    """Whether letters are a unit beside this name: not in `Cu_m`, nor in `pit_opt`."""
    symbol, spelling = symbol_of(spelling), spelling.lower()
    if spelling == "opt":
        return bool(_PRECIOUS.search(name))
    if symbol in CUBIC_METRES_IN:
        return "vol" in name.lower()
    if symbol in METRES_IN and len(spelling) <= 2:
        return bool(name) and (spelling == "ft" or (is_last and not is_grade(name)))
    return bool(symbol) and (spelling not in _ONLY_OF_GRADES or (is_last and is_grade(name)))


def is_usual_percent(heading: str, mean: float) -> bool:
    """Whether a grade without a unit is plausibly in per cent, by its name and its mean.

    Any other word in the heading may be a unit that is not known.

    >>> [is_usual_percent(*each) for each in (("Fe", 58), ("Fe", 0.58), ("Cu", 0.6), ("Au", 0.6))]
    [True, False, True, False]
    >>> is_usual_percent("Cu_OK", 5), is_usual_percent("Cu_kg_ton", 5)
    (True, False)
    """
    words = [word for word in _WORD.findall(heading.lower()) if not _NO_UNIT.fullmatch(word)]
    if len(words) != 1 or "/" in heading:
        return False
    return any(
        low <= mean <= high and names.fullmatch(words[0]) for names, low, high in _USUAL_PERCENTS
    )
