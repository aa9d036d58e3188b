"""Colour maps that show categories by name."""

from __future__ import annotations

from typing import Any

from gossan.filters.core.note_names import LEGENDS_NOTE
from gossan.filters.presentation.palette import category_color
from gossan.filters.presentation.proxies import assign, elements, note_of

_UNCLASSIFIED = [0.85, 0.85, 0.85]


def name_categories(source: Any) -> None:
    """Give each array of categories that a source outputs a colour map with their names.

    A map that already has these names is left alone, so the user's colours stay.
    """
    from paraview.modules.vtkRemotingViews import vtkSMTransferFunctionManager

    manager, session = vtkSMTransferFunctionManager(), source.GetSessionProxyManager()
    for port in range(source.GetNumberOfOutputPorts()):
        for array, legend in (note_of(source, port, LEGENDS_NOTE) or {}).items():
            colors = manager.GetColorTransferFunction(array, session)
            annotations = [text for entry in legend.items() for text in entry]
            if elements(colors, "Annotations") != annotations:
                assign(
                    colors,
                    IndexedLookup=1,
                    AnnotationsInitialized=1,
                    Annotations=annotations,
                    IndexedColors=[part for k in range(len(legend)) for part in category_color(k)],
                    IndexedOpacities=[1.0] * len(legend),
                    NanColor=_UNCLASSIFIED,
                )
