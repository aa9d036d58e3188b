import numpy as np
import pytest

from gossan.algorithms.categories import Categories
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.feedback import GossanWarning
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid, grid_axes
from gossan.algorithms.kriging.estimate import krige
from gossan.algorithms.preparation.declustering import declustering_weights
from gossan.filters import simple
from gossan.filters.core.attachments.anisotropy import with_field
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from gossan.filters.core.datasets.sample_arrays import hole_labels
from support import plain_kriging
from support.pipelines import fetch, produce, record

RANDOM = np.random.default_rng(3)
POINTS, GRID = RANDOM.uniform(0, 60, (30, 3)).round(2), Grid(0, 10, 6)
VALUES, CENTERS = RANDOM.lognormal(size=30), GRID.centers()
SIDES, CELL_SIDES = (np.where(each[:, 0] < 30, "west", "east") for each in (POINTS, CENTERS))
TEXT = "0.1 nugget + exponential(70, 40, 30; 20, -10, 0)"
MODEL = parse_variogram(TEXT)


def samples(points=POINTS, **arrays):
    return produce(point_cloud(points, {"v": VALUES, "side": SIDES, **arrays}))


def cells(**arrays):
    return produce(block_model(GRID, arrays))


def kriging(**settings):
    settings = {"Samples": samples(), "Target": cells(), "Variogram": TEXT, **settings}
    return simple.GossanKriging(Array="v", **settings)


def test_default_is_ordinary_point_kriging_with_two_arrays():
    model, expected = fetch(kriging()), krige(POINTS, VALUES, GRID, MODEL)
    assert model.names == ["v", "v_variance"]
    assert model.numbers("v") == pytest.approx(expected.values)
    assert model.numbers("v_variance") == pytest.approx(expected.variance)


@pytest.mark.parametrize("flat", [False, True])
def test_blocks_turn_with_the_grid_and_are_flat_for_2d_data(flat):
    grid = Grid(20, (12, 6, 9), (2, 2, 1), grid_axes((35, 0, 0)))
    points = POINTS * (1, 1, not flat)
    model = fetch(
        kriging(Samples=samples(points), Target=produce(block_model(grid)), Support="Block")
    )
    block = grid.discretization((4, 4, 1 if flat else 2))
    center = grid.centers()[3] * (1, 1, not flat)
    weights, variance, _ = plain_kriging.weights(points, center, MODEL, block=block)
    assert model.numbers("v")[3] == pytest.approx(weights @ VALUES)
    assert model.numbers("v_variance")[3] == pytest.approx(variance)


@pytest.mark.parametrize(
    ("of_samples", "of_cells"),
    [
        (SIDES, Categories.named(CELL_SIDES == "east", ("west", "east"))),
        (
            Categories.of(7 * (SIDES == "east"), {0: "west", 7: "east"}),
            7.0 * (CELL_SIDES == "east"),
        ),
    ],
)
def test_domains_match_by_name_or_code_and_take_their_own_model_and_mean(of_samples, of_cells):
    proxy = kriging(
        Samples=samples(side=of_samples),
        Target=cells(side=of_cells),
        DomainArray="side",
        DomainVariograms=["west", "spherical(25)"],
        Type="Simple",
    )
    for side, model in (("west", parse_variogram("spherical(25)")), ("east", MODEL)):
        own, inside = side == SIDES, side == CELL_SIDES
        mean = np.average(VALUES[own], weights=declustering_weights(POINTS[own]))
        expected = krige(POINTS[own], VALUES[own], CENTERS[inside], model, mean=mean)
        assert fetch(proxy).numbers("v")[inside] == pytest.approx(expected.values)
    assert record(proxy)["chosen"]["variogram_west"] == "1 spherical(25)"


def test_soft_boundary_can_be_one_way():
    proxy = kriging(Target=cells(side=CELL_SIDES), DomainArray="side")
    hard, west = fetch(proxy).numbers("v"), CELL_SIDES == "west"
    proxy.Boundaries, proxy.SoftDistance, proxy.SoftContacts = "Soft", 99, ["west", "east"]
    expected = np.where(west, krige(POINTS, VALUES, GRID, MODEL).values, hard)
    assert fetch(proxy).numbers("v") == pytest.approx(expected)


def test_domain_without_samples_is_named_and_its_cells_counted(messages):
    sides = np.where(CENTERS[:, 2] > 50, "cover", CELL_SIDES)
    model = fetch(kriging(Target=cells(side=sides), DomainArray="side"))
    np.testing.assert_array_equal(np.isnan(model.numbers("v")), sides == "cover")
    assert "have no samples: cover" in messages.warnings[0]
    assert "36 of 216 locations got no estimate" in messages.warnings[1]


