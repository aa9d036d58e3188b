"""The settings that SNESIM and ContactSim share."""

from __future__ import annotations

from gossan.algorithms import feedback
from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.patterns.hard_data import HardData
from gossan.algorithms.patterns.learning import PatternSettings
from gossan.algorithms.patterns.sequential import PatternSimulation
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.intervals import along_intervals
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ArrayName, Counts, Integer, Number
from gossan.filters.core.execution.filter import Filter

_USUAL = PatternSettings()
_GROUP = "Patterns"


class PatternOptions(Options[Filter]):
    """How patterns are learned and drawn, for a filter with an optional `samples` input."""

    sample_array = ArrayName(
        "samples",
        "The category of each sample. None takes the array named like Array, or else the one "
        "that has the same categories.",
        optional=True,
    )
    template_size = Counts(
        _USUAL.template_size,
        "The box about a cell that makes its pattern: odd numbers along x, y and z. Zeros take 9 "
        "in two dimensions, and 5 in three.",
        least=0,
        unit="cells",
        group=_GROUP,
    )
    multigrids = Integer(
        _USUAL.multigrids,
        "The most grids, each twice as coarse as the next, counting the model's own. Coarse grids "
        "carry the large shapes; those too coarse to learn are left out.",
        least=1,
        most=10,
        group=_GROUP,
    )
    servo = Number(
        _USUAL.servo,
        "How firmly the proportions are held: 0 not at all, and near 1 at the patterns' expense.",
        least=0,
        most=0.999,
        group=_GROUP,
    )
    max_neighbors = Integer(
        _USUAL.max_neighbors,
        "The template keeps this many of its cells, the nearest.",
        least=1,
        group=_GROUP,
        advanced=True,
    )
    min_replicates = Integer(
        _USUAL.min_replicates,
        "A neighbour that would leave fewer matching patterns is ignored. More gives freer and "
        "rougher shapes.",
        least=1,
        group=_GROUP,
        advanced=True,
    )
    repairs = Integer(
        _USUAL.repairs,
        "How often, on each coarse grid, the places whose pattern was never seen are drawn again. "
        "The finest grid gets half as many, rounded down.",
        least=0,
        most=20,
        group=_GROUP,
        advanced=True,
    )
    max_patterns = Integer(
        _USUAL.max_patterns,
        "The most cells learned from, for each image or contact class and each grid. It bounds "
        "memory and time.",
        least=1,
        group=_GROUP,
        advanced=True,
    )

    def settings(self) -> PatternSettings:
        """Return the settings as the algorithms take them."""
        return PatternSettings(**{name: getattr(self, name) for name in vars(_USUAL)})

    def hard_data(self, grid: Grid, array: str, legend: Categories) -> HardData | None:
        """Return the samples in the cells of a grid, if there are any."""
        if not (samples := self.filter.input_data["samples"]):
            return None
        name = self.sample_array or _counterpart(samples, array, legend)
        data = along_intervals(samples.holding(name), name, are_rocks=True)
        hard = HardData.on(grid, data.points, data.categories(name))
        feedback.chose(sample_array=name, cells_with_samples=len(hard.cells))
        return hard

    def record(self, simulation: PatternSimulation) -> None:
        """Put on record the grids that were learned."""
        feedback.chose(
            multigrid_strides=[each.strides.tolist() for each in simulation.multigrids],
            pattern_bytes=sum(each.stores.bits.nbytes for each in simulation.multigrids),
        )


def _counterpart(samples: Dataset, array: str, legend: Categories) -> str:
    """Return the samples' array of that name, or else the only one with any of those categories."""
    sides = [samples, samples.other_side]
    if any(array in side.names for side in sides):
        return array
    matching = [
        name
        for side in sides
        for name in side.names
        if side.is_categorical(name) and {*side.categories(name).names} & {*legend.names}
    ]
    if len(matching) != 1:
        names = ", ".join(matching or [name for side in sides for name in side.names]) or "none"
        raise InputError(f"Samples has no array '{array}'. Choose a Sample Array from: {names}.")
    return matching[0]
