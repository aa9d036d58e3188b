"""Collocated cokriging under the Markov model, as an update of simple kriging (Doyen et al. 1996).

That model makes the secondary variable a line in the primary plus noise, so the cokriging system
need not be built: the secondary value is one more reading of the quantity just kriged.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from gossan.algorithms import feedback
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError

_LEAST_NOISE = 1e-12  # keeps a perfect correlation from overruling a sample


@dataclass(frozen=True)
class Calibration:
    """The means and standard deviations of both variables, primary first, and their correlation."""

    means: tuple[float, float]
    deviations: tuple[float, float]
    correlation: float

    @classmethod
    def of(cls, values: Floats, secondary: Floats, correlation: float | None = None) -> Calibration:
        """Measure the relation at the samples; a given correlation replaces theirs."""
        if secondary.ndim > 1:
            raise InputError("Collocated cokriging takes one secondary variable.")
        if len(values) < 3 or not np.ptp(values) or not np.ptp(secondary):
            feedback.warn(
                "The secondary variable is unused where there are under three samples, or where "
                "either variable is constant at them."
            )
            return cls((0.0, 0.0), (1.0, 1.0), 0.0)
        if correlation is None:
            correlation = float(np.corrcoef(values, secondary)[0, 1])
            feedback.note(f"The correlation with the secondary variable is {correlation:.4f}.")
        return cls((values.mean(), secondary.mean()), (values.std(), secondary.std()), correlation)

    def update(
        self, kriged: Floats, variance: Floats, sill: float, secondary: Floats
    ) -> tuple[Floats, Floats]:
        """Return the cokriged values and their variance. The variogram's sill may be any."""
        expected = self.correlation * (kriged - self.means[0]) / self.deviations[0]
        surprise = (secondary - self.means[1]) / self.deviations[1] - expected
        noise, doubt = max(1.0 - self.correlation**2, _LEAST_NOISE), variance / sill
        total = self.correlation**2 * doubt + noise
        gain = self.correlation * doubt / total
        return kriged + self.deviations[0] * gain * surprise, variance * noise / total
