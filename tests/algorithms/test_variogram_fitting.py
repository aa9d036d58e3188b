import numpy as np
import pytest
from numpy.testing import assert_allclose

from gossan.algorithms.anisotropy.field import AnisotropyField
from gossan.algorithms.covariance.text import format_variogram, parse_variogram
from gossan.algorithms.errors import InputError
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.algorithms.synthetic.deposit import EXTENT, Deposit
from gossan.algorithms.synthetic.drilling import drill
from gossan.algorithms.variography.draft import Draft, DraftStructure, parse_draft
from gossan.algorithms.variography.fitting import SPHERE, TRIAXIAL, fit_draft
from gossan.algorithms.variography.pooling import PooledLags
from gossan.algorithms.variography.tidying import tidied
from gossan.algorithms.workflows.variogram_fitting import fit_automatically

RANDOM = np.random.default_rng(8)
PLAN = np.c_[RANDOM.uniform(0, 500, (700, 2)), np.zeros(700)]
LAGS = RANDOM.normal(size=(400, 3)) * np.geomspace(1, 150, 400)[:, None]


def field(text, points):
    return GaussianField(parse_variogram(text), 1, lines=200).at(points)


def exact(text):
    model = parse_variogram(text)
    return PooledLags(LAGS, model.gamma(LAGS) / model.sill, np.full(400, 1 / 400)), model.sill


def rows(*lines):
    return parse_draft([cell for line in lines for cell in [*line.split(","), *[""] * 8][:8]])


def angle_between(first, second):
    return np.degrees(np.arccos(min(abs(first @ second), 1)))


def test_koppes_flattened_model():
    model = parse_variogram("26 nug + 155 sph(290, 290, 2.5) + 75 sph(1e5, 1e5, 100)")
    gamma = model.gamma([(290, 0, 0), (0, 0, 2.5), (0, 0, 100)])
    assert_allclose(gamma, [181.33, 183.81, 256], atol=5e-3)


@pytest.mark.parametrize("shape", ["spherical", "exponential", "gaussian", "cubic"])
def test_exact_points_give_back_a_dipping_raked_model(shape):
    text = f"2 nugget + 8 {shape}(200, 90, 30; 130, -35, 20)"
    draft = Draft(None, (DraftStructure(shape),))
    found = tidied(fit_draft(*exact(text), draft, TRIAXIAL, None).variogram, draft)
    assert_allclose(found.structures[0].ellipsoid.ranges, (200, 90, 30), rtol=0.02)
    assert_allclose(found.structures[0].ellipsoid.angles, (130, -35, 20), atol=1)
    assert found.nugget == pytest.approx(2, abs=0.03)


def test_exact_points_give_back_power_and_zonal_structures():
    power = fit_draft(*exact("1 nug + 3 power^1.4(50)"), rows("power,,50"), SPHERE, None).variogram
    assert format_variogram(power, 2) == "1 nugget + 3 power^1.4(50)"
    pooled, sill = exact("0.6 sph(80, 80, 20) + 0.4 sph(inf, inf, 60)")
    zonal = fit_draft(pooled, sill, rows("sph", "sph,,inf,inf,,0,0,0"), TRIAXIAL, None).variogram
    assert_allclose(zonal.gamma(LAGS), pooled.gamma, atol=0.02)
    assert zonal.structures[1].ellipsoid.ranges[:2] == (np.inf, np.inf)


def test_isotropic_samples_get_a_sphere_with_their_variance():
    values = field("0.2 nug + 0.8 sph(80)", PLAN)
    found = fit_automatically(PLAN, values)
    assert all(len(set(each.ellipsoid.ranges)) == 1 for each in found.structures)
    assert found.sill == pytest.approx(values.var(), rel=1e-3)
    lags = np.outer([10, 20, 40, 80], (1, 0, 0))
    assert_allclose(
        found.gamma(lags), parse_variogram("0.2 nug + 0.8 sph(80)").gamma(lags), atol=0.12
    )


