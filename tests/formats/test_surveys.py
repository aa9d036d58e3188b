"""Surveys with blunders give the paths that rods and rock allow, and list what was changed."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from gossan.algorithms.drillholes.desurvey import directions_of
from gossan.algorithms.drillholes.surveys import Stations, desurveyed
from gossan.formats.collars import Layout
from gossan.formats.drillholes import read_drillholes
from support.public_data import public

UP = "Upward hole"
SURFACE = {f"S{k}": (60.0 * k, 0, 500) for k in range(4)}


def straight(collar, azimuth, dip, length=200):
    azimuth, dip = np.radians([azimuth, dip])
    step = [np.sin(azimuth) * np.cos(dip), np.cos(azimuth) * np.cos(dip), np.sin(dip)]
    return np.add(collar, length * np.array(step))


def text(headings, rows):
    return headings + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def toes_of(holes):
    ends = holes.vertices[np.cumsum(holes.counts) - 1]
    return dict(zip(holes.log.holes.spelled(), ends))


@pytest.fixture
def read(file):
    def read(collars, stations, convention="Automatic", angles="azimuth,dip", length=200, extra=""):
        rows = [(name, *place, length) for name, place in collars.items()]
        headings = f"hole,x,y,z,{extra}max_depth"
        holes = read_drillholes(
            file(text(headings, rows), "collars.csv"),
            file(text(f"hole,depth,{angles}", stations), "survey.csv"),
            layout=Layout(dip_convention=convention),
        )
        found = [(p.kind, p.hole, p.row) for p in holes.problems if p.kind != "Shared collar"]
        return toes_of(holes), sorted(found)

    return read


def one_hole(*angles, spacing=40):
    return {"A": (0, 0, 0)}, [("A", k * spacing, *each) for k, each in enumerate(angles)]


@pytest.mark.parametrize("down", [-1, 1])
@pytest.mark.parametrize("dip", [12, 55, 84])
@pytest.mark.parametrize("wrong", [[0], [2], [5], [1, 2], [0, 5], [1, 3]])
def test_stations_with_the_wrong_sign_are_corrected_and_listed(wrong, dip, down, read):
    angles = [(130, down * dip * (-1 if k in wrong else 1)) for k in range(6)]
    toes, found = read(*one_hole(*angles))
    assert_allclose(toes["A"], straight((0, 0, 0), 130, -dip), atol=1e-9)
    assert found == [("Wrong sign of dip", "A", k + 2) for k in wrong]


@pytest.mark.parametrize("wrong", [[0], [3], [5], [2, 3]])
def test_a_back_bearing_is_turned_round(wrong, read):
    toes, found = read(*one_hole(*[(220 if k in wrong else 40, -70) for k in range(6)]))
    assert_allclose(toes["A"], straight((0, 0, 0), 40, -70), atol=1e-9)
    assert found == [("Azimuth reversed", "A", k + 2) for k in wrong]


@pytest.mark.parametrize("place", [0, 2, 4])
@pytest.mark.parametrize(
    "reading", [(0, 0), (-999, -50), (999, -50), (-99, -50), (250, 999), (250, -99), (250, -500)]
)
def test_codes_and_wild_stations_are_left_out(reading, place, read):
    angles = [reading if k == place else (250, -50) for k in range(5)]
    toes, found = read(*one_hole(*angles))
    assert_allclose(toes["A"], straight((0, 0, 0), 250, -50), atol=1e-9)
    assert found == [("Unusable station", "A", place + 2)]


@pytest.mark.parametrize(
    ("reading", "meant", "kind"),
    [
        ((372.5, -45), (12.5, -45), "Azimuth outside 0 to 360"),
        ((-20, -45), (340, -45), "Azimuth outside 0 to 360"),
        ((30, -110), (210, -70), "Dip beyond vertical"),
    ],
)
def test_angles_beyond_their_range_mean_what_they_say(reading, meant, kind, read):
    toes, found = read(*one_hole(reading, reading))
    assert_allclose(toes["A"], straight((0, 0, 0), *meant), atol=1e-9)
    assert found == [(kind, "A", 2)]


def test_gradians_count_only_where_they_are_stated(read):
    toes, found = read(*one_hole((350, -50)), angles="Azimuth (gon),Dip (gon)")
    assert_allclose(toes["A"], straight((0, 0, 0), 315, -45), atol=1e-9)
    assert not found
    assert_allclose(read(*one_hole((350, -50)))[0]["A"], straight((0, 0, 0), 350, -50), atol=1e-9)


def test_a_lasting_dogleg_is_kept_and_listed(read):
    toes, found = read(*one_hole((0, -80), (0, -80), (0, -40), (0, -40)))
    assert found == [("Dogleg", "A", 4)]
    assert toes["A"][1] > 120 * np.cos(np.radians(40))


@pytest.mark.parametrize(
    "angles",
    [
        [(90, dip) for dip in (-9, -5, -2, 1, 4, 2)],
        [(90, dip) for dip in (-2, 2, -2, 2, -3, -3)],
        [(10, -85), (10, -88), (190, -88), (190, -85)],
    ],
)
def test_a_hole_may_bend_through_the_horizontal_or_the_vertical(angles, read):
    assert read(*one_hole(*angles))[1] == []


@pytest.mark.parametrize("heading", ["Inclination", "INC (deg)", "Dip"])
def test_a_horizontal_well_is_measured_from_vertical(heading, read):
    radius = 600 / (np.pi / 2)
    angles = [(45, each) for each in (0, 0, 30, 60, 90, 90.4, 89.6, 90, 90, 90, 90)]
    toes, found = read(*one_hole(*angles, spacing=200), angles=f"azi,{heading}", length=2000)
    assert_allclose(toes["A"], [*[(radius + 1200) / np.sqrt(2)] * 2, -200 - radius], atol=0.05)
    assert not found


@pytest.mark.parametrize(("down", "rising"), [(-1, []), (1, []), (-1, [60, 15])])
def test_a_campaign_with_the_other_sign_is_taken_out_of_the_air(down, rising, read):
    fan = {f"U{k}": dip for k, dip in enumerate([*rising, -10, -25, -40, -55, -70, -80, -85])}
    collars = {**SURFACE, **dict.fromkeys(fan, (70, 20, 200))}
    stations = [(name, 0, 90, -down * 65) for name in SURFACE]
    stations += [(name, 0, 0, -down * dip) for name, dip in fan.items()]
    toes, found = read(collars, stations)
    for name, collar in collars.items():
        angles = (0, fan[name]) if name in fan else (90, -65)
        assert_allclose(toes[name], straight(collar, *angles), atol=1e-9)
    kinds = {name: kind for kind, name, _ in found}
    assert kinds == {
        **dict.fromkeys(SURFACE, "Hole upside down"),
        **{f"U{k}": UP for k in range(len(rising))},
    }


REAL_UPHOLES = {
    "under the surface holes": (SURFACE, [((90, 0, 250), 75)]),
    "beside the surface holes": (SURFACE, [((480, 0, 250), 50)]),
    "the majority": (SURFACE, [((90, 0, 250), dip) for dip in (80, 70, 60, 50, 40, 20, -45)]),
    "from a valley side": (SURFACE, [((900, 0, 495), 20)]),
    "on one level": ({}, [((30 * k, 0, 0), dip) for k, dip in enumerate([70, 10, -20, -45, -60])]),
    "in a large ring": ({}, [((0, 0, 0), dip) for dip in range(70, -90, -4)]),
    "in steep fans": ({}, [((x, 0, 0), dip) for x in (0, 25) for dip in (60, -50, -75)]),
}


@pytest.mark.parametrize("case", REAL_UPHOLES)
def test_real_upholes_stay(case, read):
    surface, others = REAL_UPHOLES[case]
    holes = {name: (collar, -60) for name, collar in surface.items()}
    holes.update({f"U{k}": each for k, each in enumerate(others)})
    toes, found = read(
        {name: collar for name, (collar, _) in holes.items()},
        [(name, 0, 0, dip) for name, (_, dip) in holes.items()],
    )
    for name, (collar, dip) in holes.items():
        assert_allclose(toes[name], straight(collar, 0, dip), atol=1e-9)
    assert {name for _, name, _ in found} == {name for name, (_, dip) in holes.items() if dip > 0}


def test_a_chosen_convention_holds_and_holes_in_the_air_are_listed(read, heard):
    stations = [(name, 0, 0, 60 if name == "S2" else -60) for name in SURFACE]
    toes, found = read(SURFACE, stations, "Negative Down")
    assert_allclose(toes["S2"], straight(SURFACE["S2"], 0, 60), atol=1e-9)
    assert found == [("Rises above every collar", "S2", 4)]
    assert "ends 173 above" in heard.warnings


@pytest.mark.parametrize(
    ("convention", "depth", "kinds"),
    [
        ("Automatic", 30, []),
        ("Negative Down", 30, ["Wrong sign of dip"]),
        ("Negative Down", 0, ["Collar and survey differ"]),
    ],
)
def test_the_survey_outranks_a_collar_dip_of_the_other_sign(convention, depth, kinds, read):
    collars, stations = {"A": (0, 0, 0, 80, 55)}, [("A", depth, 80, -55)]
    toes, found = read(collars, stations, convention, extra="azimuth,dip,")
    assert_allclose(toes["A"], straight((0, 0, 0), 80, -55), atol=1e-9)
    assert [kind for kind, *_ in found] == kinds


@pytest.mark.parametrize("by_hole", [True, False])
@pytest.mark.parametrize(
    "pattern", ["wolfpass/Wolfpass_{}.csv", "babbitt/{}_BABBITT.csv", "marvin/{}.csv"]
)
def test_public_surveys_survive_flipped_signs(pattern, by_hole, file):
    collar, survey = (public(pattern.format(each)) for each in ("collar", "survey"))
    truth = read_drillholes(collar, survey, layout=Layout(dip_convention="Positive Down"))
    assert {each.kind for each in truth.problems} <= {"Shared collar", "No intervals"}
    headings, *rows = csv.reader(survey.read_text(encoding="utf-8-sig").splitlines())
    holes = np.unique([row[0] for row in rows], return_inverse=True)[1]
    draws = np.random.default_rng(1).random(len(rows))
    flipped, dip = draws[holes] < 0.45 if by_hole else draws < 0.15, headings.index("DIP")
    for row in np.flatnonzero(flipped):
        rows[row][dip] = -float(rows[row][dip])

    corrected = read_drillholes(collar, file(text(",".join(headings), rows)))

    toes, right = toes_of(corrected), toes_of(truth)
    wrong = {name for name in right if not np.allclose(toes[name], right[name], 0, 1e-6)}
    assert wrong <= {each.hole for each in corrected.problems if each.kind == UP and not each.minor}
    assert len(wrong) <= 1


@given(st.integers(0, 2**32 - 1), st.booleans())
def test_any_readings_give_paths_and_no_change_goes_unlisted(seed, may_turn_over):
    random, names = np.random.default_rng(seed), tuple("ABCDEF")
    holes = np.append(np.arange(6), random.integers(6, size=random.integers(20)))
    depths = random.permutation(len(holes)) * 10.0
    azimuths = random.choice([0.0, 5, 90, 180], len(holes))
    dips = random.choice([-90.0, -60, -58, 0, 60, 90], len(holes))
    rows = np.arange(len(holes))
    stations = Stations(holes, depths, azimuths, dips, rows < 0, np.full(len(rows), "s"), rows)
    collars = random.uniform(0, 200, (6, 3))

    paths, problems = desurveyed(stations, names, collars, np.full(6, 300.0), may_turn_over)

    turned = {each.hole for each in problems if each.kind == "Hole upside down"}
    listed = {each.row for each in problems if each.kind not in ("Dogleg", UP)}
    for row, written in enumerate(directions_of(azimuths, dips)):
        path = paths[holes[row]]
        used = path.directions[path.depths == depths[row]].tolist()
        assert used == [written.tolist()] or row in listed or names[holes[row]] in turned
