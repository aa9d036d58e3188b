"""What the GUI does beyond running a filter: stepping a section, and opening the right views."""

from __future__ import annotations

import time
from functools import partial
from typing import Any, Callable

from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkCommand

from gossan.filters.core.attachments.note_names import SECTION_NOTE
from gossan.filters.presentation.proxies import assign, elements, in_gui, note_of, registered

_STEPS = {"Previous": -1, "Next": 1}
_MILLISECONDS, _TICKS = 100, 4


def connect_buttons(source: Any) -> None:
    """Make Section's buttons move its plane."""
    if source.GetProperty("Next"):
        source.AddObserver(vtkCommand.UpdatePropertyEvent, _step)


def after_apply(session: Any, work: Callable[[], None]) -> None:
    """Put work off until the GUI has finished applying.

    Python's only timers there are those of a 3-D view.
    """
    views = (each for each in registered(session, "views") if each.IsA("vtkSMRenderViewProxy"))
    if not (in_gui() and (clock := next(filter(None, (v.GetInteractor() for v in views)), None))):
        work()
        return

    ticks: list[float] = []

    def when_idle(clock: Any, _: str) -> None:
        # A busy GUI lets a tick through now and then, so wait for some that come on time.
        ticks[:] = [] if session.GetSession().GetPendingProgress() else [*ticks, time.monotonic()]
        if len(ticks) >= _TICKS and ticks[-1] - ticks[-_TICKS] < _TICKS * _MILLISECONDS / 1000:
            clock.DestroyTimer(timer)
            clock.RemoveObserver(observer)
            work()

    observer = clock.AddObserver(vtkCommand.TimerEvent, when_idle)
    timer = clock.CreateRepeatingTimer(_MILLISECONDS)


def hold_back_views(source: Any) -> None:
    """Keep Apply from opening a view for every table: the first output and chart are enough.

    Afterward, one that the user shows opens in its own kind of view again.
    """
    hints = source.GetHints()
    nested = map(hints.GetNestedElement, range(hints.GetNumberOfNestedElements()))
    views = [each for each in nested if each.GetName() == "View"]
    charts = [each for each in views if "Chart" in each.GetAttribute("type")]
    for hint in views:
        kind = hint.GetAttribute("type")
        if kind != "None" and hint.GetAttribute("port") != "0" and hint not in charts[:1]:
            hint.SetAttribute("type", "None")
            after_apply(source.GetSessionProxyManager(), partial(hint.SetAttribute, "type", kind))


@calldata_type(VTK_STRING)
def _step(source: Any, _: str, button: str) -> None:
    session = source.GetSessionProxyManager()
    is_pressed = button in _STEPS and not session.GetInLoadXMLState()
    if not (is_pressed and (section := note_of(source, 0, SECTION_NOTE))):
        return
    parts = zip(elements(source, "Origin"), section["moved"], section["step"])
    assign(source, Origin=[at + moved + _STEPS[button] * step for at, moved, step in parts])
    for view in list(registered(session, "views")):
        view.StillRender()
