"""Migrating a dataset that version 0.1 saved, which kept some attachments in its history alone."""

from __future__ import annotations

from typing import Any

from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.filters.core.attachments.coordinates import Flattening
from gossan.filters.core.attachments.simulated import Simulated
from gossan.filters.core.datasets.dataset import Dataset

_GAUSSIAN = ("Gossan SGS", "Gossan Turning Bands")
_WITH_A_MODEL = (*_GAUSSIAN, "Gossan DSS", "Gossan SIS")
_UNFLATTENING = ("Gossan Undo Stratigraphic Coordinates", "Gossan Refold")


def upgraded(data: Dataset) -> Dataset:
    """Return a dataset with the attachments that today's filters would have given it."""
    history = data.history
    if not history or "version" in history[-1]:
        return data
    for order, step in enumerate(history):
        settings, chosen = step["parameters"], step["chosen"]
        if step["filter"] == "Gossan Stratigraphic Coordinates":
            flattening = Flattening(chosen["style"], chosen["thickness"], settings["Variogram"])
            data = flattening.attached_to(data)
        elif step["filter"] in _UNFLATTENING:
            data = Flattening().attached_to(data)
        elif "Realizations" in settings:
            name = settings.get("OutputName", "").strip() or settings["Array"] or "simulated"
            data = _simulated(step, order).attached_to(data, name)
    return data


def _simulated(step: dict[str, Any], order: int) -> Simulated:
    settings = step["parameters"]
    of_scores = step["filter"] in _GAUSSIAN and bool(settings["Array"] and settings["NormalScores"])
    variograms = {
        name.removeprefix("variogram")[1:]: _standardized(text) if of_scores else text
        for name, text in step["chosen"].items()
        if name.startswith("variogram") and step["filter"] in _WITH_A_MODEL
    }
    return Simulated(variograms, of_scores, order=order)


def _standardized(text: str) -> str:
    return format_variogram(parse_variogram(text).with_sill(1.0))
