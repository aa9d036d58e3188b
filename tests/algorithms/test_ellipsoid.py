import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.ellipsoid import Ellipsoid, angles_from_axes, axes_from_angles

angles = st.tuples(st.floats(0, 360), st.floats(-90, 90), st.floats(-180, 180))


def test_worked_frame():
    expected = [(0.4698, 0.8138, -0.3420), (-0.8232, 0.5438, 0.1632), (0.3188, 0.2049, 0.9254)]
    np.testing.assert_allclose(axes_from_angles((30, -20, 10)), expected, atol=5e-5)


def test_worked_distance():
    distance = Ellipsoid((100, 50, 10), (90, 0, 0)).distance((30, 20, 2))
    assert 100 * distance == pytest.approx(53.85, abs=5e-3)


@given(angles)
def test_frames_are_rotations_and_survive_the_round_trip(angles):
    axes = axes_from_angles(angles)
    np.testing.assert_allclose(axes @ axes.T, np.eye(3), atol=1e-12)
    assert np.linalg.det(axes) == pytest.approx(1)
    np.testing.assert_allclose(axes_from_angles(angles_from_axes(axes)), axes, atol=1e-6)


@pytest.mark.parametrize("ranges", [0, (5, -1, 5), np.nan, np.inf])
def test_impossible_ranges_are_refused(ranges):
    with pytest.raises(InputError, match="Ranges"):
        Ellipsoid(ranges)
