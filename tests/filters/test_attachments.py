"""What filters hand to each other is used only on the data that it describes, or not in silence."""

import numpy as np
import pytest

from gossan.algorithms.categories import part_of
from gossan.algorithms.covariance.text import parse_variogram
from gossan.algorithms.geometry.grid import Grid
from gossan.algorithms.simulation.gaussian_field import GaussianField
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from support.pipelines import fetch, produce, record

MODEL = "0.05 nugget + 0.95 spherical(400, 100, 30; 90, 0, 0)"
MAP = Grid((0, 0, -0.5), (5, 5, 1), (40, 40, 1))


def warned(messages, words):
    return any(words in each for each in messages.warnings)


@pytest.fixture
def clustered():
    """A grade of about 1 all over, but of 5 in one small corner that has half the samples."""
    random = np.random.default_rng(0)
    plan = np.vstack(
        [np.array(list(np.ndindex(10, 10))) * 20.0 + 10, random.uniform(0, 20, (100, 2))]
    )
    grade = np.where(plan.max(axis=1) < 20, 5.0, 1.0) * random.lognormal(0, 0.1, 200)
    return produce(point_cloud(np.c_[plan, np.zeros(200)], {"Cu": grade}))


def simulated(samples, steps=4, **settings):
    settings = {"Target": produce(block_model(MAP)), "Variogram": "spherical(10)", **settings}
    grades = simple.GossanSGS(Samples=samples, Array="Cu", **settings)
    return np.array([fetch(grades, step=step).numbers("Cu") for step in range(steps)]), grades


def test_scores_from_upstream_do_not_undo_declustering(clustered, messages):
    scores = simple.GossanNormalScores(Input=clustered, Array="Cu")
    for samples in (scores, simple.GossanDecluster(Input=scores, Array="Cu")):
        assert simulated(samples)[0].mean() < 1.4  # the plain mean is 3
        assert "made again" in messages.warnings.pop()


def test_scores_that_describe_the_samples_are_used(clustered, messages):
    weighted = simple.GossanDecluster(Input=clustered, Array="Cu")
    for samples, decluster in ((weighted, 1), (clustered, 0)):
        scores = simple.GossanNormalScores(Input=samples, Array="Cu", UpperTail="Extend", Highest=9)
        notes = record(simulated(scores, 1, Decluster=decluster)[1])["notes"]
        assert "The scores in 'Cu_score' were used." in notes
    assert not messages.warnings


def test_scores_of_all_samples_do_not_give_the_histogram_of_some(clustered):
    scores = simple.GossanNormalScores(Input=clustered, Array="Cu")
    rich = simple.Threshold(
        Input=scores, Scalars=["POINTS", "Cu"], LowerThreshold=3, UpperThreshold=99
    )
    assert simulated(rich, Decluster=0)[0].min() >= 3


@pytest.fixture
def modelled(scene):
    return simple.GossanVariogramModel(Input=scene.samples, Array="Cu", Variogram=MODEL)


def test_a_model_of_all_domains_gives_each_its_shape_and_its_own_sill(modelled, scene):
    check = simple.GossanCrossValidation(Samples=modelled, Array="Cu", DomainArray="rock")
    samples = fetch(scene.samples)
    rocks, grades = samples.categories("rock").spelled(), samples.numbers("Cu")
    for rock in ("Shale", "Massive Sulphide"):
        model = parse_variogram(record(check)["chosen"][f"variogram_{rock}"])
        assert model.sill == pytest.approx(grades[rocks == rock].var() / grades.var(), rel=1e-4)
        assert model.anisotropy.ranges == (400, 100, 30)


@pytest.mark.parametrize(("method", "array"), [("Kriging", "Cu"), ("SGS", "Cu_score")])
def test_a_model_of_one_domain_serves_that_domain_alone(method, array, scene):
    scores = simple.GossanNormalScores(Input=scene.samples, Array="Cu")
    samples = simple.GossanVariogramModel(
        Input=scores, Array=array, Variogram=MODEL, DomainArray="rock", Domain="Shale"
    )
    domains = {"DomainArray": "rock", "TargetDomainArray": "true_rock"}
    if method == "SGS":
        domains = {"DomainArray": "true_rock", "SampleDomainArray": "rock"}
    model = getattr(simple, f"Gossan{method}")(
        Samples=samples, Target=scene.truth, Array="Cu", **domains
    )
    chosen = record(model)["chosen"]
    assert chosen["variogram_Shale"] == MODEL != chosen["variogram_Volcanics"]


def test_a_model_that_cannot_serve_or_no_longer_fits_is_told(modelled, scene, messages):
    unbounded = simple.GossanVariogramModel(Input=scene.samples, Array="Cu", Variogram="power(99)")
    fetch(simple.GossanSGS(Samples=unbounded, Target=scene.grid, Array="Cu"))
    assert "attached for 'Cu' is not one of 'Cu_score'" in messages.warnings.pop()
    poor = simple.Threshold(
        Input=modelled, Scalars=["POINTS", "Cu"], LowerThreshold=0, UpperThreshold=0.2
    )
    fetch(simple.GossanKriging(Samples=poor, Target=scene.grid, Array="Cu"))
    assert warned(messages, "was made for samples with a variance")


