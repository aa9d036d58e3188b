"""Notes that ParaView's own filters drop on the way, recovered from further up the pipeline.

Resampling and the conversions between points and cells pass on no field data, and Append passes on
only its first input's. Without this, a model in feet would arrive as one in metres.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

# VTK binds a class for good to the nearest base that is imported when Python first meets it. The
# walk upstream meets the parallel kinds of classes that filters use later, such as the sphere.
import vtkmodules.vtkFiltersGeometry
import vtkmodules.vtkFiltersSources
import vtkmodules.vtkFiltersVerdict  # noqa: F401
from vtkmodules.vtkCommonDataModel import vtkDataSet
from vtkmodules.vtkFiltersGeneral import vtkTransformFilter

from gossan.algorithms import feedback
from gossan.algorithms.units import MASS_FRACTION_IN
from gossan.filters.core.attachments.note_names import COVERAGE_NOTE, GROUND_NOTE, UNITS_NOTE
from gossan.filters.core.attachments.scaling import after_scaling, refuse_lost_rotation
from gossan.filters.core.attachments.variograms import warn_of_models_left_behind
from gossan.filters.core.datasets.dataset import MASK, Dataset


def with_upstream_notes(data: Dataset, connection: Any) -> Dataset:
    """Return an input with the units and the coverage of the datasets that it was made from."""
    if _is_origin(connection.GetProducer()):
        return after_scaling(data)
    origins = [Dataset.of(each, data.label) for each in dict(_origins(connection)).values()]
    own = data
    for origin in origins[::-1]:
        data = data.with_notes_of(origin, COVERAGE_NOTE, GROUND_NOTE)
    data = data.with_notes_of(own, COVERAGE_NOTE, GROUND_NOTE)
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
    _warn_of_lost_mask(data, origins)
    steps = _steps(connection)
    transforms = [each.GetTransform() for each in steps if isinstance(each, vtkTransformFilter)]
    if not transforms and any("Clip" in each.GetClassName() for each in steps):
        refuse_lost_rotation(data, origins[0] if origins else data)
    linear = (each.GetMatrix() for each in transforms if each and each.IsA("vtkLinearTransform"))
    matrices = [
        np.array([[each.GetElement(i, j) for j in range(3)] for i in range(3)]) for each in linear
    ]
    if not all(np.allclose(each, np.eye(3)) for each in matrices):
        warn_of_models_left_behind(data, "Transform has not turned or scaled them")
    if any(each.IsA("vtkArrayCalculator") and each.GetCoordinateResults() for each in steps):
        warn_of_models_left_behind(data, "Calculator has changed those")
    scale = math.prod(abs(np.linalg.det(each)) for each in matrices)
    return after_scaling(data.with_units({}, next(iter(lengths), "")), scale)


def _warn_of_lost_mask(data: Dataset, origins: list[Dataset]) -> None:
    """Warn if all the cells of a masked model have arrived, and its mask has not."""
    if MASK in data.names + data.other_side.names:
        return
    masked = (each.holding(MASK) for each in origins if MASK in each.names + each.other_side.names)
    is_whole = data.vtk.GetNumberOfCells() == sum(each.vtk.GetNumberOfCells() for each in origins)
    if is_whole and any(not (each.numbers(MASK) > 0).all() for each in masked):
        feedback.warn(
            f"{data.label} has lost its '{MASK}' on the way here, so what that left out counts "
            "again. Keep the array, or apply Threshold to it first."
        )


def _steps(connection: Any) -> list[Any]:
    """Return ParaView's filters since the nearest origin, along their first inputs."""
    algorithm = connection.GetProducer()
    return [] if _is_origin(algorithm) else [algorithm, *_steps(_connections(algorithm)[0])]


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