def test_anisotropy_in_plan_is_found_the_same_anywhere_and_in_any_order_or_unit():
    values = field("0.05 nug + sph(160, 40; 60)", PLAN)
    found = fit_automatically(PLAN, values)
    major, minor, _ = found.anisotropy.ranges
    assert found.anisotropy.angles == pytest.approx((60, 0, 0), abs=8)
    assert 2.5 < major / minor < 6
    moved = fit_automatically(PLAN[::-1] + np.array([654_321, 7_750_000, 0]), 1000 * values[::-1])
    assert_allclose(moved.gamma(LAGS), 1e6 * found.gamma(LAGS), rtol=0.01)


def test_a_dipping_sheet_is_found_from_drillholes():
    text = "0.1 nug + 0.9 sph(350, 300, 35; 40, -30, 0)"
    core = drill((600, 600, 300), 60, 5.0, 1)
    found = fit_automatically(core.starts, field(text, core.starts), core.holes).anisotropy
    assert angle_between(found.axes[2], parse_variogram(text).anisotropy.axes[2]) < 5
    assert found.ranges[2] == pytest.approx(35, rel=0.4)
    assert found.ranges[1] > 4 * found.ranges[2]


def test_thin_layers_are_found_from_dense_logs():
    logs = Grid(0, (100, 100, 0.2), (6, 6, 500)).centers()
    found = fit_automatically(logs, field("0.1 nug + 0.9 sph(400, 400, 4)", logs)).anisotropy
    assert found.ranges[2] == pytest.approx(4, rel=0.4)
    assert min(found.ranges[:2]) > 200


def test_under_a_field_ranges_follow_its_axes():
    model = parse_variogram("0.05 nug + sph(160, 40; 60)")
    values = field(format_variogram(model), PLAN)
    found = fit_automatically(PLAN, values, field=AnisotropyField.constant(model.anisotropy))
    assert found.anisotropy.angles == (0, 0, 0)
    assert found.anisotropy.ranges[0] > 2.5 * found.anisotropy.ranges[1]


def test_locked_numbers_stay_exactly():
    draft = rows("nugget,0.123456", "exp,,33.333,,,17.25", "sph,0.4321")
    found = fit_automatically(PLAN, field("0.1 nug + sph(90)", PLAN), draft=draft)
    first, second = found.structures
    assert (found.nugget, first.shape, second.sill) == (0.123456, "exponential", 0.4321)
    assert first.ellipsoid.ranges[0] == 33.333
    assert first.ellipsoid.angles == second.ellipsoid.angles == (17.25, 0, 0)


@pytest.mark.parametrize(
    "points", [PLAN * (1, 0, 0), PLAN[:, [0, 2, 1]], PLAN[:12], PLAN.round(-2)]
)
def test_lines_sections_handfuls_and_twins_get_a_model(points):
    values = np.sin(points.sum(axis=1) / 30) + RANDOM.normal(0, 0.2, len(points))
    assert fit_automatically(points, values).sill == pytest.approx(values.var(), rel=0.2)


def test_noise_is_nearly_all_nugget():
    found = fit_automatically(PLAN, RANDOM.normal(size=700))
    assert found.gamma([(10, 0, 0), (0, 10, 0)]).min() > 0.8 * found.sill


def test_a_constant_gets_a_stand_in_and_a_warning():
    with pytest.warns(GossanWarning, match="all equal"):
        assert fit_automatically(PLAN, np.ones(700)).sill < 1e-9


@pytest.mark.parametrize("row", ["cone", "sph,x", "sph,-1", "sph,,0", "nugget,1,5", "sph^2"])
def test_a_bad_row_is_named(row):
    with pytest.raises(InputError, match="Row 2 of Structures"):
        rows("exp", row)


@pytest.mark.parametrize("seed", [3, 4])
def test_the_last_bits_of_the_values_do_not_change_the_model(seed):
    points = drill(EXTENT, 20, 8.0, seed).ends
    values = np.log(Deposit(seed).at(points).copper)
    nudged = (values * (1 + k * 3e-16) for k in range(3))
    assert len({fit_automatically(points, each, anisotropy="Any") for each in nudged}) == 1
