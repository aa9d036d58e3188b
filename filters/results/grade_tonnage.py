"""The Grade Tonnage filter."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.categories import MISSING, Categories
from gossan.algorithms.ensembles.bands import CONVENTION
from gossan.algorithms.ensembles.frequencies import Legend, legend_of, united
from gossan.algorithms.ensembles.tonnage import (
    GRADE_UNITS,
    OTHER,
    GradeUnit,
    above_cutoffs,
    top_of_ore,
)
from gossan.algorithms.errors import InputError
from gossan.algorithms.limits import Limit
from gossan.algorithms.rounding import round_steps
from gossan.algorithms.units import LENGTH_UNITS, METRES_IN
from gossan.filters.core.attachments.coverage import Coverage
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import (
    GRADES,
    ROCKS,
    ArrayName,
    Choice,
    Number,
    NumberList,
    TextList,
)
from gossan.filters.core.declarations.ports import LINE_CHART, TABLE, Output
from gossan.filters.core.declarations.typed_lists import rows_of
from gossan.filters.core.execution import ranks
from gossan.filters.core.options.volumes import MEASURED, VolumeOptions
from gossan.filters.results.ore_rules import OreRules
from gossan.filters.results.tonnage_tables import TOTAL, TonnageTables
from gossan.filters.results.tonnage_units import (
    densities,
    grade_unit,
    highest_of,
    length_unit,
    refuse_impossible,
    warn_of_sampled_density,
    warn_of_unused_density,
)
from gossan.formats.conventions import AUTOMATIC

_STEPS = 25
_ROWS = Limit("rows of tonnages", 20_000_000, "Use fewer cut-offs, domains or realizations.")


class GradeTonnage(ReadingRealizations):
    """Report tonnes, mean grade and metal at or above each cut-off, in total and by domain.

    Over realizations these are means, with `_P10`, `_P50` and `_P90` beside them. P10 is the
    low case: 10% of the realizations fall below it.
    """

    title = "Grade Tonnage"
    array = ReadingRealizations.array.listing(GRADES)
    input = MEASURED
    outputs = (
        Output("Curves", LINE_CHART),
        Output("By Domain", TABLE),
        Output("Realizations", TABLE),
    )

    blocks = VolumeOptions()
    grade_unit = Choice(
        (AUTOMATIC, *GRADE_UNITS, OTHER),
        "The unit of the array. Automatic takes the one that came with it or is in its name, or "
        "else %. Metal is in tonnes; for g/t and oz/st (short tons), in troy ounces.",
    )
    domain_array = ArrayName(
        "input", "The rocks or zones to report by.", optional=True, lists=ROCKS
    )
    cutoffs = NumberList((), "In the unit of the array. None gives round steps from zero.")
    conditions = TextList(
        (),
        "Tests that a block must also pass, one to a line: 'As <= 2000', 'class = Measured', or "
        "in one domain only, 'Cu >= 1.3 in massive'.",
        advanced=True,
    )
    other_grades = TextList(
        (),
        "Further arrays to report in the same blocks, each with its unit if it states none.",
        columns=("Array", "Unit"),
        advanced=True,
    )
    length_unit = Choice(
        (AUTOMATIC, *LENGTH_UNITS),
        "The unit of the coordinates. Automatic takes the one that came with them, or else metres.",
        group="Tonnes",
    )
    density = Number(
        2.7,
        "The density of blocks that get none from the two settings below.",
        above=0,
        unit="tonnes per cubic metre",
        group="Tonnes",
    )
    density_array = ArrayName(
        "input",
        "The density or the tonnage factor of each block; in t/m³ unless it states its unit.",
        optional=True,
        group="Tonnes",
    )
    domain_densities = TextList(
        (),
        "The density of each domain, in t/m³, for blocks without one of their own.",
        columns=("Domain", "Density"),
        group="Tonnes",
    )

    def execute(self) -> tuple[Table, ...]:
        """Add up each realization."""
        rules = OreRules(self.conditions, self.domain_densities)
        others = {name: unit for name, unit in rows_of(self.other_grades, 2) if name}
        if rules.need_domains and not self.domain_array:
            raise InputError("Choose a Domain Array: a density or a condition names a domain.")
        if self.input.holding(self.array).is_categorical(self.array):
            raise InputError(f"'{self.array}' holds categories. Choose a grade as the Array.")
        tested = (each.array for each in rules.conditions)
        ensemble = self.blocks.read(
            self.mask, self.domain_array, self.density_array, *others, *tested
        )
        unit, other_units = self._units(others)
        length = length_unit(self.coordinate_unit, self.length_unit)
        if not self.density_array:
            self._warn_of_other_densities(rules)
        coverage = self.blocks.check_coverage(ensemble)
        cutoffs = np.unique(self.cutoffs) if self.cutoffs else self._round_cutoffs(coverage)
        legend: Legend = set()
        rows, census = [], []
        for each in ensemble:
            domains = self._domains(each)
            legend |= legend_of(domains)
            _ROWS.check(len(ensemble) * len(cutoffs) * (domains.count + 1))
            grade, inside = each.numbers(ensemble.name), self._inside(each)
            graded = inside & ~np.isnan(grade)
            ore = graded & domains.known & rules.passing(each, domains)
            density, defaulted = self._densities(each, domains, rules, ore)
            sums = above_cutoffs(
                each.as_stored(ensemble.name, cutoffs),
                grade,
                np.broadcast_to(self.blocks.volumes(each), each.size),
                density * METRES_IN[length] ** 3,
                np.where(ore, domains.labels, MISSING),
                domains.count,
                [each.numbers(name) for name in others],
            )
            rows.append((domains.names, sums))
            kinds = graded, inside & ~graded, graded & ~domains.known, ore & defaulted
            census.append([np.count_nonzero(kind) for kind in kinds])
        rules.check_names()
        self._tell(*ranks.total(np.array(census)).max(axis=0))
        names = united(ranks.gather(legend)).names if self.domain_array else ()
        sums = ranks.total(np.array([_by_name(*row, names) for row in rows]))
        if not sums[:, 1].any():
            feedback.warn("No block reaches the lowest cut-off and meets all conditions.")
        if len(ensemble) > 1:
            feedback.note(CONVENTION)
        metals = {f"{name}_metal_unit": each.metal for name, each in other_units.items()}
        self.chose(grade_unit=unit.symbol, length_unit=length, metal_unit=unit.metal, **metals)
        tables = TonnageTables(sums, names, cutoffs, ensemble.name, unit, other_units, length)
        return tables.curves(), tables.by_domain(), tables.by_realization()

    @property
    def measured_in(self) -> str:
        """The unit of length whose cube the volumes are in."""
        with feedback.silenced():
            return length_unit(self.coordinate_unit, self.length_unit)

    def _warn_of_other_densities(self, rules: OreRules) -> None:
        blocks = self.input.holding(self.array)
        instead = "Densities are by domain" if rules.densities else f"Density is {self.density:g}"
        warn_of_unused_density(blocks, self.array, instead)
        if not rules.densities and self.density == GradeTonnage.density.default:
            warn_of_sampled_density(blocks, self.array, self.density)

    def _units(self, others: dict[str, str]) -> tuple[GradeUnit, dict[str, GradeUnit]]:
        """Return the unit of the array, and of each other grade."""
        blocks, units = self.input.holding(self.array), []
        usual = {name: "" if blocks.unit(name) else self.grade_unit for name in others}
        chosen = [(name, unit or usual[name]) for name, unit in others.items()]
        for name, choice in [(self.array, self.grade_unit), *chosen]:
            values = self.counted_values(blocks, name)
            units.append(grade_unit(blocks, name, choice, values))
            refuse_impossible(name, units[-1], values)
        return units[0], dict(zip(others, units[1:]))

    def _round_cutoffs(self, coverage: Coverage | None) -> Floats:
        """Return steps that span the grades: those near the drilling, if most blocks are not."""
        blocks = self.input.holding(self.array)
        values = self.counted_values(blocks, self.array)
        if coverage and 0 < 2 * ranks.total(len(coverage.supported)) < ranks.total(len(values)):
            values = blocks.numbers(self.array)[coverage.supported]
            values = values[~np.isnan(values)]
        sums = ranks.total(np.array([np.sum(values**power) for power in range(4)]))
        self.require(sums[0])
        top = min(highest_of(values), top_of_ore(*sums))
        cutoffs = round_steps(0.0, max(float(f"{top:.6g}"), 0.0), _STEPS)[:-1]
        self.chose(cutoffs=cutoffs.tolist())
        return cutoffs

    def _inside(self, blocks: Dataset) -> Booleans:
        counted = self.counted(blocks)
        return np.ones(blocks.size, dtype=bool) if counted is None else counted

    def _domains(self, blocks: Dataset) -> Categories:
        if self.domain_array:
            return blocks.categories(self.domain_array)
        return Categories.named(np.zeros(blocks.size, np.int32), (TOTAL,))

    def _densities(
        self, blocks: Dataset, domains: Categories, rules: OreRules, ore: Booleans
    ) -> tuple[Floats, Booleans]:
        """Return each block's density, and where the constant had to stand in for it."""
        if not (self.density_array or rules.densities):
            return np.full(blocks.size, self.density), np.zeros(blocks.size, dtype=bool)
        density = rules.domain_densities(domains)
        if self.density_array:
            own = densities(blocks, self.density_array, self.input.unit(self.density_array), ore)
            density = np.where(np.isnan(own), density, own)
        defaulted = np.isnan(density)
        return np.where(defaulted, self.density, density), defaulted

    def _tell(self, graded: int, ungraded: int, unclassified: int, defaulted: int) -> None:
        """Report the most blocks of each kind in any realization."""
        self.require(graded)
        if ungraded:
            feedback.note(f"{ungraded:,} blocks have no '{self.array}' and are left out.")
        if unclassified:
            feedback.warn(
                f"{unclassified:,} blocks have a grade but no '{self.domain_array}', and are "
                "left out."
            )
        if defaulted:
            feedback.warn(
                f"{defaulted:,} blocks have no density of their own or of their domain, and "
                f"take the Density, {self.density:g}."
            )


def _by_name(own: tuple[str, ...], sums: Floats, names: tuple[str, ...]) -> Floats:
    """Return the sums with their domains in the order of `names`, and then their total."""
    picks = np.array([[each == name for each in own] for name in names] + [[True] * len(own)])
    return picks @ sums
