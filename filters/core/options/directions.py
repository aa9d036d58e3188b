"""The settings of an experimental variogram's directions and lags."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats, Integers, as_triple
from gossan.algorithms.errors import InputError
from gossan.algorithms.variography.curves import Curve, curves_of
from gossan.algorithms.variography.directions import (
    AXES,
    Direction,
    Lags,
    principal_directions,
    suggested_lag,
)
from gossan.algorithms.variography.experimental import (
    MOST_IN_FULL,
    experimental_variogram,
    gridded_variogram,
    subsets_for,
)
from gossan.filters.core.attachments.anisotropy import field_of
from gossan.filters.core.bases.pairing import Pairing
from gossan.filters.core.datasets.sample_arrays import hole_labels
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import (
    ROCKS,
    ArrayName,
    Choice,
    Integer,
    Number,
    NumberList,
    Numbers,
    TextList,
)
from gossan.filters.core.declarations.typed_lists import rows_of

_COMPASS, _ALL, _HOLE = "Horizontal and Vertical", "Omnidirectional", "Down Hole"
_PRINCIPAL, _LOCAL, _LISTED, _GRID = "Principal Axes", "Local Axes", "Listed", "Grid Steps"
_IN_CONES = ("directions", "Automatic", _COMPASS, _PRINCIPAL, _LOCAL, _LISTED)
_SCATTERED = (*_IN_CONES, _ALL, _HOLE)
_COLUMNS = ("Azimuth", "Dip", "Azimuth Tolerance", "Dip Tolerance", "Side Band", "Vertical Band")
_STEEP = math.sin(math.radians(45))


class DirectionOptions(Options[Pairing]):
    """The directions, each of which gets a curve."""

    directions = Choice(
        ("Automatic", _COMPASS, _ALL, _HOLE, _PRINCIPAL, _LOCAL, _LISTED, _GRID),
        "Automatic is Grid Steps for a block model, and else Horizontal and Vertical. Local Axes "
        "follow the anisotropy field that the samples carry.",
    )
    azimuths = NumberList(
        (0.0, 45.0, 90.0, 135.0),
        "The horizontal directions.",
        unit="degrees",
        when=("directions", "Automatic", _COMPASS),
    )
    angles = Numbers(
        (0.0, 0.0, 0.0),
        "Azimuth, dip and rake of the axes.",
        unit="degrees",
        when=("directions", _PRINCIPAL),
    )
    direction_list = TextList(
        (),
        "A row for each direction. Blank tolerances and bands take the values below.",
        columns=_COLUMNS,
        when=("directions", _LISTED),
    )
    grid_steps = TextList(
        (),
        "A row for each direction, in cells along the grid's axes. With none, the three axes.",
        columns=("I", "J", "K"),
        when=("directions", _GRID),
    )
    lag = Number(
        0.0,
        "The step of distance; 0 finds one for each direction.",
        least=0,
        unit="length",
        when=_SCATTERED,
    )
    lag_count = Integer(15, "The number of lags.", least=1)
    min_pairs = Integer(1, "Lags with fewer pairs are left out.", least=1, advanced=True)
    pairs = Choice(
        ("Automatic", "All", "Sampled"),
        f"Sampled deals more than {MOST_IN_FULL:,} samples at random into subsets, and pairs them "
        "within each; every sample still counts. Automatic does so unless you give a Lag or Max "
        "Samples, or pair down the hole.",
        when=_SCATTERED,
        advanced=True,
    )
    lag_tolerance = Number(
        0.0,
        "How far a pair may be from its lag; 0 is half a lag.",
        least=0,
        unit="length",
        group="Tolerances",
        when=_SCATTERED,
        advanced=True,
    )
    azimuth_tolerance, dip_tolerance = (
        Number(22.5, text, least=0, most=90, unit="degrees", group="Tolerances", when=_IN_CONES)
        for text in (
            "How far a pair may turn from the direction, in plan.",
            "How far a pair may turn from the direction, in section.",
        )
    )
    horizontal_bandwidth, vertical_bandwidth = (
        Number(0.0, text, least=0, unit="length", group="Tolerances", advanced=True, when=_IN_CONES)
        for text in (
            "How far a pair may stray sideways; 0 for no limit. It is the radius of the band "
            "around a vertical or minor axis.",
            "How far a pair may stray up or down; 0 for no limit.",
        )
    )
    domain_array = ArrayName(
        "input",
        "Pairs that cross between these categories are left out.",
        optional=True,
        advanced=True,
        lists=ROCKS,
    )
    hole_array = ArrayName(
        "input",
        "The array that names each sample's hole. None looks for a usual name, such as 'hole'.",
        optional=True,
        advanced=True,
        when=("directions", _HOLE),
    )

    def curves(self, values: Floats, measure: str) -> dict[str, Curve]:
        """Return a curve for each direction, by its name."""
        on_grid = self.filter.data.grid and not (self.domain_array or self.lag)
        if self.directions == _GRID or (self.directions == "Automatic" and on_grid):
            return self._gridded(values, measure)
        holes = hole_labels(self.filter.data, self.hole_array) if self.directions == _HOLE else None
        if self.directions == _HOLE and holes is None:
            raise InputError("A variogram down the hole needs a Hole Array.")
        values, groups = self._within_domains(values, holes)
        values, points = self.filter.affordable(values), self.filter.data.points
        known = np.isfinite(values).reshape(len(values), -1).all(axis=1)
        if known.sum() < 2:
            raise InputError(f"Fewer than two samples have a value of '{self.filter.array}'.")
        field = field_of(self.filter.data) if self.directions == _LOCAL else None
        named, present = self._named(flat=not np.ptp(points[known, 2])), points[known]
        sizes = self._lag_sizes(named, present, None if holes is None else holes[known])
        subsets = self._subsets(len(present))
        curves: dict[str, Curve] = {}
        for size in feedback.stages(sorted(set(sizes.values()))):
            names = [name for name in named if sizes[name] == size]
            lags = Lags(size, self.lag_count, self.lag_tolerance or None)
            directions = [named[name] for name in names]
            found = experimental_variogram(
                points,
                values,
                lags,
                directions,
                measure=measure,
                groups=groups,
                field=field,
                subsets=subsets,
            )
            curves.update(zip(names, curves_of(found, least_pairs=self.min_pairs)))
        return {name: curves[name] for name in named}

    def _subsets(self, count: int) -> int:
        """Return into how many subsets the samples are dealt."""
        is_stated = self.lag or self.filter.max_samples or self.directions == _HOLE
        sampled = self.pairs == "Sampled" or (self.pairs == "Automatic" and not is_stated)
        if not sampled or (subsets := subsets_for(count)) == 1:
            return 1
        feedback.chose(subsets=subsets)
        feedback.note(
            f"One pair in {subsets:,} was used, at random and from all {count:,} samples. For "
            "every pair, set Pairs to All."
        )
        return subsets

    def _lag_sizes(
        self, named: dict[str, Direction], points: Floats, holes: Integers | None
    ) -> dict[str, float]:
        """Return the lags. Steep directions get their own; the rest share one, to be compared."""
        shared = self.lag or suggested_lag(points, self.lag_count, holes=holes)
        sizes = dict.fromkeys(named, shared)
        for name, direction in named.items():
            if not self.lag and abs(direction.vector[2]) > _STEEP:
                sizes[name] = suggested_lag(points, self.lag_count, direction.vector)
        feedback.chose(lags=sizes)
        return sizes

    def _within_domains(
        self, values: Floats, holes: Integers | None
    ) -> tuple[Floats, Integers | None]:
        if not self.domain_array:
            return values, holes
        domains = self.filter.data.categories(self.domain_array)
        groups = domains.labels + (0 if holes is None else holes * domains.count)
        return np.where(domains.known, values.T, np.nan).T, groups

    def _named(self, flat: bool) -> dict[str, Direction]:
        if self.directions in (_ALL, _HOLE):
            return {self.directions: Direction()}
        bands = (self.horizontal_bandwidth or math.inf, self.vertical_bandwidth or math.inf)
        north = Direction(0.0, 0.0, self.azimuth_tolerance, self.dip_tolerance, *bands)
        if self.directions == _LISTED:
            return self._listed(north)
        if self.directions in (_PRINCIPAL, _LOCAL):
            angles = as_triple(self.angles if self.directions == _PRINCIPAL else 0.0)
            return dict(zip(AXES[: 2 if flat else 3], principal_directions(angles, north)))
        named = {f"Azimuth {each:g}": replace(north, azimuth=each) for each in self.azimuths}
        return named if flat else {**named, "Vertical": principal_directions((0, 0, 0), north)[2]}

    def _listed(self, north: Direction) -> dict[str, Direction]:
        named: dict[str, Direction] = {}
        blanks = list(vars(north).values())[: len(_COLUMNS)]
        for row in _rows(self.direction_list, blanks, "Direction List"):
            azimuth, dip, in_plan, in_section, side, up = row
            direction = Direction(
                azimuth, dip, in_plan, in_section, side or math.inf, up or math.inf
            )
            name = f"Azimuth {azimuth:g}, dip {dip:g}"
            named[f"{name} ({len(named) + 1})" if name in named else name] = direction
        if not named:
            raise InputError("Add a row to the Direction List.")
        return named

    def _gridded(self, values: Floats, measure: str) -> dict[str, Curve]:
        grid = self.filter.data.require_grid()
        if self.domain_array:
            raise InputError("Grid Steps cannot keep to a Domain Array. Choose other Directions.")
        listed = self.grid_steps if self.directions == _GRID else ()
        steps = np.array(_rows(listed, [0.0] * 3, "Grid Steps") or np.eye(3))
        if not (np.isfinite(steps) & (steps == steps.round())).all():
            raise InputError("Grid Steps must be whole numbers of cells.")
        found = gridded_variogram(grid, values, steps, self.lag_count, measure=measure)
        names = ("Step {:g}, {:g}, {:g}".format(*step) for step in steps)
        return dict(zip(names, curves_of(found, first_lag=1, least_pairs=self.min_pairs)))


def _rows(cells: tuple[str, ...], blanks: list[float], label: str) -> list[list[float]]:
    """Read a table of numbers in which a blank cell takes its column's entry in `blanks`."""
    try:
        return [
            [float(cell) if cell else blank for cell, blank in zip(row, blanks)]
            for row in rows_of(cells, len(blanks))
        ]
    except ValueError as error:
        raise InputError(f"{label} takes numbers only: {error}.") from None
