"""Values that a panel starts from, for the user to apply or to change. Scripts never get them."""

from __future__ import annotations

from typing import Any, Callable

from paraview.modules.vtkRemotingServerManager import vtkSMPropertyIterator, vtkSMProxyManager
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.filters.core.attachments.note_names import EVENTS_NOTE, MODEL_NOTE
from gossan.filters.presentation.proxies import elements, note_of, pending, propose
from gossan.formats.headings import is_density, is_grade

_CHECKS_OF_KRIGING = ("GossanSearchEllipsoid", "GossanNeighborhoodAnalysis")
_MOSTLY_OF_GRADES = ("GossanVariogramModel", "GossanExperimentalVariogram", "GossanVariogramMap")
_PREFIX = ["0"] * 3  # of a picker's five elements; then come its association and its name


def suggest_settings(source: Any) -> None:
    """Fill in a new filter's panel from its inputs."""
    _suggest_array(source, "DensityArray", is_density)
    if source.GetXMLName() in _MOSTLY_OF_GRADES:
        _suggest_array(source, "Array", is_grade)
    if source.GetXMLName() in _CHECKS_OF_KRIGING:
        _copy_kriging(source)


def suggest_tables(source: Any) -> None:
    """Put what a filter has just inferred or fitted in its table, to be edited."""
    rows = source.GetProperty("Events") and note_of(source, 0, EVENTS_NOTE)
    if rows and not any(elements(source, "Events")):
        propose(source, "Events", [cell for row in rows for cell in row])
    model = source.GetProperty("Structures") and note_of(source, 0, MODEL_NOTE)
    if model and not elements(source, "Variogram")[0].strip():
        has_headings = vtkSMProxyManager.GetVersionMajor() >= 6
        propose(
            source, "Structures", [*(() if has_headings else model["headings"]), *model["cells"]]
        )


def follow_domain(source: Any) -> None:
    """Keep Variogram Model's table from passing to another domain or array than its own."""

    def keep_and_clear(choice: Any, _: str) -> None:
        proxy, name = choice.GetParent(), choice.GetXMLName()
        is_changed = pending(proxy, name)[-1:] != elements(proxy, name)[-1:]
        if not (is_changed and (model := note_of(proxy, 0, MODEL_NOTE))):
            return
        cells = elements(proxy, "DomainVariograms")
        kept = {**dict(zip(cells[::2], cells[1::2])), model["domain"]: model["text"]}
        rows = kept.items() if name == "Domain" else ()
        propose(proxy, "DomainVariograms", [cell for row in rows if row[0] for cell in row])
        propose(proxy, "Structures", [])
        propose(proxy, "Variogram", [""])

    if source.GetProperty("Structures"):
        for choice in map(source.GetProperty, ("Array", "DomainArray", "Domain")):
            choice.AddObserver(vtkCommand.UncheckedPropertyModifiedEvent, keep_and_clear)


def _suggest_array(source: Any, name: str, fits: Callable[[str], bool]) -> None:
    """Move a picker to the first array that fits, unless it is on one."""
    if not (picker := source.GetProperty(name)) or fits(elements(source, name)[-1]):
        return
    arrays = picker.FindDomain("vtkSMArrayListDomain")
    for index in range(arrays.GetNumberOfStrings()):
        if fits(array := arrays.GetString(index)):
            propose(source, name, [*_PREFIX, str(arrays.GetFieldAssociation(index)), array])
            return


def _copy_kriging(source: Any) -> None:
    """Start a check of kriging from the settings of the Kriging that is its Target."""
    target = source.GetProperty("Target")
    kriging = target.GetNumberOfProxies() and target.GetProxy(0)
    if not kriging or kriging.GetXMLName() != "GossanKriging":
        return
    properties = vtkSMPropertyIterator()
    properties.SetProxy(source)
    properties.Begin()
    while not properties.IsAtEnd():
        theirs = kriging.GetProperty(name := properties.GetKey())
        if theirs and theirs.IsA("vtkSMVectorProperty"):
            propose(source, name, elements(kriging, name))
        properties.Next()
