"""The part of a filter that answers VTK's pipeline about types, extents and time steps."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, ClassVar

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataObjectTypes, vtkImageData
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Keys

from gossan.algorithms import feedback
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.filters.core.attachments.note_names import ERROR_NOTE
from gossan.filters.core.attachments.upgrade import upgraded
from gossan.filters.core.attachments.upstream_notes import with_upstream_notes
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.foreign import as_plain, plain_class
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.datasets.vtk_arrays import read_note
from gossan.filters.core.datasets.vtk_images import image_of
from gossan.filters.core.declarations.ports import IMAGE, TABLE_VIEWS, Output, Port, Tables
from gossan.filters.core.execution import pieces, ranks
from gossan.filters.core.execution.interruptions import interruptible, relayed


class UpstreamError(InputError):
    """A Gossan filter upstream failed, and has said why."""


class PipelineNode(VTKPythonAlgorithmBase):  # type: ignore[misc]
    """Declared ports in VTK's pipeline. Filters derive from `Filter`, not from this."""

    inputs: ClassVar[dict[str, Port[Any]]] = {}
    outputs: ClassVar[tuple[Output, ...]] = ()

    def __init__(self) -> None:
        super().__init__(nInputPorts=len(self.inputs), nOutputPorts=len(self.outputs))
        self.input_data: dict[str, Any] = {}
        self.step = 0
        self._time = 0.0
        self._joined: dict[str, tuple[int | None, Dataset | None]] = {}

    @property
    def attempt(self) -> tuple[int, float]:
        """What is being asked for: this changes with the time, and with anything upstream."""
        timed = self.step_count() is None and any(map(self.input_times, self.inputs))
        changed = max(self.GetExecutive().GetPipelineMTime(), self.GetMTime())
        return changed, self._time if timed else self.step

    def output_grid(self, port: int) -> Grid:
        """Return the grid of an `IMAGE` output. The pipeline asks before the filter executes."""
        raise NotImplementedError

    def check_parameters(self) -> None:
        """Raise `InputError` if the settings cannot be used."""
        raise NotImplementedError

    def step_count(self) -> int | None:
        """Return how many realizations the filter outputs: 0 for no time, None for its input's."""
        raise NotImplementedError

    def input_step(self, attribute: str) -> int:
        """Return the realization of an input that is needed, if `step_count` is not None."""
        raise NotImplementedError

    def input_times(self, attribute: str) -> Sequence[float]:
        """Return the time steps that an input offers."""
        information = self._input_information(attribute)
        return (information and information.Get(Keys.TIME_STEPS())) or ()

    def output_times(self) -> Sequence[float]:
        """Return the time steps that the filter offered when it last ran."""
        return self.GetOutputInformation(0).Get(Keys.TIME_STEPS()) or ()

    def pull(self, attribute: str, step: int | None = None) -> Dataset | None:
        """Run the pipeline above an input, for one realization if asked, and return its data."""
        if not (information := self._input_information(attribute)):
            return None
        ranks.gather(None)  # a rank that has failed must be heard before others go upstream
        self._request(attribute, step)
        information.Set(Keys.UPDATE_PIECE_NUMBER(), ranks.rank())
        information.Set(Keys.UPDATE_NUMBER_OF_PIECES(), ranks.count())
        connection = self.GetInputConnection(list(self.inputs).index(attribute), 0)
        with relayed():
            connection.GetProducer().Update(connection.GetIndex())
        data: Dataset = self._receive(attribute)
        return data

    def Update(self, *arguments: Any) -> Any:
        """Update as VTK does, but let Ctrl-C through."""
        with relayed():
            return super().Update(*arguments)

    def FillInputPortInformation(self, port: int, information: Any) -> int:
        """Accept anything, so that a wrong input gets Gossan's message and not VTK's."""
        information.Set(vtkAlgorithm.INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject")
        information.Set(vtkAlgorithm.INPUT_IS_OPTIONAL(), 1)
        if isinstance(list(self.inputs.values())[port], Tables):
            information.Set(vtkAlgorithm.INPUT_IS_REPEATABLE(), 1)
        return 1

    def FillOutputPortInformation(self, port: int, information: Any) -> int:
        """Leave the type to `RequestDataObject`."""
        information.Set(vtkDataObject.DATA_TYPE_NAME(), "vtkDataObject")
        return 1

    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        """Give each output its declared type."""
        for port, output in enumerate(self.outputs):
            wanted = "vtkTable" if output.kind in TABLE_VIEWS else output.kind
            if output.kind in self.inputs:
                source = self._input_information(output.kind)
                data = source and source.Get(vtkDataObject.DATA_OBJECT())
                wanted = plain_class(data) if data else "vtkPolyData"
            present = vtkDataObject.GetData(outputs, port)
            if not present or present.GetClassName() != wanted:
                made = vtkDataObjectTypes.NewDataObject(wanted)
                outputs.GetInformationObject(port).Set(vtkDataObject.DATA_OBJECT(), made)
        return 1

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        """Announce each output's extent and time steps."""
        steps = self.step_count()
        if steps is None:
            times = max(map(self.input_times, self.inputs), key=len, default=())
        else:
            times = [float(step) for step in range(steps)]
        for port, output in enumerate(self.outputs):
            information = outputs.GetInformationObject(port)
            information.Set(vtkAlgorithm.CAN_HANDLE_PIECE_REQUEST(), 1)
            self._announce_extent(port, output, information)
            information.Remove(Keys.TIME_STEPS())
            information.Remove(Keys.TIME_RANGE())
            if times:
                information.Set(Keys.TIME_STEPS(), times, len(times))
                information.Set(Keys.TIME_RANGE(), (times[0], times[-1]), 2)
        return 1

    def RequestUpdateExtent(self, request: Any, inputs: Any, outputs: Any) -> int:
        """Work out which realization is wanted, and ask the inputs for theirs."""
        steps = self.step_count()
        asking = outputs.GetInformationObject(max(request.Get(Keys.FROM_OUTPUT_PORT()), 0))
        timed = asking and asking.Has(Keys.UPDATE_TIME_STEP())
        self._time = asking.Get(Keys.UPDATE_TIME_STEP()) if timed else 0.0
        self.step = max(0, min(int(self._time + 1e-6), (steps or 1) - 1))
        for attribute in self.inputs:
            if self._input_information(attribute):
                self._request(attribute, None if steps is None else self.input_step(attribute))
        return 1

    def _input_information(self, attribute: str) -> Any:
        port = list(self.inputs).index(attribute)
        return self.GetInputInformation(port, 0) if self.GetNumberOfInputConnections(port) else None

    def _request(self, attribute: str, step: int | None) -> None:
        information, times = self._input_information(attribute), self.input_times(attribute)
        information.Set(Keys.UPDATE_NUMBER_OF_GHOST_LEVELS(), 0)
        if information.Has(Keys.WHOLE_EXTENT()):
            information.Set(Keys.UPDATE_EXTENT(), information.Get(Keys.WHOLE_EXTENT()), 6)
        else:
            information.Remove(Keys.UPDATE_EXTENT())
        if step is not None and times:
            information.Set(Keys.UPDATE_TIME_STEP(), times[min(step, len(times) - 1)])

    def _receive(self, attribute: str) -> Any:
        port, information = self.inputs[attribute], self._input_information(attribute)
        if not information:
            if port.optional:
                return None
            raise InputError(f"Connect the {port.label} input.")
        index = list(self.inputs).index(attribute)
        connections = range(self.GetNumberOfInputConnections(index))
        received = [self.GetInputDataObject(index, connection) for connection in connections]
        for data in received:
            if failure := read_note(data.GetFieldData(), ERROR_NOTE):
                raise UpstreamError(failure)
        if isinstance(port, Tables):  # only the first rank holds a table's rows
            return [ranks.gather(Table.of(data))[0] for data in received]
        given = Dataset.of(as_plain(received[0], port.label), port.label)
        plain = upgraded(with_upstream_notes(given, self.GetInputConnection(index, 0))).vtk
        if not ranks.total(plain.GetNumberOfPoints()):
            raise InputError(f"{port.label} is empty.")
        extent = information.Get(Keys.WHOLE_EXTENT()) if isinstance(plain, vtkImageData) else None
        if port.is_split(self):
            piece = replace(Dataset.of(plain, port.label), whole_extent=extent)
            votes = ranks.gather(_is_block_model(piece) if plain.GetNumberOfCells() else None)
            return replace(piece, on_cells=piece.on_cells or (any(votes) and False not in votes))
        if ranks.count() == 1:
            return _on_its_blocks(Dataset.of(plain, port.label))
        # Samples stay the same from one realization to the next, and need not be sent again.
        stamp, whole = self._joined.pop(attribute, (None, None))
        if any(ranks.gather(stamp != received[0].GetMTime())):
            whole = None  # freed before the next is built
            whole = _on_its_blocks(Dataset.of(pieces.joined(plain, extent), port.label))
        self._joined[attribute] = received[0].GetMTime(), whole
        return whole

    def _announce_extent(self, port: int, output: Output, information: Any) -> None:
        keys = (
            Keys.WHOLE_EXTENT(),
            vtkDataObject.ORIGIN(),
            vtkDataObject.SPACING(),
            vtkDataObject.DIRECTION(),
        )
        source = self._input_information(output.kind) if output.kind in self.inputs else None
        for key in keys:
            information.Remove(key)
            if source and source.Has(key):
                information.CopyEntry(source, key)
        if output.kind == IMAGE:
            image = self._planned_image(port)
            direction = [image.GetDirectionMatrix().GetElement(*divmod(k, 3)) for k in range(9)]
            values = (image.GetExtent(), image.GetOrigin(), image.GetSpacing(), direction)
            for key, value in zip(keys, values):
                information.Set(key, value, len(value))

    def _planned_image(self, port: int) -> vtkImageData:
        # Whatever goes wrong here goes wrong again at execution, which reports it.
        with (
            suppress(Exception),
            interruptible(self.Modified),
            ranks.together(),
            feedback.silenced(),
        ):
            self.input_data = {attribute: self.pull(attribute) for attribute in self.inputs}
            self.check_parameters()
            return image_of(self.output_grid(port))
        return vtkImageData()


def _is_block_model(data: Dataset) -> bool:
    """Whether values belong on the cells: these are solids, and not only the points have arrays."""
    cells, points = replace(data, on_cells=True), replace(data, on_cells=False)
    return data.is_blocks and bool(cells.names or not points.names)


def _on_its_blocks(data: Dataset) -> Dataset:
    return replace(data, on_cells=data.on_cells or _is_block_model(data))
