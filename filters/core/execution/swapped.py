"""Noticing inputs that were connected the wrong way round, which ParaView's dialog makes easy."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from gossan.algorithms import feedback
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.execution import ranks

_SAMPLES, _SURFACES = ("samples", "withheld"), ("surface", "topography")
_MODELS = ("target", "model", "input")


def warn_if_swapped(inputs: Mapping[str, Any]) -> None:
    """Warn where samples or a surface are blocks, and what they apply to is not."""
    given = {name: each for name, each in inputs.items() if isinstance(each, Dataset)}
    if not (model := next((given[name] for name in _MODELS if name in given), None)):
        return
    is_surface = 2 in ranks.gather(model.cell_dimension)
    for name in _SAMPLES + _SURFACES * is_surface:
        if name in given and _are_blocks(given[name]) and not _are_blocks(model):
            feedback.warn(
                f"{given[name].label} is a block model and {model.label} is not, so the two may "
                "be swapped. If they are, right-click the filter and choose Change Input."
            )


def _are_blocks(data: Dataset) -> bool:
    return any(ranks.gather(data.is_blocks))
