"""The one text form of a variogram: `0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0)`.

Each term is a contribution (1 if left out), a shape, and in brackets the ranges and then the
angles. One range is isotropic; of two, the second serves both shorter axes; `inf` makes an axis
zonal. Angles left out are 0. A power structure carries its exponent: `2 power^1.5(100)`.
"""

from __future__ import annotations

import re

from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.covariance.shapes import SHAPES
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid

_EXAMPLE = "0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0)"
_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_TERM = re.compile(
    rf"(?P<sill>{_NUMBER})?\s*\*?\s*(?P<shape>[a-z]+)\s*(?:\^\s*(?P<exponent>{_NUMBER}))?"
    r"\s*(?:\((?P<ranges>[^;()]*)(?:;(?P<angles>[^;()]*))?\))?"
)
_PLUS_BETWEEN_TERMS = re.compile(r"(?<![\d.]e)\+(?![^(]*\))")


def parse_variogram(text: str) -> Variogram:
    """Read a model. Case is ignored, and a shape may be cut to its first three letters.

    >>> parse_variogram("0.2 nugget + 0.8 Sph(10)").sill
    1.0
    """
    nugget, structures = 0.0, []
    for term in _PLUS_BETWEEN_TERMS.split(text.lower().replace("\N{MINUS SIGN}", "-")):
        try:
            part = _parse_term(term.strip())
        except InputError as error:
            raise InputError(
                f"Cannot read '{term.strip()}' in the variogram. {error} An example: {_EXAMPLE}"
            ) from None
        if isinstance(part, Structure):
            structures.append(part)
        else:
            nugget += part
    return Variogram(nugget, tuple(structures))


def format_variogram(variogram: Variogram, digits: int = 12) -> str:
    """Write a model with this many significant digits.

    >>> format_variogram(parse_variogram("sph(300, 200; 45) + .1 nug"))
    '0.1 nugget + 1 spherical(300, 200, 200; 45, 0, 0)'
    """

    def numbers(*values: float) -> str:
        return ", ".join(f"{float(f'{value:.{digits}g}') + 0.0:.15g}" for value in values)

    terms = [f"{numbers(variogram.nugget)} nugget"] if variogram.nugget else []
    for structure in variogram.structures:
        ranges, angles = structure.ellipsoid.ranges, structure.ellipsoid.angles
        isotropic = len(set(ranges)) == 1
        geometry = numbers(ranges[0]) if isotropic else f"{numbers(*ranges)}; {numbers(*angles)}"
        exponent = f"^{numbers(structure.exponent)}" if structure.shape == "power" else ""
        terms.append(f"{numbers(structure.sill)} {structure.shape}{exponent}({geometry})")
    return " + ".join(terms)


def _parse_term(term: str) -> Structure | float:
    match = _TERM.fullmatch(term)
    if not match:
        raise InputError("A term is a contribution, a shape and (ranges; angles).")
    sill, word = float(match["sill"] or 1), match["shape"]
    shape = next((name for name in ("nugget", *SHAPES) if word in (name, name[:3])), word)
    if match["exponent"] and shape != "power":
        raise InputError("Only a power structure has an exponent.")
    if shape == "nugget":
        if match["ranges"] is not None or sill < 0:
            raise InputError("A nugget is a positive contribution and nothing else.")
        return sill
    ranges, angles = _numbers(match["ranges"], "ranges"), _numbers(match["angles"], "angles")
    if not ranges:
        raise InputError("The structure needs a range.")
    ellipsoid = Ellipsoid((ranges + ranges[-1:] * 2)[:3], [*angles, 0.0, 0.0, 0.0][:3])
    return Structure(shape, sill, ellipsoid, float(match["exponent"] or 1)) if sill else 0.0


def _numbers(text: str | None, what: str) -> list[float]:
    try:
        values = [float(word) for word in text.split(",")] if text and text.strip() else []
    except ValueError:
        raise InputError(f"The {what} must be numbers with commas between.") from None
    if len(values) > 3:
        raise InputError(f"There are {len(values)} {what}, and three is the most.")
    return values
