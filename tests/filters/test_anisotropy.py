import numpy as np
import pytest

from gossan.algorithms.anisotropy.conventions import axes_from
from gossan.algorithms.geometry.ellipsoid import Ellipsoid
from gossan.algorithms.geometry.grid import Grid
from gossan.filters import simple
from gossan.filters.core.datasets.geometry import block_model, point_cloud
from support.pipelines import fetch, produce, record
from support.public_data import public

UTM = np.array([612_345.0, 7_750_000.0, 900.0])


def rmse(model, array, truth):
    return np.sqrt(np.mean((fetch(model).numbers(array) - truth) ** 2))


def cosines(first, second):
    return np.abs(np.sum(first * second, axis=1)) / np.linalg.norm(second, axis=1)


@pytest.mark.parametrize("angles", [(30, -20, 10), (200, -75, 130)])
def test_tensor_glyph_draws_the_ellipsoid(angles):
    field = simple.GossanConvertAngles(
        Input=produce(block_model(Grid(-0.5, 1, (1, 1, 1)))),
        Source="Typed",
        Angles=angles,
        Ratios=[0.5, 0.2],
    )
    centers = simple.CellCenters(Input=field)
    glyphs = simple.TensorGlyph(
        Input=centers, Tensors=["POINTS", "anisotropy_tensor"], ScaleFactor=4
    )
    distances = Ellipsoid((1, 0.5, 0.2), angles).distance(fetch(glyphs).points)
    assert len(distances) > 20
    np.testing.assert_allclose(distances, 4 * glyphs.GlyphType.Radius, rtol=1e-5)


def test_triangles_of_a_sphere_give_radial_minor_axes_on_a_target():
    ball = simple.Sphere(Radius=50, ThetaResolution=40, PhiResolution=40)
    target = produce(block_model(Grid(-50, 10, (10, 10, 10))))
    surface = simple.GossanSurfaceAnisotropy(Input=ball, MajorDirection="Along Strike")
    field = fetch(simple.GossanInterpolateAnisotropy(Field=surface, Target=target))
    assert np.median(cosines(field.values("minor_axis"), field.points)) > 0.999
    assert np.abs(field.numbers("anisotropy_dip")).max() < 2
    np.testing.assert_allclose(field.numbers("minor_ratio"), 0.25)


def test_pca_follows_the_skeleton_of_a_folded_body_at_utm_coordinates():
    grid = Grid(np.add(UTM, (-50, 0, 0)), 2, (50, 15, 25))
    radial = (grid.centers() - UTM) * (1, 0, 1)
    body = np.abs(np.linalg.norm(radial, axis=1) - 38) < 6
    pca = simple.GossanPCAAnisotropy(Input=produce(block_model(grid, {"mask": body})))
    assert np.quantile(cosines(fetch(pca).values("minor_axis"), radial)[body], 0.1) > 0.98
    radii = np.linalg.norm((fetch(pca, 1).points - UTM)[:, [0, 2]], axis=1)
    assert np.quantile(np.abs(radii - 38), 0.95) < 2


def test_dips_come_back_as_leapfrog_angles_and_blanks_stay_blank():
    arrays = {"dip": np.array([35.0, np.nan]), "strike": np.array([20.0, 5.0])}
    field = simple.GossanDipAnisotropy(
        Input=produce(point_cloud(np.eye(3)[:2], arrays)),
        DipArray="dip",
        DirectionArray="strike",
        Direction="Strike",
    )
    result = fetch(simple.GossanConvertAngles(Input=field, WantedConvention="Leapfrog"))
    angles = [result.numbers(f"leapfrog_{name}") for name in ("dip", "dip_azimuth", "pitch")]
    np.testing.assert_allclose(np.transpose(angles), [(35, 110, 90), (np.nan,) * 3])


def test_local_anisotropy_beats_the_best_global_one_by_a_tenth():
    deposit = simple.GossanExampleDeposit(CellSize=[25, 40, 10])
    samples, blocks = simple.OutputPort(deposit, 2), simple.OutputPort(deposit, 1)
    truth = fetch(deposit, 1).numbers("true_Cu")
    from_logs = simple.GossanInterpolateAnisotropy(
        Field=simple.GossanGradientAnisotropy(Input=samples, Array="rock"), Target=blocks
    )
    # Both models are the best that benchmarks/studies/folded_anisotropy.py finds.
    best_global, local = (
        rmse(
            simple.GossanKriging(Samples=samples, Target=target, Array="Cu", Variogram=model),
            "Cu",
            truth,
        )
        for target, model in (
            (blocks, "0.12 nug + exp(385, 139, 90; 2, -1, 24)"),
            (from_logs, "0.12 nug + exp(567, 302, 60)"),
        )
    )
    assert local < 0.9 * best_global


