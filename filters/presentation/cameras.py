"""Pointing the camera of a 3-D view."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonCore import vtkCommand

from gossan.algorithms.drawing.marks import screen_axes
from gossan.filters.presentation.proxies import assign, elements

_COARSE = 20  # steps in a unit vector, so that labels turn only after some degrees


def camera_for(
    corners: ArrayLike, direction: Sequence[float], aspect: float, zoom: float = 1.0
) -> dict[str, Any]:
    """Return the properties of a view that looks along a direction at a box, beside a legend."""
    corners, (right, up, sight) = np.asarray(corners), screen_axes(direction)
    width, height = np.ptp(corners @ right), np.ptp(corners @ up)
    scale = float(max(height / 0.88, width / 0.72 / aspect) / 2 / zoom) or 1.0
    focus = (corners.min(axis=0) + corners.max(axis=0)) / 2 + 0.24 * scale * aspect * right
    return {
        "CameraParallelProjection": 1,
        "CameraParallelScale": scale,
        "CameraFocalPoint": focus.tolist(),
        "CenterOfRotation": focus.tolist(),
        "CameraPosition": (focus - 6 * scale * aspect * sight).tolist(),
        "CameraViewUp": up.tolist(),
    }


def sight_of(view: Any) -> tuple[tuple[float, ...], ...]:
    """Return, roughly, the direction in which a view looks and that of its top."""
    camera = view.GetActiveCamera()
    axes = screen_axes(camera.GetDirectionOfProjection(), camera.GetViewUp())
    return tuple(tuple(np.round(_COARSE * axis).tolist()) for axis in (axes[2], axes[1]))


def keep_width(view: Any) -> None:
    """Have a state's view zoom out in a narrower frame, so that its legend stays off its picture.

    That ends when the user zooms.
    """
    (saved,), (width, height) = elements(view, "CameraParallelScale"), elements(view, "ViewSize")
    fitted = saved

    def fit(view: Any, _: str) -> None:
        nonlocal fitted
        across, up = view.GetClientSideObject().GetSize()
        if across and view.GetActiveCamera().GetParallelScale() == fitted:
            fitted = saved * max(width / height * up / across, 1.0)
            assign(view, CameraParallelScale=fitted)

    if elements(view, "CameraParallelProjection")[0] and height:
        view.AddObserver(vtkCommand.StartEvent, fit)
