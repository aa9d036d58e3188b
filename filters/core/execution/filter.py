"""The base of every Gossan filter."""

from __future__ import annotations

import inspect
import math
import traceback
from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, Callable, ClassVar, TypeVar, Union
from xml.etree.ElementTree import Element

from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from gossan.algorithms import feedback
from gossan.algorithms.errors import AbortedError, InputError
from gossan.algorithms.memory import Footprint
from gossan.algorithms.threads import local_ranks
from gossan.algorithms.version import VERSION
from gossan.filters.core.attachments.coordinates import Flattening
from gossan.filters.core.attachments.note_names import ERROR_NOTE, HISTORY_NOTE, LEGENDS_NOTE
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.attachments.units import carry_units, common_length_unit, mark_quantities
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.datasets.vtk_arrays import write_note
from gossan.filters.core.declarations.groups import declared_in, groups_of
from gossan.filters.core.declarations.parameters import ArrayName, Declared, Parameter, is_frame
from gossan.filters.core.declarations.ports import BAR_CHART, Port, Tables
from gossan.filters.core.declarations.property_xml import setters
from gossan.filters.core.execution import pieces, ranks
from gossan.filters.core.execution.interruptions import (
    InterruptedWorkError,
    interruptible,
    interruption_test,
    relayed,
)
from gossan.filters.core.execution.messages import show_error, show_warning
from gossan.filters.core.execution.pipeline import PipelineNode, UpstreamError
from gossan.filters.core.execution.record import Record, Reporter
from gossan.filters.core.execution.swapped import warn_if_swapped
from gossan.filters.python import frames
from gossan.filters.python.descriptions import call_of, docstring_of, signature_of
from gossan.formats.headings import words_of

Value = TypeVar("Value")
Result = Union[Dataset, Table]
MOST_REALIZATIONS = 100_000
_SURELY_FITS = 1_000_000  # cells