def test_an_indicators_model_reaches_sis_and_indicator_kriging(scene):
    coded = simple.GossanIndicators(Input=scene.samples, Array="rock")
    samples = simple.GossanVariogramModel(Input=coded, Array="rock_is_Shale", Variogram=MODEL)
    settings = {"Target": scene.grid, "Array": "rock"}
    assert (
        record(simple.GossanSIS(Samples=samples, **settings))["chosen"]["variogram_Shale"] == MODEL
    )
    attached = simple.GossanIndicatorKriging(Samples=samples, **settings)
    typed = simple.GossanIndicatorKriging(
        Samples=scene.samples, IndicatorVariograms=["Shale", MODEL], **settings
    )
    np.testing.assert_array_equal(
        *(fetch(each).numbers("rock_p_Shale") for each in (attached, typed))
    )


@pytest.mark.parametrize("method", ["InverseDistance", "NearestNeighbor"])
def test_estimators_without_a_variogram_follow_an_attached_ones_angles(method, modelled, scene):
    create = getattr(simple, f"Gossan{method}")
    settings = {"Target": scene.grid, "Array": "Cu", "SearchRadii": [900, 300, 200]}
    followed = create(Samples=modelled, **settings)
    typed = create(Samples=scene.samples, SearchAngles=[90, 0, 0], **settings)
    np.testing.assert_array_equal(fetch(followed).numbers("Cu"), fetch(typed).numbers("Cu"))


def test_the_published_chain_uses_its_c_and_calibration_says_that_it_does_not(scene, messages):
    distances = simple.GossanSignedDistanceC(
        Input=scene.samples, Array="rock", C=150, Beta=1.2, Ranges=[3, 3, 1]
    )
    settings = {"Samples": distances, "Target": scene.grid, "Array": "rock"}
    default, fixed = (
        simple.GossanClassifierC(**settings),
        simple.GossanClassifierC(Method="Fixed C", **settings),
    )
    np.testing.assert_array_equal(fetch(default).values("rock"), fetch(fixed).values("rock"))
    assert set(record(default)["chosen"]["c"]) == {150}
    assert not messages.warnings
    fetch(simple.GossanClassifierC(Method="Calibrated", **settings))
    assert warned(messages, "C has no effect")


def test_a_split_takes_its_own_variogram_and_search(scene):
    settings = {
        "Samples": scene.samples,
        "Target": scene.grid,
        "Array": "rock",
        "Method": "Fixed C",
    }
    settings.update(C=40, Hierarchy=["Cover", "", "", "Shale", "", ""], OutputDistances=1)
    flat, usual = "0.01 nugget + spherical(900, 900, 90)", "0.01 nugget + spherical(700)"
    mixed = simple.GossanClassifierC(
        Variogram=usual, SplitModels=["Cover", flat, "800 800 400", "12"], **settings
    )
    all_flat = simple.GossanClassifierC(
        Variogram=flat, SearchRadii=[800, 800, 400], MaxNeighbors=12, **settings
    )
    all_usual = simple.GossanClassifierC(Variogram=usual, **settings)
    for rock, twin in (("Cover", all_flat), ("Shale", all_usual)):
        found, expected = (fetch(each).numbers(f"rock_distance_{rock}") for each in (mixed, twin))
        np.testing.assert_allclose(found, expected, atol=1e-2)


FIGURES = {
    "Statistics": (0, "mean", {}),
    "TopCut": (2, "cut", {}),
    "Decluster": (1, "mean", {}),
    "VariogramModel": (3, "sill", {"Anisotropy": "Isotropic"}),
    "ExperimentalVariogram": (0, "value", {"Lag": 30}),
    "Correlations": (0, "pearson", {"Arrays": ["Cu", "Zn"]}),
}


@pytest.fixture(params=["mask", "vtkValidPointMask", "vtkGhostType"])
def left_out(request, scene):
    """All but the western samples left out in one of the three ways, and those samples alone."""
    samples = fetch(scene.samples)
    west = samples.points[:, 0] < 400
    arrays = {name: samples.column(name) for name in ("Cu", "Zn", "hole")}
    flags = (~west if request.param == "vtkGhostType" else west).astype(np.uint8)
    flagged = point_cloud(samples.points, {**arrays, request.param: flags})
    alone = point_cloud(
        samples.points[west], {name: part_of(each, west) for name, each in arrays.items()}
    )
    return produce(flagged), produce(alone)


