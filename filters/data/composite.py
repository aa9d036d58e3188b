"""The Composite filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.drillholes.compositing import (
    REMAINDERS,
    Composites,
    Rule,
    composite,
    with_unassayed,
)
from gossan.algorithms.drillholes.intervals import Log, known, taken
from gossan.algorithms.errors import InputError
from gossan.algorithms.units import in_tonnes_per_cubic_metre
from gossan.filters.core.attachments.note_names import COLLARS_NOTE
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.hole_logs import log_of
from gossan.filters.core.declarations.parameters import (
    GRADES,
    ROCKS,
    ArrayName,
    ArrayNames,
    Choice,
    Flag,
    Number,
    TextList,
)
from gossan.filters.core.declarations.ports import POLYDATA, Input, Output
from gossan.filters.core.declarations.typed_lists import rows_by_name
from gossan.filters.core.execution.filter import Filter
from gossan.formats.headings import is_assay, is_grade

_MOST_FRACTIONS = 20


class Composite(Filter):
    """Drillhole intervals as samples of equal length, at their midpoints.

    A number is averaged by length over the core that has it, and a category is the majority's.
    `length` is the length assayed for the main grade, so the sum of `length` times that grade is
    the same as in the holes. A variable assayed over other lengths has its own `<name>_length`.
    """

    title = "Composite"
    input = Input("Drillholes: lines that have `hole`, `from` and `to`.")
    outputs = (Output("Composites", POLYDATA),)

    method = Choice(("Length", "Bench"), "Cut at equal lengths down the hole, or at bench floors.")
    length = Number(
        0.0,
        "The length of a composite; 0 takes the median length of the samples.",
        least=0,
        unit="length",
        when=("method", "Length"),
    )
    remainder = Choice(
        REMAINDERS,
        "What becomes of the short piece at the end of a hole or a rock. Merge joins it to the "
        "composite above if it is under half a length; Spread makes all those composites equal.",
        when=("method", "Length"),
    )
    bench_height = Number(
        10.0, "The height of a bench.", above=0, unit="length", when=("method", "Bench")
    )
    bench_elevation = Number(
        0.0, "The elevation of any one bench floor.", unit="length", when=("method", "Bench")
    )
    contact_array = ArrayName(
        "input", "Start a new composite wherever this rock changes.", optional=True, lists=ROCKS
    )
    min_length = Number(
        0.0,
        "Leave out composites whose `length` is less than this, and their metal with them.",
        least=0,
        unit="length",
        advanced=True,
    )
    density_weights = ArrayName(
        "input",
        "The densities by which to weight the other numbers, as well as by length.",
        optional=True,
        advanced=True,
    )
    unassayed_grades = TextList(
        (),
        "The grade at which to count core that was not assayed, such as 0. Other arrays are "
        "averaged over the core that has them.",
        columns=("Array", "Grade"),
        advanced=True,
    )
    grade_array = ArrayName(
        "input",
        "The main grade, whose assayed length is `length`. None takes the first grade.",
        optional=True,
        advanced=True,
        lists=GRADES,
    )
    category_arrays = ArrayNames(
        "input", "Arrays of numbers that are labels, and must not be averaged.", advanced=True
    )
    class_fractions = Flag(
        True,
        f"Add `<name>_fraction_<class>` for categories of up to {_MOST_FRACTIONS} classes, and for "
        "the Contact Array and Category Arrays.",
        advanced=True,
    )

    def execute(self) -> Dataset:
        """Composite the holes."""
        log, core = log_of(self.input, self._labels)
        grade = self._main_grade(log)
        length = self._length(log, grade)
        if unassayed := self._unassayed(log):
            log, core = with_unassayed(log, core, unassayed)
        fractions = [
            name
            for name, column in log.columns.items()
            if self.class_fractions
            and isinstance(column, Categories)
            and (column.count <= _MOST_FRACTIONS or name in self._labels)
        ]
        composites = composite(log, core, self._rule(log, length), fractions, self._densities(log))
        self._warn_of_averaged_codes(log, composites.log)
        return self._samples(composites, grade).with_notes_of(self.input, COLLARS_NOTE)

    def _warn_of_averaged_codes(self, log: Log, averaged: Log) -> None:
        for name, column in log.columns.items():
            is_measured = name == self.grade_array or is_assay(name) or self.input.unit(name)
            if isinstance(column, Categories) or is_measured:
                continue
            codes, means = np.unique(column[known(column)]), np.asarray(averaged.columns[name])
            if len(codes) > _MOST_FRACTIONS or (codes % 1).any() or set(codes) <= {0, 1}:
                continue
            if not np.isin(means[known(means)].round(9), codes).all():
                feedback.warn(
                    f"'{name}' has only {len(codes)} whole numbers, which were averaged. If they "
                    "are codes, tick it in Category Arrays."
                )

    @property
    def _labels(self) -> list[str]:
        return list(filter(None, (self.contact_array, *self.category_arrays)))

    def _unassayed(self, log: Log) -> dict[str, float]:
        grades = {}
        for name, text in rows_by_name(self.unassayed_grades, "Unassayed Grades").items():
            if not isinstance(log.columns.get(name), np.ndarray):
                raise InputError(f"Unassayed Grades names '{name}', which is no array of numbers.")
            try:
                grades[name] = float(text)
            except ValueError:
                grades[name] = np.nan
            if not np.isfinite(grades[name]):
                raise InputError(f"The unassayed grade of '{name}' is not a number: '{text}'.")
        return grades

    def _densities(self, log: Log) -> dict[str, Floats]:
        """Return the densities that weight each array but their own."""
        if not (name := self.density_weights):
            return {}
        values = log.columns.get(name)
        if not isinstance(values, np.ndarray) or not (values > 0).any():
            raise InputError(f"Density Weights must be positive numbers, and '{name}' has none.")
        values = in_tonnes_per_cubic_metre(
            np.where(values > 0, values, np.nan), self.input.unit(name)
        )
        if lacking := np.count_nonzero(np.isnan(values)):
            feedback.note(f"{lacking:,} intervals have no '{name}', and take their composite's.")
        return {other: values for other in log.columns if other != name}

    def _main_grade(self, log: Log) -> str:
        numeric = [name for name, each in log.columns.items() if not isinstance(each, Categories)]
        if self.grade_array and self.grade_array not in numeric:
            raise InputError(f"Grade Array must be one of: {', '.join(numeric) or 'None'}.")
        assayed = [name for name in numeric if known(log.columns[name]).any()]
        grade = self.grade_array or max(assayed, key=is_grade, default="")
        self.chose(grade_array=grade)
        return grade

    def _length(self, log: Log, grade: str) -> float:
        if self.method == "Bench":
            return self.bench_height
        lengths = log.bottoms - log.tops
        sampled = (lengths > 0) & (known(log.columns[grade]) if grade else True)
        typical = np.median(lengths[sampled if sampled.any() else lengths > 0])
        self.chose(length=(length := self.length or float(f"{typical:.3g}")))
        return length

    def _rule(self, log: Log, length: float) -> Rule:
        rocks = log.columns.get(self.contact_array)
        contacts = rocks.labels if isinstance(rocks, Categories) else None
        if self.method == "Bench":
            return Rule(length, self.bench_elevation, contacts)
        return Rule(length, None, contacts, self.remainder)

    def _samples(self, composites: Composites, grade: str) -> Dataset:
        log, length = composites.log, composites.lengths_by(grade)
        own_lengths: dict[str, Floats] = {
            f"{name}_length": assayed
            for name, assayed in composites.assayed_lengths.items()
            if not np.allclose(assayed[assayed > 0], length[assayed > 0], rtol=0, atol=1e-9)
        }
        if own_lengths:
            feedback.note(
                f"`length` is that assayed for {grade}. Weigh the others by their own: "
                f"{', '.join(own_lengths)}."
            )
        logged = log.has_values() if log.columns else length > 0
        if not logged.any():
            raise InputError("Every value in the holes is missing, so there is nothing to average.")
        kept = np.flatnonzero(logged & (length >= self.min_length - 1e-9))
        if not len(kept):
            longest = length[logged].max()
            raise InputError(f"The longest composite is {longest:g}. Lower Min Length.")
        if len(kept) < len(log):
            feedback.note(
                f"Left out: {(~logged).sum():,} composites without a value, and "
                f"{logged.sum() - len(kept):,} shorter than Min Length."
            )
        arrays = {**log.arrays(), "length": length, **own_lengths}
        return point_cloud(
            composites.points[kept], {name: taken(each, kept) for name, each in arrays.items()}
        )
