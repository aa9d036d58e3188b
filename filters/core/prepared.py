"""How declustering weights and normal-score tables travel with the samples."""

from __future__ import annotations

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.preparation.normal_scores import ScoreTable
from gossan.filters.core.dataset import Dataset


def weight_name(array: str) -> str:
    """Return the name under which the declustering weights of an array are stored."""
    return f"{array}_weight"


def score_name(array: str) -> str:
    """Return the name under which the normal scores of an array are stored."""
    return f"{array}_score"


def sample_weights(samples: Dataset, array: str, name: str = "") -> Floats | None:
    """Return the weights in the array `name`, or else those that declustering gave `array`."""
    if not name and weight_name(array) in samples.names:
        name = weight_name(array)
        feedback.note(f"'{array}' is weighted by '{name}'.")
    return samples.numbers(name) if name else None


def attach_score_table(samples: Dataset, array: str, table: ScoreTable) -> Dataset:
    """Return the samples with the score table of an array attached, for filters downstream."""
    return samples.attach(f"scores_{array}", {"values": table.values, "scores": table.scores})


def attached_score_table(samples: Dataset, array: str) -> ScoreTable | None:
    """Return the table that takes the normal scores of `array` back to its units, if any."""
    columns = samples.attached(f"scores_{array}")
    return ScoreTable(np.array(columns["values"]), np.array(columns["scores"])) if columns else None
