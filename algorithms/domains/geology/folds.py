"""What folded layers need beyond their contacts: a slope across them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from gossan.algorithms.anisotropy.frames import unit
from gossan.algorithms.domains.geology.observations import Observations
from gossan.algorithms.domains.geology.outlines import kriged
from gossan.algorithms.domains.geology.potential import spread_out
from gossan.algorithms.domains.geology.prior import CONSTANT, Prior

_NEAR, _UNEVEN = 0.15, 0.25  # of a thickness: how a first field misses contacts; how layers vary
_MOST_SLOPES = 300


def folded(usual: Prior, known: Observations) -> tuple[Prior, Observations]:
    """Return the prior and the observations of layers that keep their thickness as they fold.

    Contacts alone are best explained by a field that levels off at each, and that is drawn out
    along the commonest limb. So the field is kept isotropic, and is made to rise by about 1 across
    the layers, in directions that come from a smooth first field.
    """
    usual = replace(usual, strain_leeway=1e-3)
    thickness, contacts = (
        float(np.median(usual.drift[1:, CONSTANT])),
        known.take(known.are_contacts),
    )
    errors = np.where(known.are_contacts, _NEAR * thickness, known.errors)
    smooth = kriged(usual, replace(known, errors=errors)).best
    shape, length = usual.shape, thickness / 2
    contacts = contacts.take(spread_out(usual, contacts, length, _MOST_SLOPES, thin=True))
    poles = np.nan_to_num(unit(smooth.slopes(contacts.points, contacts.sides, shape))).round(4)
    places = contacts.points - length * poles / 2, shape, contacts.sides, contacts.holes
    slopes = Observations.of(*places, steps=length * poles, errors=_UNEVEN * length, values=length)
    return usual, Observations.joined([known, slopes.take(np.flatnonzero(poles.any(axis=1)))])
