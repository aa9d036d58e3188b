"""The settings for following an anisotropy field."""

from __future__ import annotations

from dataclasses import replace

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.filters.core.attachments.anisotropy import field_of, has_field
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Choice
from gossan.filters.core.execution import pieces, ranks
from gossan.filters.core.execution.filter import Filter


class FieldOptions(Options[Filter]):
    """Whether and how to follow the anisotropy field of the target, or else of another input."""

    local_anisotropy = Choice(
        ("Directions and Ratios", "Directions Only", "Off"),
        "What to take from an anisotropy field, if the target or else the samples carry one. "
        "Ranges and search radii are then read along the local axes, and their angles are "
        "dropped. Three ranges hold where the field's ratios are typical; a single range is the "
        "major one, and the ratios give the others.",
        group="Local Anisotropy",
        advanced=True,
    )
    reference_axis = Choice(
        ("Minor", "Major"),
        "The axis whose range stays the same as the field's ratios vary.",
        group="Local Anisotropy",
        advanced=True,
        when=("local_anisotropy", "Directions and Ratios"),
    )

    def followed(self) -> AnisotropyField | None:
        """Return the whole field to follow, if there is one. All ranks must call this."""
        if self.local_anisotropy == "Off":
            return None
        others = set(self.filter.parameters) - {"local_anisotropy", "reference_axis"}
        return self.filter.cached("local_field", self._find_field, ignoring=others)

    def _find_field(self) -> AnisotropyField | None:
        for attribute in sorted(self.filter.inputs, key=lambda name: name != "target"):
            data = self.filter.input_data[attribute]
            if not data or not any(ranks.gather(has_field(data))):
                continue
            if self.filter.inputs[attribute].is_split(self.filter):
                data = Dataset.of(pieces.joined(data.vtk, data.whole_extent), data.label)
            field = replace(field_of(data), holds_minor=self.reference_axis == "Minor")
            if self.local_anisotropy == "Directions Only":
                field = field.without_ratios()
            feedback.chose(field_from=data.label, typical_ratios=field.typical[1:].tolist())
            return field
        return None
