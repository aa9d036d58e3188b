"""What the filters that compare realizations with their samples share."""

from __future__ import annotations

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.preparation.declustering import declustering_weights
from gossan.algorithms.preparation.weights import usable_weights
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.parameters import ArrayName, Flag, Text
from gossan.filters.results.reading import ReadingRealizations


class Reproduction(ReadingRealizations):
    """A check of all the model or of one domain. Subclasses declare the input `samples`."""

    sample_array = ArrayName(
        "samples", "The samples' values. None takes the array named like the Array.", optional=True
    )
    domain_array = ArrayName(
        "input", "To compare one domain: the array of domains, in model and samples.", optional=True
    )
    domain = Text("", "The domain to compare, if there is a Domain Array.")
    decluster = Flag(
        True,
        "Weight the samples: by the weights from Decluster, or else by automatic cells.",
        advanced=True,
    )
    use_sample_mask = Flag(True, "Leave out the samples whose 'mask' is 0.", advanced=True)

    def counted(self, realization: Dataset) -> Booleans | None:
        """Count the chosen domain only."""
        counted = super().counted(realization)
        if not self.domain_array:
            return counted
        domains = realization.categories(self.domain_array)
        labels = [label for label, name in enumerate(domains.names) if name == self.domain.strip()]
        return np.isin(domains.labels, labels) & (True if counted is None else counted)

    def weights(self, samples: Dataset, name: str, known: Booleans) -> Floats:
        """Return weights that add up to 1, and are 0 for samples that are not compared."""
        weights = sample_weights(samples, name) if self.decluster else np.ones(samples.size)
        if self.use_sample_mask and (inside := samples.mask()) is not None:
            known = known & inside
        if self.domain_array:
            domains = samples.categories(self.domain_array)
            known = known & (domains.labels == domains.label_of(self.domain))
        if not known.any():
            raise InputError(f"'{name}' has no value at any sample to compare.")
        if weights is None:
            weights = np.zeros(samples.size)
            weights[known] = declustering_weights(samples.points[known])
        weights = usable_weights(np.where(known, 0.0, np.nan), weights)
        return weights / weights.sum()