def test_moving_windows_beat_isotropy_on_walker_lake_with_defaults():
    samples = np.loadtxt(public("walker_lake/walker.dat"), skiprows=8)
    cells = np.loadtxt(public("walker_lake/Exhaustive_set.csv"), delimiter=",", skiprows=1)
    grid = produce(block_model(Grid((0.5, 0.5, -0.5), 1, (260, 300, 1))))
    points = produce(point_cloud(np.c_[samples[:, 1:3], 0 * samples[:, 0]], {"V": samples[:, 3]}))
    image = simple.GossanInverseDistance(Samples=points, Target=grid, Array="V", MaxNeighbors=16)
    field = simple.GossanGradientAnisotropy(Input=image, Array="V")
    plain, local = (
        rmse(
            simple.GossanKriging(Samples=points, Target=target, Array="V", MaxNeighbors=16),
            "V",
            cells[:, 3],
        )
        for target in (grid, field)
    )
    assert local < plain


def test_realizations_return_from_deformed_space_to_their_blocks(scene, messages):
    truth = fetch(scene.deposit, 1)
    kept = truth.points[:, 2] < 300
    masked = produce(truth.with_arrays({"mask": kept}))
    field = simple.GossanGradientAnisotropy(Input=masked, Array="true_height")
    deformed = simple.GossanSpatialDeformation(Samples=scene.samples, Target=field, Nodes=500)
    assert "major_axis" not in fetch(deformed, 1).names
    simulated = simple.GossanSGS(
        Samples=simple.OutputPort(deformed, 0),
        Target=simple.OutputPort(deformed, 1),
        Array="Cu",
        Variogram="0.1 nug + 0.9 exp(300)",
        Realizations=2,
    )
    back = simple.GossanUndoDeformation(Input=simulated, Target=field)
    for step in (0, 1):
        blocks = fetch(back, step=step)
        np.testing.assert_array_equal(
            blocks.numbers("Cu")[kept], fetch(simulated, step=step).numbers("Cu")
        )
        assert np.isnan(blocks.numbers("Cu")[~kept]).all()
        np.testing.assert_array_equal(blocks.numbers("true_Cu"), truth.numbers("true_Cu"))
    back.Target = simple.GossanBlockModel(CellCounts=[20, 12, 20])
    back.UpdatePipeline(1.0)
    assert "did not come from this Target" in messages.take_error()


def test_choose_field_prefers_a_strong_field_on_rings():
    points = np.random.default_rng(1).uniform(-50, 50, (400, 3)) * (1, 1, 0)
    arrays = {"z": np.sin(np.linalg.norm(points, axis=1) / 3)}
    choose = simple.GossanChooseField(
        Samples=produce(point_cloud(points, arrays)),
        Target=produce(block_model(Grid((-50, -50, 0), 5, (20, 20, 1)))),
        Array="z",
        Windows=[8],
        LowestRatios=[0.2, 1],
        Variogram="exp(60)",
        Folds=3,
    )
    ranking, field = fetch(choose, 1), fetch(choose)
    assert len(ranking["rmse"]) == 2 + 2 * 3
    assert (np.diff(ranking["rmse"]) >= 0).all()
    assert ranking["lowest_ratio"][0] == record(choose)["chosen"]["lowest_ratio"] == 0.2
    assert np.median(cosines(field.values("major_axis"), field.points * (1, 1, 0))) < 0.15
    assert fetch(choose, 2).attached("variogram_z") == ranking["variogram"][0]


@pytest.mark.parametrize(("axis", "gslib"), [("Y", (120, -40)), ("X", (30, 0))])
def test_the_user_chooses_datamines_major_axis(scene, axis, gslib):
    given = {"Source": "Typed", "GivenConvention": "Datamine 312", "Angles": [120, 40, 0]}
    there = simple.GossanConvertAngles(Input=scene.grid, GivenMajorAxis=axis, **given)
    azimuth, dip, _ = record(there)["chosen"]["converted_angles"]
    assert (azimuth % 180, dip) == pytest.approx(gslib)
    back = simple.GossanConvertAngles(
        Input=there, WantedConvention="Datamine 312", WantedMajorAxis=axis
    )
    angles = [fetch(back).numbers(f"datamine_angle{k}")[0] for k in (1, 2, 3)]
    found, expected = (axes_from("Datamine 312", each)[0] for each in (angles, (120, 40, 0)))
    np.testing.assert_allclose(np.abs(found @ expected.T), np.eye(3), atol=1e-6)
