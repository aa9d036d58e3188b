import numpy as np
import pytest
from scipy import stats

from gossan.algorithms.categories import Categories
from gossan.algorithms.errors import InputError
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.kriging.solver import KrigingSolver
from gossan.filters import simple
from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.simulation.dss import DSS
from gossan.filters.simulation.sgs import SGS
from gossan.filters.simulation.sis import SIS
from gossan.filters.simulation.turning_bands import TurningBands
from support.pipelines import fetch
from support.public_data import public

GRID = Grid(0, 1, (40, 30, 1))
CELLS = np.random.default_rng(0).choice(GRID.size, 120, replace=False)
POINTS = GRID.centers(CELLS)
ROCKS = np.where(POINTS[:, 0] < 20, "ore", "waste").astype(object)
GRADES = np.random.default_rng(1).uniform(0, 1, 120) + 10 * (ROCKS == "ore")
MODEL = "0.1 nugget + 0.9 spherical(8)"
GRADE_FILTERS = [SGS, TurningBands, DSS]


def build(method, array="Cu", target=None, **settings):
    samples = point_cloud(POINTS, {"Cu": GRADES, "Zn": GRADES, "rock": ROCKS})
    target = block_model(GRID) if target is None else target
    return method(samples=samples, target=target, array=array, **{"variogram": MODEL, **settings})


def drawn(simulation, step=0):
    return Dataset.of(simulation.output(realization=step))


@pytest.mark.parametrize("method", GRADE_FILTERS)
def test_the_codes_of_rocks_are_not_simulated_as_grades(method):
    samples = point_cloud(POINTS, {"rock": Categories.of(ROCKS)})
    with pytest.raises(InputError, match=r"categories.*SIS"):
        method(samples=samples, target=block_model(GRID), array="rock", variogram=MODEL).output()


