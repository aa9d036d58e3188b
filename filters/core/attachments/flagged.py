"""How a mask and its fractions were made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gossan.filters.core.attachments.attachment import Attachment

USUAL_MIN_FRACTION = 0.5


@dataclass(frozen=True, eq=False)
class Flagged(Attachment):
    """What Flag Inside and Flag Below did.

    Attributes
    ----------
    min_fractions
        That of each flag, where several were combined.
    side
        "below" or "above", if all on one side of a surface is kept.
    edge_share
        The part of the flagged volume that lies in cells which the mask leaves out.
    """

    note = "flagged"

    min_fractions: Sequence[float] = (USUAL_MIN_FRACTION,)
    side: str = ""
    edge_share: float = 0.0
