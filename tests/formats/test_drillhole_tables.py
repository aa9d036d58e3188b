import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.errors import InputError
from gossan.formats.collars import Layout
from gossan.formats.conventions import Conventions
from gossan.formats.drillholes import read_drillholes
from gossan.formats.headings import AZIMUTH, DIP, X, Y

COLLARS = "BHID,X,Y,Z\nA,0,0,0\nB,100,0,0\nC,200,0,0\n"
WHOLE = "BHID,FROM,TO,Cu\nA,0,10,1\nB,0,10,1\nC,0,10,1\n"
DROP = 10 * np.sin(np.radians(60))


@pytest.fixture
def read(file):
    def read(survey="", intervals=(WHOLE,), collars=COLLARS, **options):
        tables = [file(each, f"intervals{number}.csv") for number, each in enumerate(intervals)]
        survey = survey and file(survey, "survey.csv")
        return read_drillholes(file(collars, "collars.csv"), survey, tables, **options)

    return read


def toes(holes):
    return holes.vertices[np.cumsum(holes.counts) - 1]


def kinds(holes):
    return sorted((each.kind, each.hole) for each in holes.problems if each.kind != "No survey")


@pytest.mark.parametrize(("down", "words"), [(60, "positive down"), (-60, "negative down")])
def test_the_sign_of_dips_is_detected_and_a_hole_may_go_up(down, words, read, heard):
    holes = read(f"BHID,AT,BRG,DIP\nA,0,90,{down}\nB,0,0,{down}\nC,0,90,{-down}\n")
    assert_allclose(toes(holes), [[5, 0, -DROP], [100, 5, -DROP], [205, 0, DROP]], atol=1e-9)
    assert f"{words}, so 1 holes go upward" in heard.warnings


@pytest.mark.parametrize(("convention", "z"), [("Negative Down", DROP), ("From Vertical", -5)])
def test_the_sign_of_dips_can_be_overruled(convention, z, read):
    holes = read("BHID,AT,BRG,DIP\nA,0,90,60\n", layout=Layout(dip_convention=convention))
    assert toes(holes)[0, 2] == pytest.approx(z)


def test_holes_run_straight_beyond_their_stations(read, heard):
    holes = read("Hole ID,Depth,Azimuth,Dip\nA,4,90,-60\nB,2,0,-60\nB,5,0,-60\n")
    assert_allclose(toes(holes), [[5, 0, -DROP], [100, 5, -DROP], [200, 0, -10]], atol=1e-9)
    assert "No survey: 1 (the first is hole 'C'" in heard.warnings
    assert "Assumed vertical" in heard.warnings


def test_a_collar_table_alone_gives_traces(read, heard):
    holes = read(collars="hole,x,y,z,azimuth,dip,max_depth\nA,0,0,0,90,60,10\n", intervals=())
    assert_allclose(toes(holes), [[5, 0, -DROP]], atol=1e-9)
    assert not heard.warnings


def test_names_stay_text_and_are_joined_where_unambiguous(read):
    collars = "hole,x,y,z\n007,0,0,0\n1E5,1,0,0\nDH 1,2,0,0\nab,3,0,0\nAB,4,0,0\n"
    rows = "".join(f"{name},0,1,1\n" for name in ["007", "7", "7", "1e5", " dh1", "ab", "Ab", "AB"])
    holes = read(collars=collars, intervals=["hole,depth_from,to_depth,Cu\n" + rows])
    assert holes.log.holes.spelled().tolist() == ["007", "1E5", "AB", "DH 1", "ab"]
    orphans = {each.hole: (each.kind, each.action) for each in holes.problems}
    assert orphans["7"] == ("No collar", "Rows left out: 2")
    assert orphans["Ab"][0] == "Ambiguous hole"


def test_faults_are_listed_and_no_length_counts_twice(read):
    intervals = "BHID,FROM,TO,Cu\nA,0,4,1\nA,3,6,2\nA,3,5,9\nA,8,9,3\nA,12,10,4\nA,,3,5\nB,0,2,6\n"
    survey = "BHID,AT,AZ,DIP\nA,0,0,-90\nA,0,0,-50\nA,5,0,-120\nA,7,0,90\nB,0,,-90\n"
    holes = read(survey, [intervals], COLLARS + "B,150,0,0\nD,,0,0\n")
    log = holes.log
    rows = np.column_stack([log.tops, log.bottoms, log.columns["Cu"]])
    assert rows.tolist() == [[0, 4, 1], [4, 6, 2], [8, 9, 3], [0, 2, 6]]
    assert toes(holes)[2:].tolist() == [[0, 0, -9], [100, 0, -2]]
    assert kinds(holes) == [
        ("From is not above To", "A"),
        ("Gap", "A"),
        ("Hole reverses", "A"),
        ("Incomplete collar", "D"),
        ("Missing or negative depth", "A"),
        ("No intervals", "C"),
        ("Overlap", "A"),
        ("Overlap", "A"),
        ("Repeated collar", "B"),
        ("Repeated station", "A"),
        ("Unusable station", "A"),
    ]
    assert [each.row for each in holes.problems if each.kind == "Overlap"] == [3, 4]


