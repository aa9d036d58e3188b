"""Notes that ParaView's own filters drop on the way, recovered from further up the pipeline.

Resampling and the conversions between points and cells pass on no field data, and Append passes on
only its first input's. Without this, a model in feet would arrive as one in metres.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

# VTK binds a class for good to the nearest base that is imported when Python first meets it. The
# walk upstream meets the parallel kinds of classes that filters use later, such as the sphere.
import vtkmodules.vtkFiltersGeometry
import vtkmodules.vtkFiltersSources
import vtkmodules.vtkFiltersVerdict  # noqa: F401
from vtkmodules.vtkCommonDataModel import vtkDataSet
from vtkmodules.vtkFiltersGeneral import vtkTransformFilter

from gossan.algorithms import feedback
from gossan.algorithms.units import MASS_FRACTION_IN, METRES_IN
from gossan.filters.core.attachments.note_names import COVERAGE_NOTE, GROUND_NOTE, UNITS_NOTE
from gossan.filters.core.datasets.dataset import MASK, Dataset

_ROUNDING = 2e-3  # of a volume, when 3.28 is typed for the feet in a metre


def with_upstream_notes(data: Dataset, connection: Any) -> Dataset:
    """Return an input with the units and the coverage of the datasets that it was made from."""
    if _is_origin(connection.GetProducer()):
        return data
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
    if not lengths:
        return data
    return data.with_units({}, _after_scaling(lengths[0], _volume_scale(connection), data.label))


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


def _after_scaling(unit: str, volume_scale: float, label: str) -> str:
    """Return the unit of coordinates that Transform has scaled, which may be a conversion."""
    if math.isclose(volume_scale, 1, rel_tol=_ROUNDING) or not volume_scale:
        return unit
    for old, new in (("ft", "m"), ("m", "ft")):
        scale = (METRES_IN[old] / METRES_IN[new]) ** 3
        if unit == old and math.isclose(volume_scale, scale, rel_tol=_ROUNDING):
            feedback.note(f"Transform has converted {label} from {old} to {new}.")
            return new
    feedback.warn(
        f"Transform has multiplied the volumes of {label} by {volume_scale:.3g}. Its coordinates "
        f"are still taken to be in {unit}."
    )
    return unit


def _volume_scale(connection: Any) -> float:
    """Return what Transform filters since the nearest origin have multiplied volumes by."""
    algorithm = connection.GetProducer()
    if _is_origin(algorithm):
        return 1.0
    scale = _volume_scale(_connections(algorithm)[0])
    transform = algorithm.GetTransform() if isinstance(algorithm, vtkTransformFilter) else None
    if transform and transform.IsA("vtkLinearTransform"):
        scale *= abs(transform.GetMatrix().Determinant())
    return scale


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