@pytest.mark.parametrize(
    ("method", "settings"), [*((each, {}) for each in GRADE_FILTERS), (DSS, {"boundaries": "Soft"})]
)
def test_grades_nest_in_domain_realizations_and_share_their_weights(method, settings, monkeypatch):
    rocks = build(SIS, "rock", realizations=3)
    grades = build(method, target=rocks, realizations=3, realizations_per_domain=2, **settings)
    outputs = [drawn(grades)]
    monkeypatch.setattr(KrigingSolver, "solve", None)
    outputs += [drawn(grades, step) for step in range(1, 6)]
    assert [each.attached("domain_realization") for each in outputs] == [0, 0, 1, 1, 2, 2]
    for step, output in enumerate(outputs):
        ore = output.categories("rock").spelled() == "ore"
        np.testing.assert_array_equal(ore, drawn(rocks, step // 2).values("rock") == 0)
        np.testing.assert_array_equal(output.numbers("Cu") >= 10, ore)
        assert (output.numbers("Cu")[~ore] <= 1).all()
        np.testing.assert_array_equal(output.numbers("Cu")[CELLS], GRADES)
    assert np.mean(outputs[0].numbers("Cu") != outputs[1].numbers("Cu")) > 0.8


@pytest.mark.parametrize("method", GRADE_FILTERS)
def test_a_nested_realization_ignores_their_number_and_order(method):
    few, many = (
        build(method, target=build(SIS, "rock", realizations=count), realizations=count)
        for count in (4, 9)
    )
    for step in (8, 0):
        drawn(many, step)
    np.testing.assert_array_equal(drawn(many, 3).numbers("Cu"), drawn(few, 3).numbers("Cu"))


def test_a_domain_without_samples_stays_empty_with_a_warning(messages):
    zones = np.where(GRID.centers()[:, 1] < 20, "ore", "dyke").astype(object)
    target = block_model(GRID, {"zone": zones})
    grades = drawn(build(SGS, target=target, domain_array="zone", sample_domain_array="rock"))
    np.testing.assert_array_equal(np.isnan(grades.numbers("Cu")), zones == "dyke")
    assert "'dyke' has no sample" in messages.warnings[-1]


def test_bare_numbers_never_stand_for_text_and_stand_for_a_legend_with_a_warning(messages):
    target = block_model(GRID, {"rock": (GRID.centers()[:, 0] >= 20).astype(int)})
    with pytest.raises(InputError, match="The samples' are: ore, waste"):
        drawn(build(SGS, target=target, domain_array="rock"))
    samples = point_cloud(POINTS, {"Cu": GRADES, "rock": Categories.of(ROCKS)})
    coded = SGS(samples=samples, target=target, array="Cu", domain_array="rock", variogram=MODEL)
    np.testing.assert_array_equal(drawn(coded).numbers("Cu") >= 10, target.values("rock") == 0)
    assert "0 is ore, 1 is waste" in messages.warnings[-1]


def test_grades_cross_a_soft_contact_and_not_a_hard_one():
    rocks = np.where(GRID.centers()[:, 0] < 20, "ore", "waste").astype(object)
    settings = {"domain_array": "rock", "conditional": False, "variogram": "sph(12)"}
    for contacts, expected in (("Hard", 0.0), ("Soft", 0.87)):
        dss = build(DSS, target=block_model(GRID, {"rock": rocks}), boundaries=contacts, **settings)
        maps = np.vstack([drawn(dss, step).numbers("Cu").reshape(30, 40) for step in range(20)])
        assert np.corrcoef(maps[:, 19], maps[:, 20])[0, 1] == pytest.approx(expected, abs=0.25)


@pytest.mark.parametrize("method", GRADE_FILTERS)
def test_the_declustered_histogram_is_reproduced(method):
    random = np.random.default_rng(2)
    sparse = Grid(0, 10, (20, 20, 1)).centers()
    points = np.vstack([sparse, random.uniform((90, 90, 5), (110, 110, 5), (400, 3))])
    values = np.r_[random.gamma(4, size=400), random.gamma(8, size=400)]
    simulation = method(
        samples=point_cloud(points, {"Cu": values}),
        target=block_model(Grid(0, 2, (100, 100, 1))),
        array="Cu",
        variogram="0.3 nugget + 0.7 sph(6)",
    )
    assert stats.ks_2samp(drawn(simulation).numbers("Cu"), values[:400]).statistic < 0.05


def test_two_metals_with_one_seed_are_independent():
    copper, zinc = (
        drawn(build(SGS, name, conditional=False, variogram="sph(2)")).numbers(name)
        for name in ("Cu", "Zn")
    )
    assert abs(np.corrcoef(copper, zinc)[0, 1]) < 0.12


def test_cosimulation_keeps_the_correlation_and_the_variance():
    grid, model = block_model(Grid(0, 1, (120, 120, 1))), "sph(5)"
    first = SGS(target=grid, variogram=model, output_name="seismic").output()
    second = drawn(SGS(target=first, variogram=model, secondary_array="seismic", correlation=-0.7))
    seismic, grade = second.numbers("seismic"), second.numbers("simulated")
    assert np.corrcoef(seismic, grade)[0, 1] == pytest.approx(-0.7, abs=0.05)
    assert grade.var() == pytest.approx(1, abs=0.1)
    cells = np.arange(0, grid.size, 23)
    samples = point_cloud(grid.points[cells], {"Au": np.exp(grade[cells])})
    gold = drawn(
        SGS(samples=samples, target=first, array="Au", variogram=model, secondary_array="seismic")
    )
    assert gold.history[-1]["chosen"]["correlation"] == pytest.approx(-0.7, abs=0.07)
    assert np.corrcoef(seismic, np.log(gold.numbers("Au")))[0, 1] == pytest.approx(-0.7, abs=0.07)
    np.testing.assert_array_equal(gold.numbers("Au")[cells], np.exp(grade[cells]))


def test_sis_follows_local_proportions():
    east = GRID.centers()[:, 0] / 40
    target = block_model(GRID, {"east": east, "west": 1 - east})
    sis = SIS(target=target, variogram="sph(3)", proportions=["sand", "east", "clay", "west"])
    sand = [drawn(sis, step).categories("simulated").spelled() == "sand" for step in range(20)]
    by_band = np.reshape(sand, (-1, 4, 10)).mean(axis=(0, 2))
    np.testing.assert_allclose(by_band, [0.125, 0.375, 0.625, 0.875], atol=0.05)


@pytest.mark.parametrize("name", ["SGS", "TurningBands", "SIS", "DSS"])
def test_a_script_may_leave_out_the_samples(name):
    grid = simple.GossanBlockModel(CellCounts=[8, 8, 3])
    assert np.ptp(fetch(getattr(simple, f"Gossan{name}")(Target=grid)).numbers("simulated")) > 0


@pytest.mark.parametrize(
    ("method", "settings", "words"),
    [
        (SGS, {"variogram": "power(10)"}, "needs a variogram with a sill"),
        (SGS, {"target": block_model(GRID, {"mask": np.zeros(GRID.size)})}, "leaves nothing"),
        (DSS, {"domain_variograms": ["skarn", MODEL]}, "names 'skarn'"),
        (SIS, {"array": "rock", "proportions": ["ore", "0.3"]}, "lacks a row for 'waste'"),
        (SIS, {"array": "rock", "proportions": ["ore", "x", "waste", "1"]}, "must be a number"),
        (SIS, {"array": "rock", "proportions": ["ore", "-1", "waste", "1"]}, "cannot be negative"),
    ],
)
def test_bad_settings_are_explained(method, settings, words):
    with pytest.raises(InputError, match=words):
        build(method, **settings).output()


@pytest.mark.parametrize("method", [SGS, TurningBands])
def test_walker_lake_intervals_hold_their_share_of_the_truth(method):
    sampled = np.loadtxt(public("walker_lake/walker.dat"), skiprows=8)
    truth = np.loadtxt(public("walker_lake/Exhaustive_set.csv"), delimiter=",", skiprows=1)[::23]
    samples = point_cloud(np.c_[sampled[:, 1:3], 0 * sampled[:, 0]], {"V": sampled[:, 3]})
    target = point_cloud(np.c_[truth[:, :2], 0 * truth[:, 0]])
    simulation = method(samples=samples, target=target, array="V", realizations=100)
    grades = [drawn(simulation, step).numbers("V") for step in range(100)]
    low, high = np.percentile(grades, (10, 90), axis=0)
    assert 0.75 <= np.mean((low <= truth[:, 3]) & (truth[:, 3] <= high)) <= 0.85


@pytest.mark.parametrize("method", [SGS, TurningBands])
def test_a_typed_variogram_gives_the_classical_method_unless_the_rest_is_asked_for(method):
    far = block_model(Grid((100, 0, 0), 4, (10, 10, 2)))
    spreads = []
    for asked in (False, True):
        simulation = build(method, target=far, variogram="sph(6)", regional_uncertainty=asked)
        spreads.append(np.std([drawn(simulation, step).numbers("Cu").mean() for step in range(20)]))
        assert ("gaussian" in drawn(simulation).history[-1]["chosen"]["variogram"]) == asked
    assert spreads[1] > 3 * spreads[0]
