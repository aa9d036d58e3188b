"""How variogram models travel with the samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.model import Variogram
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.preparation.coding import indicators
from gossan.filters.core.attachments.prepared import score_name
from gossan.filters.core.datasets.dataset import Dataset

_MODELS_NOTE = "variograms"
_DRIFT = 1.25  # the ratio of variances beyond which samples are taken to be others


@dataclass(frozen=True)
class AttachedModel:
    """A variogram that Variogram Model attached for an array, in one domain or in all.

    `variance` is that of the samples that it was made for, and `twin` the model of their normal
    scores that goes with it. Files of version 0.1 have neither.
    """

    text: str
    variance: float | None = None
    twin: str = ""

    @classmethod
    def of(cls, samples: Dataset, array: str, domain: str = "") -> AttachedModel | None:
        """Return the model of exactly this array and domain, if there is one."""
        if note := (samples.attached(_MODELS_NOTE) or {}).get(array, {}).get(domain):
            return cls(**note)
        text = None if domain else samples.attached(f"variogram_{array}")
        return cls(text) if text else None

    def attached_to(self, samples: Dataset, array: str, domain: str = "") -> Dataset:
        """Return the samples with this model attached, for filters downstream."""
        models = samples.attached(_MODELS_NOTE) or {}
        models.setdefault(array, {})[domain] = vars(self)
        samples = samples.attach(_MODELS_NOTE, models)
        return samples if domain else samples.attach(f"variogram_{array}", self.text)

    def checked(self, array: str, values: Floats | None) -> Variogram:
        """Return the model, with a warning if the samples are no longer those it was made for."""
        now = None if values is None else total_variance(values)
        if self.variance and now is not None and not 1 / _DRIFT < now / self.variance < _DRIFT:
            feedback.warn(
                f"The variogram attached for '{array}' was made for samples with a variance of "
                f"{self.variance:.3g}, and these have {now:.3g}. It is used as it is; put "
                "Variogram Model after any filter that selects or changes samples."
            )
        return parse_variogram(self.text)


def attach_variogram(samples: Dataset, array: str, variogram: Variogram) -> Dataset:
    """Return the samples with a model of one array attached, for filters downstream."""
    return AttachedModel(format_variogram(variogram)).attached_to(samples, array)


def warn_of_models_left_behind(samples: Dataset, cause: str) -> None:
    """Warn that attached models do not hold in new coordinates."""
    if arrays := ", ".join(samples.attached(_MODELS_NOTE) or ()):
        feedback.warn(
            f"The variograms attached for {arrays} hold only in the earlier coordinates, and "
            f"{cause}. Put Variogram Model after this step."
        )


def total_variance(values: Floats) -> float:
    """Return the variance of values with gaps, summed over their columns."""
    return float(np.nanvar(values, axis=0).sum())


def attached_twin(samples: Dataset, scores: str, domain: str) -> Variogram | None:
    """Return a model for normal scores that have none: the twin of their grade's, if it has one."""
    grade = scores.removesuffix(score_name(""))
    if AttachedModel.of(samples, scores, domain) or AttachedModel.of(samples, scores):
        return None
    attached = AttachedModel.of(samples, grade, domain) or AttachedModel.of(samples, grade)
    return parse_variogram(attached.twin) if attached and attached.twin else None


def attached_anisotropy(samples: Dataset, array: str, domain: str) -> Ellipsoid:
    """Return the ellipsoid of the model attached for a domain or for all, or else a sphere."""
    attached = AttachedModel.of(samples, array, domain) or AttachedModel.of(samples, array)
    return parse_variogram(attached.text).anisotropy if attached else Ellipsoid()


def indicator_models(samples: Dataset, array: str, categories: Categories) -> dict[int, str]:
    """Return, by label, the models attached for the arrays that Indicators made of categories."""
    found = (AttachedModel.of(samples, f"{array}_is_{name}") for name in categories.names)
    return {label: each.text for label, each in enumerate(found) if each}


def warn_of_unused_models(samples: Dataset, array: str) -> None:
    """Warn, before a fit, of models of this array in other domains or of arrays akin to it."""
    models, stem = samples.attached(_MODELS_NOTE) or {}, array.removesuffix(score_name(""))
    if domains := ", ".join(models.get(array, ())):
        feedback.warn(
            f"'{array}' has attached variograms only for {domains}, so one was fitted for any "
            "other domain. Without a Domain Array, none of them serves."
        )
    if stem != array and any(each.get("twin") for each in models.get(stem, {}).values()):
        return  # the grade's models have served, in their own domains
    for name in samples.names:
        is_akin = name == stem or name.startswith(f"{stem}_") or stem.startswith(f"{name}_")
        is_akin &= not name.startswith(f"{stem}_is_")  # those serve their own categories
        if name != array and is_akin and (name in models or AttachedModel.of(samples, name)):
            feedback.warn(
                f"The variogram attached for '{name}' is not one of '{array}', which is needed "
                "here, so one was fitted. Attach a model of that array, or type one."
            )
            return


def variogram_values(samples: Dataset, array: str) -> Floats:
    """Return what an array's variogram is of: its numbers, or its categories' indicators."""
    if samples.is_categorical(array):
        return indicators(samples.categories(array))
    return samples.numbers(array)
