"""The Geological Model filter."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.frames import frames_from_normals
from gossan.algorithms.categories import Column
from gossan.algorithms.domains.common.lattice import Region
from gossan.algorithms.domains.common.solids import Envelope, GroundSurface
from gossan.algorithms.domains.geology.blocks import Realization
from gossan.algorithms.domains.geology.collars import CollarGround
from gossan.algorithms.domains.geology.fault_blocks import FaultBlocks
from gossan.algorithms.domains.geology.model import Geology, RockModel, Solids
from gossan.algorithms.envelopes.flagging import Terrain
from gossan.algorithms.errors import InputError
from gossan.algorithms.extent.coverage import suggested_cell_size
from gossan.algorithms.extent.topography import Topography
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.memory import Footprint
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.attachments.coordinates import Restoration
from gossan.filters.core.attachments.coverage import cut_below
from gossan.filters.core.attachments.note_names import EVENTS_NOTE
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.bases.samples import WHOLE_TARGET, FromSamples
from gossan.filters.core.datasets.dataset import MASK, Dataset
from gossan.filters.core.datasets.geometry import point_cloud
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.declarations.parameters import ROCKS, Choice, Flag, Integer
from gossan.filters.core.declarations.ports import POLYDATA, TABLE, OptionalInput, Output
from gossan.filters.core.options.ellipsoids import RatioOptions
from gossan.filters.core.options.geology import CONTACTS, DIPS, FAULTS, GeologyOptions
from gossan.filters.core.options.realizations import RealizationOptions
from gossan.filters.core.options.solids import (
    GROUND,
    below,
    cutting,
    surfaces_dataset,
    terrain_of,
    warn_of_other_ground,
)
from gossan.filters.domains.sequence_table import sequence_table

_OF_SOLIDS, _OF_FIELD = ("solids", "solid_cells"), ("output_anisotropy", "ratios")
_FAULT_BLOCK = "fault_block"
_FINEST = 8  # cells of the solids' lattice, for each cell of the target


class GeologicalModel(FromSamples):
    """Model covers, layers, veins, intrusions and faults as a sequence, with its uncertainty.

    Adds realizations of `<Array>` to the target, and the best model as `<Array>_best`. With faults,
    the model and the samples get `fault_block`, and `<Array>_by_block` for use as domains. The
    sequence lists the events; Change Input connects mapped contacts, dips, faults and the ground.
    """

    title = "Geological Model"
    array = FromSamples.array.listing(ROCKS)
    samples = OptionalInput("Drillholes, or samples along them. Mapped Contacts may stand alone.")  # type: ignore[assignment]
    target = WHOLE_TARGET  # so that solids have no seams
    contacts, dips, faults, ground = CONTACTS, DIPS, FAULTS, GROUND
    outputs = (
        Output("Model", "target"),
        Output("Solids", POLYDATA),
        Output("Sequence", TABLE),
        Output("Samples", POLYDATA),
    )
    are_rocks = True
    footprint = Footprint(12)

    geology = GeologyOptions()
    draws = RealizationOptions()
    solids = Choice(
        ("Best Model", "Each Realization", "None"),
        "What the second output holds: a closed solid for each rock.",
    )
    solid_cells = Integer(
        400_000,
        "The most cells of the lattice on which solids are built. A thin vein needs no more.",
        least=1,
        most=20_000_000,
        advanced=True,
    )
    output_anisotropy = Flag(
        False, "Add an anisotropy field that follows the layers and veins, for Kriging to use."
    )
    stated = RatioOptions(when=("output_anisotropy", True))

    @property
    def _name(self) -> str:
        return self.array if self.samples else self.geology.contact_array

    def execute(self) -> tuple[Dataset, Dataset, Table, Dataset]:
        """Draw one realization."""
        unused = () if self.target.names else ("target",)  # whose mask or field would count
        with feedback.stage(0.0, 0.4):
            geology = self.draws.shared("geology", self._geology, *unused, *_OF_SOLIDS, *_OF_FIELD)
        with feedback.stage(0.4, 0.8):
            model, result, samples, blocks = self.draws.shared(
                "model", lambda: self._placed(geology), *_OF_SOLIDS
            )
        wanted = Realization(self.draws.seed_for(self._name), self.step)
        with feedback.stage(0.8, 0.85):
            arrays: dict[str, Column] = {self._name: (rocks := model.rocks(wanted))}
        if blocks:
            own = result.categories(_FAULT_BLOCK).labels
            arrays[f"{self._name}_by_block"] = blocks.domains(rocks.labels, own)
        with feedback.stage(0.85, 1.0):
            solids = self._solids(geology, wanted)
        table = self.draws.shared("table", lambda: sequence_table(geology, self.coordinate_unit))
        return Simulated().added(result, arrays), solids, table, samples

    @property
    def _topography(self) -> Topography | None:
        return self.drilling().topography if self.samples else None

    def _known_ground(self) -> GroundSurface | None:
        """Return the ground that is connected, or that the target was cut at."""
        return terrain_of(self.ground) or cutting(self.locations(), self._topography)

    def _geology(self) -> Geology:
        data, ground = self.geology.data(), self._known_ground()
        if isinstance(ground, Terrain) and len(data.logs):
            warn_of_other_ground(ground, data.logs.points)
        if not ground and (collars := self._topography) and len(collars.nodes) > 2:
            ground = CollarGround(collars.nodes)
        data = replace(data, ground=ground)
        geology = Geology.of(data, self.geology.sequence(data.rocks))
        self.chose(events=[list(each.row(data.rocks)) for each in geology.events])
        if geology.faults:
            self.chose(throws={each.name: each.throw for each in geology.faults})
        return geology

    def _placed(self, geology: Geology) -> tuple[RockModel, Dataset, Dataset, FaultBlocks | None]:
        """Return the model, the target and the samples with what never changes, and any blocks."""
        target = below(terrain_of(self.ground), self.locations())
        if not target.active_count:
            raise InputError("Nothing of the Target is both inside its mask and below the Ground.")
        with feedback.stage(0.0, 0.1):
            model = geology.on(Region(target, target.grid))
        with feedback.stage(0.1, 0.9):
            best = model.rocks()
        result = self.target.with_arrays({f"{self._name}_best": best})
        if self.ground and target.mask is not None:
            result = cut_below(result.with_arrays({MASK: target.mask}))
        if self.output_anisotropy:
            poles = model.poles(best, max(target.grid.cell_size) if target.grid else 0.0)
            if np.isnan(poles).all():
                raise InputError("The sequence has no layers or veins. Untick Output Anisotropy.")
            result = with_field(
                result, frames_from_normals(poles), self.stated.repeated(len(poles))
            )
        result = result.attach(EVENTS_NOTE, [each.row(geology.rocks) for each in geology.events])
        samples = self._as_polydata(self.given) if self.samples else point_cloud(np.empty((0, 3)))
        if not geology.faults:
            return model, result, samples, None
        logged = [geology.on(samples.points)] if self.samples else []
        blocks = FaultBlocks(geology, [model, *logged])
        restoration = Restoration(f"{self._name}_by_block", blocks.shifts)
        for each in logged:
            own, rocks = blocks.of(each), samples.categories(self.array)
            arrays = {
                restoration.array: blocks.domains(rocks.labels, own.labels),
                _FAULT_BLOCK: own,
            }
            samples = restoration.attached_to(samples.with_arrays(arrays))
        result = restoration.attached_to(result.with_arrays({_FAULT_BLOCK: blocks.of(model)}))
        return model, result, samples, blocks

    @staticmethod
    def _as_polydata(samples: Dataset) -> Dataset:
        if samples.vtk.IsA("vtkPolyData"):
            return samples
        cloud = point_cloud(samples.points, {name: samples.column(name) for name in samples.names})
        return cloud.with_notes_of(samples, "")

    def _solids(self, geology: Geology, wanted: Realization) -> Dataset:
        if self.solids == "None":
            return point_cloud(np.empty((0, 3)))

        def prepared() -> Solids:
            target = self.locations()
            if not (grid := target.grid):
                points = np.vstack([target.points(), *([self.data.points] if self.samples else [])])
                grid = Grid.around(points, 8 * suggested_cell_size(points))
            envelope = Envelope(grid, target.mask if target.grid else None, self._known_ground())
            return Solids(geology, envelope, min(self.solid_cells, _FINEST * grid.size))

        if self.solids == "Each Realization":
            return surfaces_dataset(
                self.draws.shared("solids", prepared, *_OF_FIELD).of(wanted), self._name
            )
        return self.draws.shared(
            "solids", lambda: surfaces_dataset(prepared().of(), self._name), *_OF_FIELD
        )