@pytest.mark.parametrize("name", FIGURES)
def test_samples_that_are_left_out_count_for_nothing_in_a_statistic(name, left_out):
    port, column, settings = FIGURES[name]
    settings = settings if "Arrays" in settings else {"Array": "Cu", **settings}
    create = getattr(simple, f"Gossan{name}")
    found, expected = (fetch(create(Input=each, **settings), port)[column] for each in left_out)
    np.testing.assert_allclose(found, expected, 1e-4)


def test_histogram_reproduction_compares_with_the_samples_that_count(left_out, scene):
    found, expected = (
        simple.GossanHistogramReproduction(
            Input=scene.truth, Samples=each, Array="true_Cu", SampleArray="Cu"
        )
        for each in left_out
    )
    np.testing.assert_allclose(fetch(found, 1)["samples"], fetch(expected, 1)["samples"])


def test_tail_limits_go_by_domain(scene):
    samples, rocks = fetch(scene.samples), fetch(scene.truth).categories("true_rock").spelled()
    grades = samples.numbers("Cu")
    cover = grades[samples.categories("rock").spelled() == "Cover"].max()
    domains = {"Target": scene.truth, "DomainArray": "true_rock", "SampleDomainArray": "rock"}
    drawn = simulated(scene.samples, TailLimits=[0, 2 * grades.max()], **domains)[0]
    assert cover < drawn[:, rocks == "Cover"].max() <= 2 * cover
    drawn = simulated(scene.samples, DomainTailLimits=["Cover", "", "5"], **domains)[0]
    assert 2 * cover < drawn[:, rocks == "Cover"].max() <= 5


def test_two_rock_models_with_one_seed_are_independent():
    points = Grid(0, (60, 60, 5), (5, 5, 20)).centers()
    logged = GaussianField(parse_variogram("gaussian(110, 110, 70)"), 1, "test").at(points) > 0
    arrays = {"lith": logged.astype(int), "alt": logged.astype(int), "hole": np.arange(500) % 25}
    samples, target = (
        produce(point_cloud(points, arrays)),
        produce(block_model(Grid(0, 15, (20, 20, 6)))),
    )
    departures = []
    for array in ("lith", "alt"):
        rocks = simple.GossanClassifierC(
            Samples=samples, Target=target, Array=array, Ranges=[3, 3, 2]
        )
        drawn = np.array([fetch(rocks, step=step).numbers(array) for step in range(20)])
        departures.append((drawn - drawn.mean(axis=0)).ravel())
    assert abs(np.corrcoef(departures)[0, 1]) < 0.1


def test_rock_realizations_that_go_unused_are_told(scene, messages):
    rocks = simple.GossanSIS(
        Samples=scene.samples, Target=scene.grid, Array="rock", Realizations=100
    )
    simulated(scene.samples, 1, Target=rocks)
    assert warned(messages, "first 20 of the Target's 100")


def test_simple_kriging_returns_to_the_declustered_mean_far_from_samples(clustered, messages):
    far = produce(point_cloud(np.array([[260.0, 260, 0], [270, 250, 0]])))
    settings = {"Samples": clustered, "Target": far, "Array": "Cu", "Variogram": "spherical(20)"}
    kriged = simple.GossanKriging(Type="Simple", **settings)
    assert fetch(kriged).numbers("Cu") == pytest.approx(1.04, abs=0.2)
    assert fetch(simple.GossanIndicatorKriging(Type="Simple", **settings)).numbers("Cu").max() < 1.3
    kriged.Mean = 40
    assert fetch(kriged).numbers("Cu") == pytest.approx(40)
    assert warned(messages, "outside the samples'")


def test_the_indicator_e_type_of_a_domain_keeps_to_its_own_grades(scene):
    model = simple.GossanIndicatorKriging(
        Samples=scene.samples,
        Target=scene.truth,
        Array="Cu",
        DomainArray="rock",
        TargetDomainArray="true_rock",
    )
    samples, model = fetch(scene.samples), fetch(model)
    for rock in samples.categories("rock").names:
        own = samples.numbers("Cu")[samples.categories("rock").spelled() == rock]
        found = model.numbers("Cu")[model.categories("true_rock").spelled() == rock]
        assert own.min() <= found.min() <= found.max() <= own.max()


@pytest.mark.parametrize(
    ("name", "mean"), [("V", 1), ("V_ppm", 1), ("Vp", 0.19), ("V (m/s)", 0.19)]
)
def test_column_means_are_harmonic_by_the_unit(name, mean):
    column = produce(block_model(Grid(0, 10, (1, 1, 2)), {name: np.array([0.1, 1.9])}))
    assert fetch(simple.GossanColumnMeans(Input=column, Array=name)).numbers(name) == pytest.approx(
        mean
    )


def test_slowness_is_filled_with_the_slowness_of_the_fill():
    column = produce(block_model(Grid(0, 10, (1, 1, 10)), {"DT": np.full(10, 100.0)}))
    means = simple.GossanColumnMeans(Input=column, Array="DT", ToDatum=1, Datum=200, FillValue=3048)
    assert fetch(means).numbers("DT") == pytest.approx(100)
