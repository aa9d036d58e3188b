"""Where each domain's variogram comes from: it is stated, or else fitted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Callable, Union

from gossan.algorithms import feedback
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.samples import Samples
from gossan.algorithms.workflows.variogram_calibration import calibrating_stretch, stretched
from gossan.algorithms.workflows.variogram_fitting import fit_automatically


@dataclass(frozen=True)
class Variograms:
    """The means to a model for any domain. The name of all the samples together is "".

    Attributes
    ----------
    stated
        Gives a domain's model, or None, as the `get` of a dictionary does.
    calibrate
        Whether a fit to standardized values that lie in no holes is matched to the errors of
        cross-validation.
    follows_field
        Whether a fit is along local axes.
    add_regional
        Whether a Gaussian simulation draws the mean and the long scale beside a stated model too.
    """

    stated: Callable[[str], Variogram | None] = lambda _: None
    fit: Callable[[Samples], Variogram] = lambda each: fit_automatically(
        each.points, each.values, each.holes
    )
    calibrate: bool = False
    follows_field: bool = False
    add_regional: bool = False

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
        model = self.stated(domain)
        if model is None:
            model = self.fit(samples)
            if self.calibrate and samples.holes is None:
                model = model.with_sill(1.0)
                if (factor := calibrating_stretch(samples, model)) != 1:
                    model = stretched(model, factor)
                    feedback.chose(domain, stretch=factor)
        feedback.chose(domain, variogram=format_variogram(model))
        return model


AUTOMATIC = Variograms()
VariogramsLike = Union[Variograms, Variogram, str, Mapping[str, Union[Variogram, str]]]
