"""The one converter between the angles of GSLIB, Leapfrog and Datamine, all in degrees.

GSLIB's are those of `geometry.ellipsoid`. The others turn the axes three times, each time
clockwise as seen from the positive end of an axis as it then lies. Leapfrog turns about z, x and
z, by the dip azimuth, the dip and the pitch, lists the dip first, and has the major axis on the
turned x. Datamine names the axes by number: 3-1-3 is z, x and z. Its angles do not say which turned
axis is the major one, so the caller does: x unless told otherwise.
"""

from __future__ import annotations

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from gossan.algorithms.anisotropy.frames import oriented
from gossan.algorithms.arrays import Floats
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import angles_from_axes, axes_from_angles

_TURNS = {
    "Leapfrog": "ZXZ",
    "Datamine 313": "ZXZ",
    "Datamine 312": "ZXY",
    "Datamine 321": "ZYX",
    "Datamine 323": "ZYZ",
}
CONVENTIONS = ("GSLIB", *_TURNS)
DATAMINE = tuple(each for each in CONVENTIONS if each.startswith("Datamine"))
# The major, intermediate and minor axes, as rows, in terms of the turned x, y and z.
_ROLES = {"X": np.eye(3), "Y": np.array([[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]])}
MAJOR_AXES = tuple(_ROLES)


def angle_names(convention: str) -> tuple[str, ...]:
    """Return the names of a convention's three angles, in its own order."""
    if convention == "GSLIB":
        return "azimuth", "dip", "rake"
    if convention == "Leapfrog":
        return "dip", "dip_azimuth", "pitch"
    return "angle1", "angle2", "angle3"


def axes_from(convention: str, angles: ArrayLike, major_axis: str = "X") -> Floats:
    """Turn (n, 3) angles into frames; a NaN among them gives a frame of NaN."""
    angles = np.asarray(angles, dtype=np.float64).reshape(-1, 3)
    known = np.isfinite(angles).all(axis=1)
    axes = np.full((len(angles), 3, 3), np.nan)
    if convention == "GSLIB":
        axes[known] = axes_from_angles(angles[known])
    elif known.any():
        turns = Rotation.from_euler(_turns(convention), -_listed(convention, angles[known]), True)
        axes[known] = _roles(convention, major_axis) @ turns.as_matrix().transpose(0, 2, 1)
    return axes


def angles_in(convention: str, axes: Floats, major_axis: str = "X") -> Floats:
    """Turn (n, 3, 3) frames into the angles of the same ellipsoids."""
    axes = oriented(axes)
    if convention == "GSLIB":
        return angles_from_axes(axes) + 0.0
    axes = _roles(convention, major_axis).T @ axes
    known, order = np.isfinite(axes).all(axis=(1, 2)), _turns(convention)
    angles = np.full((len(axes), 3), np.nan)
    if known.any():
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Gimbal lock")  # any of the many answers serves
            angles[known] = -Rotation.from_matrix(axes[known].transpose(0, 2, 1)).as_euler(
                order, degrees=True
            )
    if order[0] == order[2]:  # half turns before and after make the tilt positive
        angles = np.add(angles, (180.0, 0.0, 180.0)) * (1.0, -1.0, 1.0)
    angles = angles.round(9)
    angles[:, 0] %= 360
    angles[:, 2] %= 180  # a half turn about an axis leaves an ellipsoid as it was
    return _listed(convention, angles) + 0.0


def convert_angles(
    angles: ArrayLike,
    given: str,
    wanted: str,
    *,
    given_major_axis: str = "X",
    wanted_major_axis: str = "X",
) -> Floats:
    """Return (n, 3) angles in another convention.

    >>> convert_angles([(30, 90, 90)], "Leapfrog", "GSLIB").round(6).tolist()
    [[90.0, -30.0, 0.0]]
    """
    return angles_in(wanted, axes_from(given, angles, given_major_axis), wanted_major_axis)


def _roles(convention: str, major_axis: str) -> Floats:
    if major_axis not in _ROLES:
        raise InputError(f"The major axis must be {' or '.join(MAJOR_AXES)}, not '{major_axis}'.")
    return _ROLES[major_axis if convention in DATAMINE else "X"]


def _turns(convention: str) -> str:
    if convention not in _TURNS:
        raise InputError(f"There is no convention '{convention}'. Use: {', '.join(CONVENTIONS)}.")
    return _TURNS[convention]


def _listed(convention: str, angles: Floats) -> Floats:
    """Swap between the order of the turns and that in which the convention lists them."""
    return angles[:, [1, 0, 2]] if convention == "Leapfrog" else angles
