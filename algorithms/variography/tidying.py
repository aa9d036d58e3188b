"""Writing a fitted model as a geologist would: round numbers, and the longest axis first."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from gossan.algorithms.covariance.model import Structure, Variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, angles_from_axes
from gossan.algorithms.variography.draft import Draft, DraftStructure

_NEGLIGIBLE = 0.005  # of the sill
_THIN = 15.0  # the ratio of ranges from which a whole degree matters


def tidied(variogram: Variogram, draft: Draft) -> Variogram:
    """Round what was fitted, and leave what the draft states as it is."""
    if not draft.structures:
        kept = [each for each in variogram.structures if each.sill > _NEGLIGIBLE * variogram.sill]
        kept.sort(key=lambda each: math.prod(each.ellipsoid.ranges))
        variogram = replace(variogram, structures=tuple(kept or variogram.structures))
    if not draft.locks_geometry:
        variogram = _longest_first(variogram)
    decimals = 3 - math.floor(math.log10(variogram.sill) + 1e-6)
    drafts = draft.structures or (DraftStructure(),) * len(variogram.structures)
    thin = np.linalg.cond(variogram.anisotropy.matrix) > _THIN
    stated = {angle for each in drafts for angle in each.angles}

    def rounded(structure: Structure, blank: DraftStructure) -> Structure:
        ellipsoid = Ellipsoid(
            [x if x in blank.ranges else float(f"{x:.3g}") for x in structure.ellipsoid.ranges],
            [
                x if x in stated else round((x - least) % 360 + least, int(thin))
                for x, least in zip(structure.ellipsoid.angles, (0, -180, -180))
            ],
        )
        sill = blank.sill or round(structure.sill, decimals) or 10.0**-decimals
        exponent = blank.exponent or round(structure.exponent, 2)
        return Structure(structure.shape, sill, ellipsoid, exponent)

    nugget = round(variogram.nugget, decimals) if draft.nugget is None else draft.nugget
    structures = tuple(map(rounded, variogram.structures, drafts))
    return replace(variogram, nugget=nugget, structures=structures)


def _longest_first(variogram: Variogram) -> Variogram:
    """Name the axes, which all structures share, from the longest to the shortest.

    A major axis points down, or else east; the rake stays within a right angle. A model that
    turns only in plan keeps its third axis vertical, and one that does not turn stays as it is.
    """
    overall = variogram.anisotropy
    if not any(overall.angles):
        return variogram
    order = np.argsort(np.negative(overall.ranges), kind="stable")
    if (upright := np.abs(overall.axes[:, 2]) > 1 - 1e-12).any():
        first, second = order[~upright[order]]
        is_level = upright[2] and overall.ranges[1] == overall.ranges[2]  # as a fit in 2-D is
        order = np.array([first, second, second if is_level else upright.argmax()])
        angles = [math.degrees(math.atan2(*overall.axes[first, :2])) % 180, 0.0, 0.0]
    else:
        major, minor = overall.axes[order[[0, 2]]]
        major, minor = major * -np.copysign(1, major[2]), minor * np.copysign(1, minor[2])
        angles = angles_from_axes([major, np.cross(minor, major), minor]).tolist()
    structures = (
        replace(each, ellipsoid=Ellipsoid(np.array(each.ellipsoid.ranges)[order], angles))
        for each in variogram.structures
    )
    return replace(variogram, structures=tuple(structures))
