"""The settings for comparing realizations with their samples."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.arrays import Booleans, Floats
from gossan.algorithms.categories import MISSING
from gossan.algorithms.errors import InputError
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.declustering import declustered_weights
from gossan.filters.core.attachments.prepared import sample_weights
from gossan.filters.core.bases.ensemble import Ensemble
from gossan.filters.core.bases.realization_reader import ReadingRealizations
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import ROCKS, ArrayName, Flag, Text


class ReproductionOptions(Options[ReadingRealizations]):
    """What to compare: all the model or one domain. The filter has an input `samples`."""

    sample_array = ArrayName(
        "samples", "The samples' values. None takes the array named like the Array.", optional=True
    )
    domain_array = ArrayName(
        "input",
        "To compare one domain: the array of domains, in model and samples.",
        optional=True,
        lists=ROCKS,
    )
    domain = Text("", "The domain to compare, if there is a Domain Array.")
    decluster = Flag(
        True,
        "Weight the samples: by the weights from Decluster, or else by automatic cells.",
        advanced=True,
    )
    use_sample_mask = Flag(True, "Leave out the samples whose 'mask' is 0.", advanced=True)

    def read(self) -> Ensemble:
        """Return the realizations, with no value outside the chosen domain."""
        ensemble = self.filter.read(self.filter.mask, self.domain_array)

        def fetch(step: int) -> Dataset:
            each, name = ensemble.fetch(step), ensemble.name
            domains = each.categories(self.domain_array)
            inside = np.array([*(own == self.domain.strip() for own in domains.names), False])[
                domains.labels
            ]
            if each.is_categorical(name) or each.values(name).dtype.kind in "iu":
                rocks = each.categories(name)
                return each.with_arrays(
                    {name: rocks.relabelled(np.where(inside, rocks.labels, MISSING))}
                )
            return each.with_arrays({name: np.where(inside, each.numbers(name), np.nan)})

        return replace(ensemble, fetch=fetch) if self.domain_array else ensemble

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
        weights = declustered_weights(
            Samples(samples.points, np.where(known, 0.0, np.nan), weights=weights)
        )
        return weights / weights.sum()
