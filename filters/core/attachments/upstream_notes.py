"""Notes that ParaView's own filters drop on the way, recovered from further up the pipeline.

Resampling and the conversions between points and cells pass on no field data, and Append passes on
only its first input's. Without this, a model in feet would arrive as one in metres.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataSet

from gossan.algorithms import feedback
from gossan.algorithms.units import MASS_FRACTION_IN
from gossan.filters.core.attachments.note_names import COVERAGE_NOTE, GROUND_NOTE, UNITS_NOTE
from gossan.filters.core.datasets.dataset import Dataset


def with_upstream_notes(data: Dataset, connection: Any) -> Dataset:
    """Return an input with the units and the coverage of the datasets that it was made from."""
    if _is_origin(connection.GetProducer()):
        return data
    origins = [Dataset.of(each, data.label) for each in dict(_origins(connection)).values()]
    own = data
    for origin in origins[::-1]:
        data = data.with_notes_of(origin, COVERAGE_NOTE, GROUND_NOTE)
    data = data.with_notes_of(own, COVERAGE_NOTE)
    units = dict(data.attached(UNITS_NOTE) or {})
    for name in data.names + data.other_side.names:
        holders = [each for each in origins if name in each.names + each.other_side.names]
        stated = list(dict.fromkeys(filter(None, (each.unit(name) for each in holders))))
        if len({MASS_FRACTION_IN.get(unit, unit) for unit in stated}) > 1:
            _warn_of_mixture(data, name, f"in {' and '.join(stated)}")
        units.update({name: units.get(name, stated[0])} if stated else {})
        named = {pair for each in holders for pair in each.legend(name).items()}
        if len(dict(named)) < len(named):
            _warn_of_mixture(data, name, "with different codes for its categories")
    data = data.attach(UNITS_NOTE, units) if units else data
    lengths = list(dict.fromkeys(filter(None, (each.length_unit for each in (data, *origins)))))
    if len(lengths) > 1:
        _warn_of_mixture(data, "coordinates", f"in {' and '.join(lengths)}")
    return data.with_units({}, lengths[0]) if lengths else data


def _warn_of_mixture(data: Dataset, name: str, how: str) -> None:
    feedback.warn(
        f"{data.label} was made from datasets that have '{name}' {how}. If they were joined, its "
        "values are wrong. Make them alike first, or read them from one table."
    )


def _is_origin(algorithm: Any) -> bool:
    return bool(algorithm.IsA("vtkPythonAlgorithm")) or not _connections(algorithm)


def _connections(algorithm: Any) -> list[Any]:
    return [
        algorithm.GetInputConnection(port, number)
        for port in range(algorithm.GetNumberOfInputPorts())
        for number in range(algorithm.GetNumberOfInputConnections(port))
    ]


def _origins(connection: Any) -> Iterator[tuple[str, vtkDataSet]]:
    """Yield, by their addresses, the outputs of the nearest Gossan filters and of the readers."""
    algorithm = connection.GetProducer()
    if not _is_origin(algorithm):
        for each in _connections(algorithm):
            yield from _origins(each)
    elif isinstance(data := algorithm.GetOutputDataObject(connection.GetIndex()), vtkDataSet):
        yield data.GetAddressAsString(""), data
