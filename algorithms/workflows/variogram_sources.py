"""Where each domain's variogram comes from: it is stated, or else fitted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Callable, Union

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.kriging.likelihood import VariogramBelief
from gossan.algorithms.samples import Samples
from gossan.algorithms.variography.draft import Draft
from gossan.algorithms.variography.tidying import tidied
from gossan.algorithms.workflows.likelihood_fitting import fit_by_likelihood


@dataclass(frozen=True)
class Variograms:
    """The means to a model for any domain. The name of all the samples together is "".

    Attributes
    ----------
    stated
        Gives a domain's model, or None, as the `get` of a dictionary does.
    field
        An anisotropy field for a fit to follow.
    by_likelihood
        Whether a simulation fits by likelihood, and so draws each domain's mean and long scale.
    add_regional
        Whether it draws those beside a stated model too.
    is_twin
        Whether a domain's stated model was derived from its grade's, and so counts as a fit.
    """

    stated: Callable[[str], Variogram | None] = lambda _: None
    fit: Callable[[Samples], Variogram] = fit_by_likelihood
    field: AnisotropyField | None = None
    by_likelihood: bool = True
    add_regional: bool = False
    is_twin: Callable[[str], bool] = lambda _: False

    @classmethod
    def always(cls, model: Variogram) -> Variograms:
        """Return one model for every domain."""
        return cls(lambda _: model)

    @classmethod
    def given(cls, models: VariogramsLike) -> Variograms:
        """Accept one model or its text, or a dictionary of those by domain, in any case."""
        if isinstance(models, Variograms):
            return models
        if not isinstance(models, Mapping):
            return cls.always(parse_variogram(models) if isinstance(models, str) else models)
        by_name = {name.casefold(): cls.given(each).stated("") for name, each in models.items()}
        return cls(lambda domain: by_name.get(domain.casefold()))

    def of(self, samples: Samples, domain: str = "") -> Variogram:
        """Return the model of a domain that has these samples, and put it on record."""
        return _recorded(self.stated(domain) or self.fit(samples), domain)

    def local_and_whole(
        self, samples: Samples, domain: str, belief: VariogramBelief | None
    ) -> tuple[Variogram, Variogram]:
        """Return the model to simulate beside a regional part, if any, and that of their sum."""
        if not belief:
            return (self.of(samples, domain),) * 2
        local = belief.local
        if self.stated(domain) or not self.by_likelihood:
            local = self.of(samples, domain).with_sill(local.sill)
        feedback.note(
            "Each realization draws its own mean and long scale, as far as the samples allow."
        )
        whole = replace(local, structures=(*local.structures, belief.regional()))
        return local, _recorded(tidied(whole, Draft()), domain)

    def draws_regional(self, domain: str) -> bool:
        """Whether a simulation draws a domain's mean and long scale."""
        is_given = self.stated(domain) and not self.is_twin(domain)
        return self.add_regional or (self.by_likelihood and not is_given)


def _recorded(model: Variogram, domain: str) -> Variogram:
    """Return a domain's model, having put it on record."""
    feedback.chose(domain, variogram=format_variogram(model))
    if model.field_stretch:
        feedback.chose(domain, field_stretch=np.exp(model.field_stretch).round(2).tolist())
        if not any(model.field_stretch):
            feedback.note(
                "The anisotropy field is left aside where the samples do not bear it out."
            )
    return model


AUTOMATIC = Variograms()
VariogramsLike = Union[Variograms, Variogram, str, Mapping[str, Union[Variogram, str]]]
