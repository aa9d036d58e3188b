"""The drilling behind a model, carried with it so that reports can tell what it does not cover."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats, Integers
from gossan.algorithms.domains.common.holes import traced_holes
from gossan.algorithms.extent.reach import Reach, drill_spacing
from gossan.algorithms.extent.topography import Topography, stand_over, tops_of_holes
from gossan.algorithms.geometry.target import Target
from gossan.filters.core.attachments.attachment import Attachment
from gossan.filters.core.attachments.note_names import COLLARS_NOTE, COVERAGE_NOTE, GROUND_NOTE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution import ranks

_WORTH_A_WARNING = 0.005  # of the volume


@dataclass(frozen=True, eq=False)
class Drilling:
    """Samples with their holes, and the collars if a reader gave them."""

    points: Floats
    named_holes: Integers | None = None
    stated_collars: Floats | None = None

    @classmethod
    def of(cls, samples: Dataset, holes: Integers | None, rows: Booleans) -> Drilling:
        """Return some rows of the samples."""
        points, collars = samples.points[rows], np.array(samples.attached(COLLARS_NOTE) or [])
        depth = next((name for name in ("to", "depth") if name in samples.names), "")
        fit = len(collars) and depth and stand_over(collars, points, samples.numbers(depth)[rows])
        return cls(points, None if holes is None else holes[rows], collars if fit else None)

    @cached_property
    def holes(self) -> Integers:
        """Each sample's hole, traced from the points if they name none."""
        return traced_holes(self.points) if self.named_holes is None else self.named_holes

    @cached_property
    def spacing(self) -> float:
        """The drill spacing; 0 for one hole."""
        return drill_spacing(self.points, self.holes)

    @cached_property
    def collars(self) -> Floats | None:
        """The collars, or else points just over the tops of the holes, if the samples are holes."""
        if self.stated_collars is not None:
            return self.stated_collars
        tops, step = tops_of_holes(self.points, self.holes) or (None, 0.0)
        return None if tops is None else tops + np.array([0.0, 0.0, step / 2])

    @cached_property
    def topography(self) -> Topography | None:
        """The ground through the collars, if there are any."""
        return None if self.collars is None else Topography.through(self.collars, self.points)

    def outline(self, target_bounds: Floats) -> Outline:
        """Return what reports need, to check a model that lies within these bounds."""
        reach = Reach(self.points, self.spacing).thinned()
        ground = self.topography.nodes if self.topography else np.empty(0)
        points, nodes = (each.round(2).tolist() for each in (reach.points, ground))
        return Outline(self.spacing, reach.distance, points, nodes, target_bounds.tolist())


@dataclass(frozen=True, eq=False)
class Outline(Attachment):
    """The drilling behind an array, in brief: thinned points that `reach` as far as all do.

    `density` is the name and the mean of the samples' densities, if they have any.
    """

    note = COVERAGE_NOTE

    spacing: float
    reach: float
    points: Any
    ground: Any
    bounds: Any
    density: tuple[str, float] | None = None

    @classmethod
    def behind(cls, model: Dataset, array: str) -> Outline | None:
        """Return that of an array, or of its stem, or of the whole model. All ranks must call."""
        stems = [array[:end] for end in range(len(array), 0, -1) if array[end : end + 1] in "_"]
        found = next(filter(None, (cls.of(model, stem) for stem in (*stems, ""))), None)
        return next(filter(None, ranks.gather(found)), None)


def cut_below(model: Dataset, surface: Floats | None = None) -> Dataset:
    """Return the model marked as cut at the ground or, given points of it, at some surface."""
    earlier = model.attached(GROUND_NOTE) or []
    if surface is None or earlier is True:
        return model.attach(GROUND_NOTE, True)
    return model.attach(GROUND_NOTE, [*earlier, surface.round(1).tolist()])


def uncut(model: Dataset) -> Dataset:
    """Return the model without the marks of `cut_below`, for a mask that starts afresh."""
    return model.attach(GROUND_NOTE, [])


def _is_cut_at(ground: Topography, model: Dataset) -> bool:
    cuts = model.attached(GROUND_NOTE) or []
    return cuts is True or any(ground.may_be(np.reshape(each, (-1, 3))) for each in cuts)


@dataclass(frozen=True, eq=False)
class Coverage:
    """Which of a model's active locations are above the ground, and which others out of reach."""

    target: Target
    in_air: Booleans
    unreached: Booleans
    spacing: float

    @classmethod
    def of(cls, model: Dataset, array: str, counted: Booleans) -> Coverage | None:
        """Return the coverage of an array, or of the one it derives from. All ranks must call."""
        outline = Outline.behind(model, array)
        target = Target(model.grid or model.points, counted)
        if not outline or any(ranks.gather(_has_left(model, np.array(outline.bounds)))):
            return None
        in_air = np.zeros(len(target.active), dtype=bool)
        ground = Topography(np.array(outline.ground))
        if len(ground.nodes) and not _is_cut_at(ground, model):
            in_air = ground.is_above(target, clearance=0.01)
        reached = Reach(np.array(outline.points), outline.reach).holds(target)
        return cls(target, in_air, ~reached & ~in_air, outline.spacing)

    @property
    def supported(self) -> Integers:
        """The numbers of the locations that are neither."""
        return self.target.active[~(self.in_air | self.unreached)]


def report_coverage(
    coverage: Coverage | None, model: Dataset, volumes: float | Floats
) -> dict[str, float]:
    """Warn of volume that is above the ground or unsupported, and return its percentages."""
    if not coverage:
        feedback.note(
            f"{model.label} does not say what drilling it rests on, so it was not checked against "
            "the ground or the reach of the samples."
        )
        return {}
    counted = np.broadcast_to(volumes, model.size)[coverage.target.active]
    sums = [counted[coverage.in_air].sum(), counted[coverage.unreached].sum(), counted.sum()]
    in_air, unreached, whole = ranks.total(np.array(sums))
    in_air, unreached = in_air / (whole or 1.0), unreached / (whole or 1.0)
    if in_air >= _WORTH_A_WARNING:
        feedback.warn(
            f"{_percent(in_air)} of the volume lies above the ground, as the tops of the holes "
            "show it. In Fit Block Model, tick Below Collars or connect a Topography."
        )
    if unreached >= _WORTH_A_WARNING:
        spacing = f"{coverage.spacing:g} {model.length_unit}".strip()
        cause = f"it is farther from every sample with a value than the drill spacing, {spacing}"
        feedback.warn(
            f"{_percent(unreached)} of the volume is unsupported: "
            f"{cause if coverage.spacing else 'there is only one hole'}. "
            "In Fit Block Model, set a Reach, or a shorter one."
        )
    shares = {"percent_above_ground": in_air, "percent_unsupported": unreached}
    return {name: round(100 * float(share), 1) for name, share in shares.items()}


def _percent(share: float) -> str:
    return f"{share:.0%}" if 0.02 < share < 0.98 else f"{share:.1%}"


def _has_left(model: Dataset, bounds: Floats) -> bool:
    """Whether a filter such as Transform has taken a model out of the box in which it was made."""
    low, high = Target(model.grid or model.points).bounds()
    slack = 0.05 * np.ptp(bounds, axis=0).max()
    return bool((low < bounds[0] - slack).any() or (high > bounds[1] + slack).any())
