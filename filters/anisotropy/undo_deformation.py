"""The Undo Deformation filter."""

from __future__ import annotations

from gossan.filters.core.bases.moved import CarryingBack


class UndoDeformation(CarryingBack):
    """Return estimates or realizations from a deformed target to the original one.

    Connect as Target what went into Spatial Deformation. Volumes are true only here.
    """

    title = "Undo Deformation"
