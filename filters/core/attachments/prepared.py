"""How declustering weights and normal-score tables travel with the samples."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.preparation.normal_scores import ScoreTable, normal_scores
from gossan.filters.core.attachments.attachment import Attachment
from gossan.filters.core.datasets.dataset import Dataset

_DERIVED = re.compile(r"(_cut|_merged|_is_.+)+$")  # by Top Cut, Merge Categories and Indicators
_TIES = 2.0  # samples' worth of probability, by which the order of equal values may move a table


def weight_name(array: str) -> str:
    """Return the name under which the declustering weights of an array are stored."""
    return f"{array}_weight"


def score_name(array: str) -> str:
    """Return the name under which the normal scores of an array are stored."""
    return f"{array}_score"


def sample_weights(samples: Dataset, array: str, name: str = "") -> Floats | None:
    """Return the weights in the array `name`, or else those of `array` or of its source."""
    own = [weight_name(each) for each in (array, _DERIVED.sub("", array))]
    if not name and (name := next((each for each in own if each in samples.names), "")):
        feedback.note(f"'{array}' is weighted by '{name}'.")
    if made_for := Declustering.of(samples, name):
        made_for.check(name, samples)
    return samples.numbers(name) if name else None


@dataclass(frozen=True, eq=False)
class Declustering(Attachment):
    """How many samples an array of weights was made for."""

    note = "declustering"

    count: int

    def check(self, name: str, samples: Dataset) -> None:
        """Warn if some of those samples are gone, or others count that were masked then."""
        if unweighted := np.count_nonzero(samples.numbers(name) == 0):
            feedback.warn(
                f"{unweighted:,} samples were masked when '{name}' was made, and so have no "
                "weight. Use the mask here too, or untick Use Mask in Decluster."
            )
        if (left := np.count_nonzero(samples.values(name) > 0)) < self.count:
            feedback.warn(
                f"The weights in '{name}' were made for {self.count:,} samples, of which "
                f"{left:,} are left. They are used as they are; put Decluster after any filter "
                "that selects samples."
            )


@dataclass(frozen=True, eq=False)
class AttachedScores:
    """The table of Normal Scores, with the weights that it was given and its tails' limits."""

    table: ScoreTable
    weight_array: str = ""
    limits: tuple[float | None, float | None] = (None, None)

    @classmethod
    def of(cls, samples: Dataset, array: str) -> AttachedScores | None:
        """Return what is attached for an array, whether or not it still describes the samples."""
        if not (note := samples.attached(f"scores_{array}")):
            return None
        table = ScoreTable(np.array(note["values"]), np.array(note["scores"]))
        return cls(table, note.get("weight_array", ""), tuple(note.get("limits", (None, None))))

    def attached_to(self, samples: Dataset, array: str) -> Dataset:
        """Return the samples with this attached, for filters downstream."""
        note = {**vars(self), "values": self.table.values, "scores": self.table.scores}
        del note["table"]
        return samples.attach(f"scores_{array}", note)

    def describes(self, values: Floats, weights: Floats | None) -> bool:
        """Whether the table is the distribution of these values, so weighted."""
        known = values[np.isfinite(values)]
        own = normal_scores(values, weights).table
        gaps = ndtr(own.forward(known)) - ndtr(self.table.forward(known))
        return bool(np.abs(gaps).max() <= _TIES / len(known))


def attached_score_table(samples: Dataset, array: str) -> ScoreTable | None:
    """Return the table that takes the normal scores of `array` back to its units, if any."""
    attached = AttachedScores.of(samples, array)
    return attached.table if attached else None
