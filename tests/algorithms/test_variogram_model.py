import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError

LAGS = np.linspace(0.01, 6, 200)
SHORT = np.minimum(LAGS, 1)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("spherical", 1.5 * SHORT - 0.5 * SHORT**3),
        ("exponential", 1 - np.exp(-3 * LAGS)),
        ("gaussian", 1 - np.exp(-3 * LAGS**2)),
        ("cubic", 7 * SHORT**2 - 35 / 4 * SHORT**3 + 7 / 2 * SHORT**5 - 3 / 4 * SHORT**7),
        ("power^1.5", LAGS**1.5),
    ],
)
def test_shapes_follow_their_formulas(shape, expected):
    gamma = parse_variogram(f"2 {shape}(50)").gamma(50 * LAGS[:, None] * [0.6, 0, 0.8])
    np.testing.assert_allclose(gamma, 2 * expected, atol=1e-12)


def test_koppes_flattened_model():
    model = parse_variogram("26 nugget + 155 sph(290, 290, 2.5) + 75 sph(1e+5, 1e5, 100)")
    lags = [[0, 0, 0], [290, 0, 0], [0, 0, 2.5], [0, 0, 100]]
    np.testing.assert_allclose(model.gamma(lags), [0, 181.33, 183.81, 256], atol=5e-3)


def test_a_zonal_structure_ignores_its_infinite_axes():
    assert parse_variogram("sph(inf, inf, 10)").gamma([[900, 900, 0], [0, 0, 10]]).tolist() == [
        0,
        1,
    ]


def test_the_documented_text_is_written_back_unchanged():
    text = "0.1 nugget + 0.9 spherical(300, 200, 100; 90, 0, 0)"
    assert format_variogram(parse_variogram(text)) == text


@given(st.text("0123456789.,;()+-e^ nugetsphcalinfow", max_size=30))
def test_any_text_is_read_or_refused_clearly(text):
    try:
        model = parse_variogram(text)
    except InputError as error:
        assert "variogram" in str(error)
    else:
        assert parse_variogram(format_variogram(model)).sill == pytest.approx(model.sill)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.9 sperical(300)", "no 'sperical' structure"),
        ("0.9 spherical", "needs a range"),
        ("spherical(0)", "positive"),
        ("-1 spherical(5)", "positive"),
        ("spherical(1, 2, 3, 4)", "three is the most"),
        ("0,1 nugget", "A term is"),
        ("power^2(10)", "between 0 and 2"),
    ],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_variogram(text)