class Filter(PipelineNode):
    """Declare inputs, parameters, option groups and `outputs`, give a `title`, and write `execute`.

    The docstring is the filter's help. Raise `InputError` for whatever the user must fix: it
    becomes one message and empty outputs. Without ParaView, pass inputs and parameters to the
    constructor by their attribute names, and call `output`, `to_pandas` or `plot`.
    """

    title: ClassVar[str] = ""
    description: ClassVar[str] = ""  # the docstring as it was written, without the settings
    footprint = Footprint(8)  # of a block model that is the Target, or else any input
    parameters: ClassVar[dict[str, Parameter[Any]]] = {}

    def __init_subclass__(cls) -> None:
        declared = declared_in(cls)
        cls.inputs = {name: each for name, each in declared.items() if isinstance(each, Port)}
        cls.parameters = {
            name: each for name, each in declared.items() if isinstance(each, Parameter)
        }
        for attribute, parameter in cls.parameters.items():
            for name, member in {attribute: parameter, **setters(parameter)}.items():
                setattr(cls, name, member)
        cls.description = inspect.cleandoc(cls.__doc__) if cls.__doc__ else cls.description
        cls.__doc__ = docstring_of(cls.description, cls.inputs, cls.parameters, cls.outputs)
        cls.__signature__ = signature_of(cls.inputs, cls.parameters)

    @classmethod
    def proxy_group(cls) -> str:
        """Return the group under which ParaView lists the filter."""
        return "filters" if cls.inputs else "sources"

    @classmethod
    def extend_proxy(cls, proxy: Element) -> None:
        """Add to the generated XML whatever a declaration cannot say."""

    def __init__(self, **settings: Any) -> None:
        self.settings: dict[str, Any] = {}
        self.error: Exception | None = None
        self.offered: dict[str, Sequence[str]] = {}  # the choices for each `Offered` parameter
        self._cache: dict[str, tuple[Any, Any, Record]] = {}
        self._sources: dict[str, Any] = {}
        self._attempt: Any = None
        self._raises = False
        super().__init__()
        self._reporter = self._new_reporter()
        for attribute, value in settings.items():
            if attribute in self.inputs or attribute in self.parameters:
                setattr(self, attribute, value)
            else:
                known = ", ".join([*self.inputs, *self.parameters])
                raise TypeError(f"{type(self).__name__} has no '{attribute}'. It has: {known}.")

    def __setattr__(self, name: str, value: Any) -> None:
        is_new = hasattr(self, "_reporter") and not (name[0] == "_" or hasattr(self, name))
        known = [*self.inputs, *self.parameters]
        if is_new and (meant := get_close_matches(name.lower(), known, 1, cutoff=0.85)):
            show_warning(self.title, f"'{name}' is no setting. Did you mean '{meant[0]}'?")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        own = self.settings.items()
        changed = {name: value for name, value in own if value != self.parameters[name].default}
        return call_of(type(self).__name__, self._sources, changed)

    __str__ = __repr__

    def execute(self) -> Result | tuple[Result, ...]:
        """Return one dataset or table for each output."""
        raise NotImplementedError

    def annotated(self, result: Dataset) -> Dataset:
        """Return a result with what every output of its kind carries."""
        result = Flattening.carried(result, self._datasets)
        if isinstance(source := self.input_data.get("input"), Dataset):
            result = Simulated.carried(result, [source])
        return carry_units(result, self._datasets)

    def value_of(self, declared: Declared[Any]) -> Any:
        """Return the value of a parameter, or the data of an input."""
        return declared.read(self)

    def step_count(self) -> int | None:
        """Return how many realizations the filter's groups call for, if any."""
        factors = [steps for group in groups_of(self) if (steps := group.steps())]
        return min(math.prod(factors), MOST_REALIZATIONS) if factors else None

    def input_step(self, attribute: str) -> int:
        """Return the realization of an input that is needed."""
        step = self.step
        for group in groups_of(self):
            step = group.input_step(attribute, step)
        return step

    def chose(self, **values: Any) -> None:
        """Put on record what the filter worked out for itself."""
        self._reporter.chose(values)

    def cached(
        self,
        name: str,
        build: Callable[[], Value],
        ignoring: Collection[str] = (),
        also: Any = None,
    ) -> Value:
        """Return `build()`, kept until an input or a parameter changes.

        `ignoring` holds the attributes of those that it does not depend on, and `also` whatever
        else it does, in a form that compares with `==`.
        """
        key = [
            also,
            *(getattr(self, each) for each in self.parameters if each not in ignoring),
            *(self._input_stamp(each) for each in self.inputs if each not in ignoring),
        ]
        if any(ranks.gather(name not in self._cache or self._cache[name][0] != key)):
            self._cache.pop(name, None)
            outer, self._reporter.record = self._reporter.record, Record()
            try:
                self._cache[name] = key, build(), self._reporter.record
            finally:
                self._reporter.record = outer
        value: Value = self._cache[name][1]
        self._reporter.record.add(self._cache[name][2])
        return value

    def connect(self, attribute: str, source: Any, port: int | str = 0) -> None:
        """Feed an input from a DataFrame, a VTK or PyVista dataset, or an output of another filter.

        An input that takes several tables takes a list of these, an output being `(filter, port)`.
        """
        index, declared = list(self.inputs).index(attribute), self.inputs[attribute]
        self.RemoveAllInputConnections(index)
        # VTK alone would not keep a filter's settings alive.
        self._sources[attribute] = (source, port) if port else source
        for each in source if isinstance(source, list) else [(source, port)]:
            producer, output = each if isinstance(each, tuple) else (each, 0)
            if is_frame(producer) and isinstance(declared, Tables):
                producer = frames.table_of(producer)
            elif is_frame(producer):
                producer = frames.points_of(producer, declared.label)
            producer = producer.vtk if isinstance(producer, (Dataset, Table)) else producer
            if isinstance(producer, vtkDataObject):
                self.AddInputDataObject(index, producer)
            elif isinstance(producer, vtkAlgorithm):
                number = producer.port_number(output) if isinstance(producer, Filter) else output
                self.AddInputConnection(index, producer.GetOutputPort(number))
            elif producer is not None:
                raise TypeError(
                    f"'{attribute}' takes a DataFrame, a mesh or a filter, not a "
                    f"{type(producer).__name__}. To read a file, use PointsReader."
                )

    def port_number(self, port: int | str) -> int:
        """Return the number of an output that is given by its number or its name."""
        for number, output in enumerate(self.outputs):
            if port == number or words_of(str(port)) == words_of(output.name):
                return number
        names = ", ".join(repr(each.name) for each in self.outputs)
        raise InputError(f"{self.title} has no output {port!r}. It has: {names}.")

    def output(self, port: int | str = 0, realization: int = 0) -> Any:
        """Run the filter and return an output, as a PyVista mesh if PyVista is installed."""
        data = self._run(self.port_number(port), realization)
        try:
            import pyvista
        except ImportError:
            return data
        return pyvista.wrap(data)

    def result(self, port: int | str = 0, realization: int = 0) -> Result:
        """Run the filter and return an output that knows its categories, units and history."""
        data = self._run(self.port_number(port), realization)
        return Table.of(data) if data.IsA("vtkTable") else Dataset.of(data)

    def to_pandas(self, port: int | str = 0, realization: int = 0) -> Any:
        """Run the filter and return an output as a DataFrame, with rocks and holes by name."""
        return self.result(port, realization).to_pandas()

    def plot(self, port: int | str = 0, realization: int = 0, **options: Any) -> Any:
        """Run the filter and draw an output; see `Table.plot` and `Dataset.plot`."""
        return self.result(port, realization).plot(**options)

    def _run(self, port: int, realization: int) -> vtkDataObject:
        self._raises = True
        try:
            with relayed():
                self.UpdateTimeStep(float(realization))
        finally:
            self._raises = False
        if self.error:
            raise self.error
        if realization >= (count := len(self.output_times())) > 0:
            words = f"There are only {count} realizations, so the last one stands for any later."
            show_warning(self.title, words)
        data = self.GetOutputDataObject(port).NewInstance()
        data.ShallowCopy(self.GetOutputDataObject(port))
        return data

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        """Execute. A failure leaves empty outputs, which filters downstream pass on in silence."""
        targets = [vtkDataObject.GetData(outputs, port) for port in range(len(self.outputs))]
        # VTK asks again at every update for an image that came back empty; once is enough.
        if not self.error or self._attempt != self.attempt:
            self.SetAbortExecute(0)  # VTK leaves an earlier abort standing
            self.error = self._try_executing(targets)
            self._attempt = self.attempt
        if self.error:
            origin = "" if isinstance(self.error, UpstreamError) else f"Gossan {self.title}: "
            for target in targets:
                target.Initialize()
                write_note(target.GetFieldData(), ERROR_NOTE, origin + _explained(self.error))
        return 1

    def _try_executing(self, targets: list[vtkDataObject]) -> Exception | None:
        self._reporter = self._new_reporter()
        try:
            with (
                interruptible(self._start_afresh),
                ranks.together(),
                feedback.listening(self._reporter),
            ):
                self.input_data = {name: self._receive(name) for name in self.inputs}
                common_length_unit(self._datasets)
                self.check_parameters()
                self._check_size()
                results = self.execute()
                self._reporter.hear_other_ranks()
                self._deliver(results, targets)
        except Exception as error:
            if not (self._raises or isinstance(error, (UpstreamError, InterruptedWorkError))):
                show_error(f"Gossan {self.title}", _explained(error))
            traceback.clear_frames(error.__traceback__)  # they may hold large arrays
            return error
        finally:
            self.input_data = {}
        return None

    def _start_afresh(self) -> None:
        self._cache.clear()
        self.Modified()

    def _new_reporter(self) -> Reporter:
        label = f"Gossan {self.title}"
        self.SetProgressText(label)
        interrupted = interruption_test()
        return Reporter(label, self.UpdateProgress, lambda: self.GetAbortExecute() or interrupted())

    def check_parameters(self) -> None:
        """Raise `InputError` for a value out of range, or an array that an input lacks."""
        warn_if_swapped(self.input_data)
        for attribute, parameter in self.parameters.items():
            if not parameter.applies(self):
                continue
            value = getattr(self, attribute)
            parameter.check(value)
            if isinstance(parameter, ArrayName):
                source = self.input_data[parameter.of]
                if source and (value or not parameter.optional):
                    source.holding(value)
        for group in groups_of(self):
            group.check()

    def footprint_now(self) -> Footprint:
        """Return the footprint with today's settings and inputs, where it depends on them."""
        footprint = self.footprint
        for group in groups_of(self):
            footprint = group.footprint(footprint)
        return footprint

    def _check_size(self) -> None:
        """Refuse a block model that is too large, before anything is computed or allocated."""
        target = self.input_data.get("target")
        models = [each for each in ([target] if target else self._datasets) if each.grid]
        model = max(models, key=lambda each: each.size, default=None)
        if not model or model.size < _SURELY_FITS:
            return
        footprint, processes = self.footprint_now(), min(local_ranks(), ranks.count())
        held = sum(1024 * each.vtk.GetActualMemorySize() for each in self._datasets)
        with feedback.silenced():  # even the mask takes memory to read
            footprint.check(model.size, 0, held, processes)
        masked = footprint.per_active or footprint.active
        active = model.target(getattr(self, "mask", "")).active_count if masked else 0
        footprint.check(model.size, active, held, processes)

    @property
    def coordinate_unit(self) -> str:
        """The unit of the inputs' coordinates, or "" if none states it."""
        return common_length_unit(self._datasets)

    @property
    def _datasets(self) -> list[Dataset]:
        return [each for each in self.input_data.values() if isinstance(each, Dataset)]

    def _input_stamp(self, attribute: str) -> int | None:
        information = self._input_information(attribute)
        return information.Get(vtkDataObject.DATA_OBJECT()).GetMTime() if information else None

    def _deliver(self, results: Result | tuple[Result, ...], targets: list[vtkDataObject]) -> None:
        results = results if isinstance(results, tuple) else (results,)
        if len(results) != len(targets):
            raise ValueError(f"There are {len(results)} results for {len(targets)} outputs.")
        results = tuple(self.annotated(r) if isinstance(r, Dataset) else r for r in results)
        history = self._history()
        for result, output, target in zip(results, self.outputs, targets):
            if isinstance(result, Table) and result.chart:
                chart = replace(result.chart, bars=output.kind == BAR_CHART)
                result = replace(result, chart=chart.with_rocks(self._chosen_legends()))
            elif isinstance(result, Dataset):
                mark_quantities(result)
            in_pieces = output.kind in self.inputs and self.inputs[output.kind].is_split(self)
            target.ShallowCopy(result.vtk if in_pieces else pieces.own_piece(result.vtk))
            write_note(target.GetFieldData(), HISTORY_NOTE, history)
            if isinstance(result, Dataset):  # a ParaView client sees only the text in field data
                write_note(target.GetFieldData(), LEGENDS_NOTE, result.legends)

    def _chosen_legends(self) -> list[dict[int, str]]:
        pickers = (each for each in self.parameters.values() if isinstance(each, ArrayName))
        chosen = ((self.input_data[each.of], each.read(self)) for each in pickers)
        return [data.legend(name) for data, name in chosen if data and name]

    def _history(self) -> list[dict[str, Any]]:
        """Return the records of the Gossan filters upstream, and then this one's."""
        history: list[dict[str, Any]] = []
        for data in filter(None, self.input_data.values()):
            for source in data if isinstance(data, list) else [data]:
                history += [step for step in source.history if step not in history]
        used = (each for each in self.parameters.values() if each.applies(self))
        settings = {each.name: each.read(self) for each in used}
        own = {"filter": f"Gossan {self.title}", "version": VERSION, "parameters": settings}
        return [*history, {**own, **vars(self._reporter.record)}]


def _explained(error: Exception) -> str:
    if isinstance(error, (InputError, AbortedError, OSError)):
        return str(error)
    if isinstance(error, ImportError):
        return f"A package that it needs does not load: {error}. Install Gossan again."
    if isinstance(error, MemoryError):
        return f"There is not enough memory. {error} Use fewer cells, or more MPI ranks."
    details = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    return f"This is a fault in Gossan; please report it.\n{details}"
