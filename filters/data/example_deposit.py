"""The Example Deposit source."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback, limits
from gossan.algorithms.categories import Categories, Column
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.synthetic.deposit import EXTENT, Deposit, Geology
from gossan.algorithms.synthetic.drilling import broken_at_contacts, drill
from gossan.algorithms.synthetic.faulted import FaultedDeposit
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud, segments, surface
from gossan.filters.core.declarations.parameters import Choice, Integer, Number, Numbers
from gossan.filters.core.declarations.ports import IMAGE, POLYDATA, Output
from gossan.filters.core.execution.filter import Filter
from gossan.filters.core.options.collars import with_collars

_UNITS = {"Cu": "%", "Zn": "%", "density": "t/m³", "height": "m"}
_CELLS = limits.Limit("cells", 50_000_000, "Use larger cells.")


class ExampleDeposit(Filter):
    """A generated copper-zinc deposit: its drillholes, and the truth to check against.

    The drillholes, and the samples at their intervals' midpoints, have `rock`, `Cu` and `Zn` in
    percent, and `density`. The block model has the same as `true_rock` and so on, and
    `true_height` above the base of the sulphide horizon or of the shale. The last output holds any
    fault.
    """

    title = "Example Deposit"
    outputs = (
        Output("Drillholes", POLYDATA),
        Output("True Model", IMAGE),
        Output("Samples", POLYDATA),
        Output("Faults", POLYDATA),
    )

    kind = Choice(
        ("Folded Lens", "Faulted Vein"),
        "A massive sulphide lens in folded beds; or a vein in layers, both thrown 40 m by a fault.",
    )
    seed = Integer(1, "Each seed makes another deposit of the same kind.")
    holes = Integer(48, "The number of holes drilled.", least=1, most=100_000)
    sample_length = Number(4.0, "The length of core in a sample.", above=0, most=100, unit="metres")
    cell_size = Numbers(
        (10.0, 10.0, 5.0), "The size of the true model's cells.", above=0, unit="metres"
    )
    fold_amplitude = Number(
        80.0,
        "Half the height from trough to crest.",
        least=0,
        most=120,
        unit="metres",
        advanced=True,
    )

    def output_grid(self, port: int) -> Grid:
        """Return the grid of the true model."""
        counts = np.maximum(np.round(np.divide(EXTENT, self.cell_size)), 1)
        _CELLS.check(counts.prod())
        return Grid(0.0, self.cell_size, counts)

    def execute(self) -> tuple[Dataset, ...]:
        """Generate the deposit and drill it."""
        deposit: Deposit | FaultedDeposit = Deposit(self.seed, self.fold_amplitude)
        core, grid = drill(EXTENT, self.holes, self.sample_length, self.seed), self.output_grid(1)
        lengths, faults = (
            np.full(len(core.holes), self.sample_length),
            point_cloud(np.empty((0, 3))),
        )
        if self.kind == "Faulted Vein":
            deposit = faulted = FaultedDeposit(self.seed, self.fold_amplitude)
            core = broken_at_contacts(core, lambda points: faulted.at(points).rock.labels)
            lengths = np.linalg.norm(core.ends - core.starts, axis=1).round(6)
            faults = surface(*faulted.fault())
        midpoints = (core.starts + core.ends) / 2
        digits = len(str(self.holes))
        names = tuple(f"DH{number + 1:0{digits}}" for number in range(self.holes))
        logged = {
            **_arrays(deposit.at(midpoints)),
            "hole": Categories.named(core.holes, names),
            "from": core.depths,
            "to": core.depths + lengths,
        }
        feedback.progress(0.2)
        truth = deposit.at(grid.centers())
        results = (
            segments(core.starts, core.ends, logged),
            block_model(grid, {**_arrays(truth, "true_"), "true_height": truth.height}),
            point_cloud(midpoints, {**logged, "length": lengths}),
        )
        units = {prefix + name: unit for prefix in ("", "true_") for name, unit in _UNITS.items()}
        collars = core.starts[core.depths == 0]
        marked = (with_collars(each.with_units(units, "m"), collars) for each in results)
        return (*marked, faults.with_units({}, "m"))


def _arrays(geology: Geology, prefix: str = "") -> dict[str, Column]:
    return {
        f"{prefix}rock": geology.rock,
        f"{prefix}Cu": geology.copper,
        f"{prefix}Zn": geology.zinc,
        f"{prefix}density": geology.density,
    }