def test_tables_are_merged_at_every_boundary(read, heard):
    log = read(
        intervals=[
            "BHID,FROM,TO,Cu\nA,0,4,1\n",
            "BHID,FROM,TO,rock\nA,1,6,NA\n",
            "BHID,FROM,TO,CU\nB,0,2,3\n",
            "BHID,FROM,TO,Cu\nB,0,2,7\n",
        ]
    ).log
    assert (log.tops.tolist(), log.bottoms.tolist()) == ([0, 1, 4, 0], [1, 4, 6, 2])
    assert_array_equal(log.columns["Cu"], [1, 1, np.nan, 3])
    assert log.columns["rock"].spelled().tolist() == ["", "NA", "NA", ""]
    assert log.columns["Cu (table 4)"][3] == 7
    assert "disagree on 'Cu'" in heard.warnings


def test_a_guess_can_be_overruled(read):
    survey = "BHID,AT,AZ,BRG,DIP\nA,0,0,90,-60\n"
    with pytest.raises(InputError, match=r"'AZ' or 'BRG'. Name one in Azimuth Column"):
        read(survey)
    assert toes(read(survey, layout=Layout({AZIMUTH: "brg"})))[0, 0] == pytest.approx(5)
    with pytest.raises(InputError, match="No table has the Dip Column 'slope'"):
        read(survey, layout=Layout({DIP: "slope"}))


def test_tables_without_a_common_hole_are_refused(read):
    with pytest.raises(InputError, match=r"No hole of intervals0\.csv \(such as 'Q'\)"):
        read(intervals=["BHID,FROM,TO\nQ,0,1\n"])


FOOT = 0.3048


@pytest.mark.parametrize(
    ("axes", "depths", "chosen", "unit", "toe", "is_assumed"),
    [
        ("X (m),Y (m),Z (m)", "From (ft),To (ft)", "Automatic", "m", (10, 500 - 100 * FOOT), 0),
        ("X (m),Y (m),Z (m)", "From_ft,To_ft", "Feet", "ft", (10 / FOOT, 500 / FOOT - 100), 0),
        ("X_m,Y_m,Elev_ft", "From (ft),To (ft)", "Automatic", "m", (10, 400 * FOOT), 0),
        ("X_m,Y_m,Elev_ft", "From,To", "Automatic", "m", (10, 400 * FOOT), 1),
        ("X_ft,Y_ft,Z", "From,To", "Metres", "m", (10 * FOOT, 400 * FOOT), 1),
        ("X,Y,Z", "From (ft),To (ft)", "Automatic", "ft", (10, 400), 1),
        ("X,Y,Z", "From (ft),To (ft)", "Metres", "m", (10, 500 - 100 * FOOT), 0),
        ("X,Y,Z", "From,To", "Feet", "ft", (10, 400), 0),
        ("X,Y,Z", "From,To", "Automatic", "", (10, 400), 0),
    ],
)
def test_lengths_come_out_in_one_unit(axes, depths, chosen, unit, toe, is_assumed, read, heard):
    holes = read(
        collars=f"hole,{axes}\nA,10,10,500\n",
        intervals=[f"hole,{depths},Cu\nA,0,100,1\n"],
        conventions=Conventions(length_unit=chosen),
    )
    assert_allclose(toes(holes)[0, 1:], toe)
    assert (holes.length_unit, holes.units["to"]) == (unit, unit)
    assert ("Assumed: " in heard.warnings) == is_assumed


def test_survey_depths_may_have_another_unit_than_intervals(read):
    radius = 1000 * FOOT / (np.pi / 2)
    holes = read(
        "hole,Depth (ft),azimuth,dip\n"
        + "".join(f"A,{k * 250},90,{k * 22.5 - 90}\n" for k in range(5)),
        [f"hole,From (m),To (m),Cu\nA,0,{1000 * FOOT},1\n"],
        "hole,X (m),Y (m),Z (m),EOH (ft)\nA,0,0,0,1000\n",
    )
    assert_allclose(toes(holes), [[radius, 0, -radius]], atol=1e-6)
    assert not holes.problems


def test_one_grade_in_two_units_is_converted(read, heard):
    by_row = [f"hole,from,to,Ni\n,m,m,{u}\n{h},0,2,{v}\n" for h, u, v in ("A%2", ("B", "ppm", 500))]
    holes = read(intervals=by_row)
    assert_allclose(holes.log.columns["Ni"], [2, 0.05])
    assert holes.units["Ni"] == "%"
    assert "'Ni' was converted from ppm to %" in heard.warnings

    holes = read(intervals=["hole,from,to,Ni_pct\nA,0,2,2\n", "hole,from,to,Ni (ppm)\nB,0,2,500\n"])
    assert_allclose(holes.log.columns["Ni_pct"], [2, 0.05])
    assert_allclose(holes.log.columns["Ni (ppm)"], [20_000, 500])