def test_samples_without_a_hole_name_do_not_make_one_hole():
    points = np.array([(x, 0.0, z) for x in (0, 40, 80) for z in range(6)])
    names = np.repeat(np.array(["", "B", ""], dtype=object), 6)
    with pytest.warns(GossanWarning, match="12 samples have no 'hole'"):
        labels = hole_labels(point_cloud(points, {"hole": names}))
    assert labels.tolist() == [1] * 6 + [0] * 6 + [2] * 6


def test_later_passes_fill_what_the_first_leaves():
    proxy = kriging(SearchRadii=[15, 15, 15], MinNeighbors=2, LaterPasses=["9", "1", "5"])
    proxy.Diagnostics = 1
    model = fetch(proxy)
    near = (np.linalg.norm(CENTERS[:, None] - POINTS, axis=2) <= 15).sum(axis=1)
    np.testing.assert_array_equal(model.values("v_pass"), np.where(near >= 2, 1, 2))
    np.testing.assert_array_equal(model.values("v_samples"), np.where(near >= 2, near, 5))


@pytest.mark.parametrize("kind", ["External Drift", "Collocated Cokriging"])
def test_perfect_secondary_is_read_from_the_target_and_followed(kind):
    secondary = np.sin(CENTERS).sum(axis=1)
    linear = samples(v=2 + 3 * secondary[GRID.locate(POINTS)])
    proxy = kriging(Samples=linear, Target=cells(s=secondary), Type=kind, SecondaryArray="s")
    assert fetch(proxy).numbers("v") == pytest.approx(2 + 3 * secondary)


@pytest.mark.parametrize("method", ["Moving Windows", "Kernel Convolution"])
def test_field_on_the_target_turns_the_variogram(method):
    axes = np.tile(Ellipsoid(1, (120, 30, 15)).axes, (216, 1, 1))
    target = produce(with_field(block_model(GRID), axes, np.ones((216, 2))))
    turned = parse_variogram(TEXT.replace("20, -10, 0", "120, 30, 15"))
    found = fetch(kriging(Target=target, LocalMethod=method)).numbers("v")
    assert found == pytest.approx(krige(POINTS, VALUES, GRID, turned).values)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"SearchRadii": [0.01] * 3}, "None of the 216 locations got an estimate"),
        ({"Mask": "zero"}, "mask keeps no location"),
        ({"LaterPasses": ["2", "", ""]}, "multiples of the Search Radii"),
        ({"LaterPasses": ["twice", "", ""]}, "needs a number"),
        ({"DomainArray": "side"}, "Target has no array 'side'"),
        ({"DomainArray": "side", "TargetDomainArray": "zero"}, "(0) match none"),
        ({"DomainVariograms": ["west", "sph(9)"]}, "need a Domain Array"),
        ({"LocalMethod": "Kernel Convolution"}, "needs an anisotropy field"),
    ],
)
def test_settings_that_estimate_nothing_are_refused(settings, message, messages):
    fetch(kriging(Target=cells(zero=np.zeros(216)), **settings))
    assert message in messages.take_error()


def test_masked_samples_and_a_drift_that_runs_wild_are_pointed_out(messages):
    flagged = samples(s=VALUES, mask=np.arange(30) > 3)
    target = cells(s=np.r_[1e3, np.ones(215)])
    fetch(kriging(Samples=flagged, Target=target, Type="External Drift", SecondaryArray="s"))
    assert "4 samples whose 'mask' is 0" in messages.warnings[0]
    assert "1 estimates lie far outside" in messages.warnings[1]


def test_nearest_neighbor_and_inverse_distance():
    distances = np.linalg.norm(CENTERS[:, None] - POINTS, axis=2)
    nearest = fetch(simple.GossanNearestNeighbor(Samples=samples(), Target=cells(), Array="side"))
    assert nearest.categories("side").spelled().tolist() == SIDES[distances.argmin(axis=1)].tolist()
    assert nearest.numbers("side_distance") == pytest.approx(distances.min(axis=1))
    inverse = simple.GossanInverseDistance(Samples=samples(), Target=cells(), Array="v", Power=3)
    expected = distances**-3 @ VALUES / (distances**-3).sum(axis=1)
    assert fetch(inverse).numbers("v") == pytest.approx(expected)


def test_global_kriging_equals_kriging_that_searches_every_sample():
    proxy = simple.GossanGlobalKriging(
        Samples=samples(), Target=cells(), Array="v", Variogram=TEXT, OutputVariance=1
    )
    for name in ("v", "v_variance"):
        assert fetch(proxy).numbers(name) == pytest.approx(fetch(kriging()).numbers(name))


