"""The settings that say where a filter's variograms come from."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Callable

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.likelihood_fitting import fit_by_likelihood
from gossan.algorithms.workflows.variogram_fitting import fit_automatically
from gossan.algorithms.workflows.variogram_sources import Variograms
from gossan.filters.core.attachments.variograms import (
    AttachedModel,
    attached_twin,
    variogram_values,
    warn_of_unused_models,
)
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.declarations.groups import Options
from gossan.filters.core.declarations.parameters import Text
from gossan.filters.core.execution.filter import Filter

_SHARE_OF_PROGRESS = 0.02


class VariogramOptions(Options[Filter]):
    """A model that is typed, or else attached to the samples, or else fitted."""

    variogram = Text(
        "",
        "The model, such as 0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0), with practical "
        "ranges and then azimuth, dip and rake. Empty uses the model attached to the samples, "
        "or else fits one.",
    )

    def source(
        self,
        samples: Dataset,
        array: str,
        field: AnisotropyField | None = None,
        typed: Mapping[str, str] | None = None,
        adapt: Callable[[Variogram, str], Variogram] = lambda model, _: model,
        by_likelihood: bool = True,
    ) -> Variograms:
        """Return the models of an array, which need not exist, as normal scores may not.

        `typed` holds those of single domains. `adapt` suits the one attached for all to a domain.
        A fit may follow the `field`.
        """

        def stated(domain: str) -> Variogram | None:
            if model := self.typed(typed, domain):
                return model
            if domain and (own := AttachedModel.of(samples, array, domain)):
                return parse_variogram(own.text)
            if model := attached_twin(samples, array, domain):
                feedback.note("The variogram is the normal-score twin of the attached model.")
                return model
            if not (attached := AttachedModel.of(samples, array)):
                warn_of_unused_models(samples, array)
                return None
            model = attached.checked(
                array, variogram_values(samples, array) if array in samples.names else None
            )
            return adapt(model, domain) if domain else model

        def is_twin(domain: str) -> bool:
            return not self.typed(typed, domain) and bool(attached_twin(samples, array, domain))

        if field and field.source != getattr(self.filter, "array", array):
            field = replace(field, source="")
        fit = partial(self._fitted, array, field, by_likelihood)
        return Variograms(stated, fit, field, by_likelihood, is_twin=is_twin)

    def typed(
        self, by_domain: Mapping[str, str] | None = None, domain: str = ""
    ) -> Variogram | None:
        """Return the model that is typed for a domain, or else for all."""
        text = (by_domain or {}).get(domain) or self.variogram.strip()
        return parse_variogram(text) if text else None

    def _fitted(
        self, array: str, field: AnisotropyField | None, by_likelihood: bool, samples: Samples
    ) -> Variogram:
        """Return a fit, which is kept for as long as its data stay the same."""
        points, values, holes = samples.points, samples.values, samples.holes
        digest, turns = hashlib.sha256(), field.metrics(points) if field else None
        for part in (points, values, holes, samples.weights, turns, by_likelihood):
            digest.update(np.ascontiguousarray(() if part is None else part, np.float64).data)
        with feedback.stage(0.0, _SHARE_OF_PROGRESS):
            model = self.filter.cached(
                f"variogram {digest.hexdigest()}",
                lambda: (
                    fit_by_likelihood(samples, field)
                    if by_likelihood
                    else fit_automatically(points, values, holes, field=field)
                ),
                ignoring=(*self.filter.parameters, *self.filter.inputs),
            )
        feedback.note(f"The variogram of '{array}' was fitted automatically.")
        return (
            field.on_minor_axis(model)
            if field and field.source and not model.field_stretch
            else model
        )