def test_two_measurements_of_the_same_core_stay_apart(read, heard):
    lab, portable = "hole,from,to,Ni_pct\nA,0,2,2\n", "hole,from,to,Ni_ppm\nA,0,4,500\n"
    assert_array_equal(read(intervals=[lab, portable]).log.columns["Ni_pct"], [2, np.nan])
    assert "kept apart" in heard.warnings


def test_degrees_are_not_taken_for_lengths(read, heard):
    rows = "\nA,-70.51234,-23.10156,900\nB,-70.513,-23.102,905\nC,-70.515,-23.1,910\n"
    for layout in (Layout(), Layout({X: "Lon", Y: "Lat"})):
        with pytest.raises(InputError, match="Project them"):
            read(collars="hole,Lon,Lat,Z" + rows, layout=layout)
    read(collars="hole,X,Y,Z" + rows)
    assert "look like degrees" in heard.warnings


def test_a_unit_may_be_given_for_a_column_of_any_table(read):
    holes = read(conventions=Conventions(units=("Cu", "ppm", "X", "m", "FROM", "ft", "TO", "ft")))
    assert (holes.units["Cu"], holes.log.bottoms[0]) == ("ppm", 3.048)
    with pytest.raises(InputError, match="'Zn', named in Units"):
        read(conventions=Conventions(units=("Zn", "ppm")))


def test_one_refusal_lists_what_all_tables_lack(read):
    with pytest.raises(InputError) as refusal:
        read("hole,depth,p,q\nA,0,0,0\n", ["hole,u,v,Cu\nA,0,1,1\n"], "hole,i,j,z\nA,0,0,0\n")
    for setting in ("X", "Y", "Azimuth", "Dip", "From", "To"):
        assert f"{setting} Column" in str(refusal.value)


@pytest.mark.parametrize(("depth", "is_warned_of"), [(32, True), (3, True), (9, False)])
def test_feet_that_no_heading_states_are_noticed(depth, is_warned_of, read, heard):
    read("hole,depth,azimuth,dip\n" + "".join(f"{hole},{depth},0,-90\n" for hole in "ABC"))
    assert ("as if in feet" in heard.warnings) == is_warned_of


def test_a_name_matches_however_its_accents_are_encoded(read):
    holes = read(
        collars="hole,x,y,z\nPe\u00f1a,0,0,0\n", intervals=["hole,from,to\nPen\u0303a,0,1\n"]
    )
    assert kinds(holes) == [("Other spelling", "Pen\u0303a")]


def test_a_survey_of_zeros_is_listed(read):
    holes = read("BHID,AT,BRG,DIP\nA,0,90,-60\nB,0,0,0\nB,5,0,0\nC,0,0,-60\n")
    assert kinds(holes) == [("Survey may be a placeholder", "B")]


def test_angles_that_look_like_radians_get_a_warning(read, heard):
    read("BHID,AT,BRG,DIP\nA,0,3.1416,-1.0472\nB,0,0,-1.5708\nC,0,4.71,-0.9\n")
    assert "If they are radians" in heard.warnings


@pytest.mark.parametrize("stray", ["6200100,410000,850", "410100,6200000,1850"])
def test_a_collar_far_from_all_others_is_listed(stray, read):
    rows = [
        f"{name},{410000 + 40 * k},{6200000 + 9 * k},{850 + k}" for k, name in enumerate("BCDEF")
    ]
    holes = read(collars="\n".join(["BHID,X,Y,Z", f"A,{stray}", *rows]))
    assert {hole for kind, hole in kinds(holes) if kind == "Stray collar"} == {"A"}


def test_a_collar_with_x_and_y_swapped_is_listed_on_a_local_grid(read):
    rows = [f"{name},{4000 + 90 * k},{7000 + 70 * k},800" for k, name in enumerate("BCDEFGH")]
    for stray, listed in (("7200,4300", {"A"}), ("7200,7300", set())):
        holes = read(collars="\n".join(["BHID,X,Y,Z", f"A,{stray},800", *rows]))
        assert {hole for kind, hole in kinds(holes) if kind == "Stray collar"} == listed


def test_feet_are_read_from_the_end_of_a_heading_in_capitals(read):
    holes = read(
        intervals=["BHID,FROMFT,TOFT,Cu\nA,0,100,1\n"], collars="BHID,X_m,Y_m,Z_m\nA,0,0,0\n"
    )
    assert toes(holes)[0, 2] == pytest.approx(-30.48)


def test_y_is_yttrium_beside_a_northing(read):
    holes = read(
        collars="BHID,Easting,Northing,RL,Y\nA,500,900,0,12\nB,600,900,0,7\nC,700,900,0,9\n"
    )
    assert_allclose(toes(holes)[:, 1], 900)