def test_indicator_kriging_of_rocks_and_a_map_that_keeps_their_proportions():
    rocks = Categories.of(np.digitize(VALUES, [0.8, 3]) * 10, {0: "a", 10: "b", 20: "rare"})
    proxy = simple.GossanIndicatorKriging(
        Samples=samples(rock=rocks), Target=cells(), Array="rock", Variogram=TEXT
    )
    model = fetch(simple.GossanClassify(Input=proxy))
    found = np.column_stack([model.numbers(f"rock_p_{name}") for name in rocks.names])
    expected = krige(POINTS, np.eye(3)[rocks.labels], GRID, MODEL).values.clip(0)
    assert found == pytest.approx(expected / expected.sum(axis=1, keepdims=True))
    np.testing.assert_array_equal(model.values("rock"), 10 * found.argmax(axis=1))
    kept = model.categories("rock_class")
    assert (kept.names, kept.codes) == (rocks.names, rocks.codes)
    assert np.abs(np.bincount(kept.labels) - found.sum(axis=0)).max() < 1


def test_thresholds_take_their_own_models_and_a_flag_keeps_the_mean_probability():
    proxy = simple.GossanIndicatorKriging(
        Samples=samples(),
        Target=cells(),
        Array="v",
        Variogram=TEXT,
        Thresholds=[2, 0.5],
        IndicatorVariograms=["2.0", "1 nugget"],
    )
    model = fetch(simple.GossanClassify(Input=proxy, Probabilities=["v_p_above_2"]))
    low, high = krige(POINTS, VALUES > 0.5, GRID, MODEL).values.clip(0, 1), np.mean(VALUES > 2)
    above = model.numbers("v_p_above_2")
    assert above == pytest.approx((high + np.minimum(low, high)) / 2)
    assert model.numbers("v_p_above_0.5") == pytest.approx((low + np.maximum(low, high)) / 2)
    assert model.values("v_p_above_2_class").sum() == round(above.sum())


def test_cross_validation_withholds_holes_within_domains():
    holes = np.arange(30) // 3
    proxy = simple.GossanCrossValidation(
        Samples=samples(hole=holes), Array="v", Variogram=TEXT, DomainArray="side"
    )
    errors = np.empty(30)
    for row in range(30):
        kept = (holes != holes[row]) & (SIDES[row] == SIDES)
        errors[row] = (
            krige(POINTS[kept], VALUES[kept], POINTS[[row]], MODEL).values[0] - VALUES[row]
        )
    assert fetch(proxy).numbers("v_error") == pytest.approx(errors)
    scores = fetch(proxy, 2)
    assert scores["domain"].tolist() == ["All", "east", "west"]
    assert scores["rmse"][2] == pytest.approx(np.sqrt(np.mean(errors[SIDES == "west"] ** 2)))


def test_cross_validation_of_the_nearest_neighbor_beyond_a_buffer():
    proxy = simple.GossanCrossValidation(
        Samples=samples(), Array="v", Type="Nearest Neighbor", Buffer=20
    )
    distances = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
    nearest = np.where(distances < 20, np.inf, distances).argmin(axis=1)
    assert fetch(proxy).numbers("v_estimate") == pytest.approx(VALUES[nearest])


def test_swaths_average_whole_cells_and_the_samples_in_them():
    weights, fraction = RANDOM.uniform(1, 2, 30), RANDOM.uniform(size=216)
    values = np.where(CENTERS[:, 2] < 40, CENTERS.sum(axis=1), np.nan)
    proxy = simple.GossanSwathPlot(
        Samples=samples(v_weight=weights),
        Model=cells(v=values, fraction=fraction),
        Array="v",
        Direction="Northing",
        Width=30,
    )
    table = fetch(proxy)
    assert table["position"].tolist() == [15, 45]
    north, inside = ((each[:, 1] > 30) & (each[:, 2] < 40) for each in (CENTERS, POINTS))
    assert {name: column[1] for name, column in table.items()} == pytest.approx(
        {
            "position": 45,
            "model_v": np.average(values[north], weights=fraction[north]),
            "declustered": np.average(VALUES[inside], weights=weights[inside]),
            "samples": VALUES[inside].mean(),
            "sample_count": inside.sum(),
            "model_count": 72,
        }
    )


@pytest.mark.parametrize("count", [1, 2, 30])
@pytest.mark.parametrize(
    "name", ["Kriging", "GlobalKriging", "IndicatorKriging", "InverseDistance"]
)
def test_constant_samples_however_few_give_their_value_with_nothing_set(name, count):
    constant = produce(point_cloud(POINTS[:count], {"v": np.full(count, 2.5)}))
    proxy = getattr(simple, f"Gossan{name}")(Samples=constant, Target=cells(), Array="v")
    assert fetch(proxy).numbers("v") == pytest.approx(2.5)


def test_each_domain_is_fitted_by_itself_so_another_domains_samples_change_nothing():
    proxies = [
        kriging(
            Samples=samples(v=v), Target=cells(side=CELL_SIDES), DomainArray="side", Variogram=""
        )
        for v in (VALUES, np.where(SIDES == "east", VALUES**3, VALUES))
    ]
    one, other = (fetch(proxy).numbers("v") for proxy in proxies)
    np.testing.assert_array_equal(one == other, CELL_SIDES == "west")
