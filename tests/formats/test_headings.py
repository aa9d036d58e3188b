import pytest

from gossan.algorithms.errors import InputError
from gossan.formats import headings
from gossan.formats.headings import AZIMUTH, COORDINATES, DEPTH, DIP, FROM, HOLE, TO, X, Y, Z
from gossan.formats.points import PointColumns, points_of
from gossan.formats.table import read_table

DECOYS = "Zn,N_ppm,Y_ppm,X_error,Mn,EC,MZ,Z_score,XMORIG,X0,Ce,CN,Zone,UTM_Zone,NX,Sample_N"


@pytest.mark.parametrize(
    "names",
    [
        "X_MGA,Y_MGA,Z_MGA",
        "MGA94_50_Easting,MGA94_50_Northing,mRL",
        "NAD83_UTM_E,NAD83_UTM_N,Elev_NAVD88",
        "East_Local,North_Local,RL_AHD",
        "collarEastingGDA2020,collarNorthingGDA2020,collarRL",
        "XUTM19S,YUTM19S,AHD",
        "Easting (WGS84 UTM Zone 35S),Northing (WGS84 UTM Zone 35S),Elevation (m asl)",
        "E_AMG84,N_AMG84,Height_AHD",
        "NAT_East,NAT_North,NAT_RL",
        "Coordenada Este,Coordenada Norte,Cota (msnm)",
        "MineGridX,MineGridY,MineGridZ",
        "Rechtswert,Hochwert,Höhe",
    ],
)
def test_coordinates_are_known_by_their_words(names, file, heard):
    decoys = ",".join(["9"] * len(DECOYS.split(",")))
    points = points_of(read_table(file(f"{DECOYS},{names}\n{decoys},1,2,3\n")))
    assert points.coordinates.tolist() == [[1, 2, 3]]
    assert not heard.warnings


@pytest.mark.parametrize("role", [*headings.ROLES, *headings.CELL_SIZES], ids=lambda x: x.meaning)
def test_other_quantities_have_no_role(role):
    others = "Total,Dip_Direction,Hole_Type,Depth_Error,Au_from_pulp,Azurite,Tonnes,Estimate"
    assert not role.candidates(f"{DECOYS},{others}".split(","))


@pytest.mark.parametrize(
    ("role", "names"),
    [
        (HOLE, "Hole_Code,DH_Name,ID_Sondaje,BlastHoleID,Drill Hole No."),
        (FROM, "From_m,Depth From (m),SampleFromFt,Lith_From,Top_MD,interval_start"),
        (TO, "To_m,Depth To (m),SampleToFt,Lith_To,Base_MD,interval_end"),
        (DEPTH, "Survey_Depth_m,StationDepth,DH_Depth (ft),Depth_At"),
        (AZIMUTH, "Azimuth_Grid,Azi_MGA94,NAT_Azimuth,TrueAzimuth,Bearing_Local_deg"),
        (DIP, "Dip_deg,SurveyDip,Dip Angle,Dip_Corrected"),
    ],
)
def test_the_columns_of_holes_are_known_by_their_words(role, names):
    assert all(map(role.fits, names.split(",")))


def test_a_grid_azimuth_outranks_a_magnetic_one_which_is_warned_of(file, heard):
    assert AZIMUTH.candidates(["Azi_Mag", "Azi_MGA"]) == ["Azi_MGA"]
    assert read_table(file("hole,Azi_Mag\nA,5\n")).require_all({AZIMUTH: ""}) == ["Azi_Mag"]
    assert "declination" in heard.warnings


def test_initials_count_only_in_pairs():
    assert [role.candidates(["mE", "mN"]) for role in (X, Y)] == [["mE"], ["mN"]]
    assert Y.candidates(["X_MGA", "Y_MGA", "N"]) == ["Y_MGA"]
    assert Y.candidates(["E", "N", "X_MGA", "Y_MGA"]) == ["N"]
    assert Z.candidates(["Level", "mRL"]) == ["mRL"]


def test_rival_grids_are_refused_together_and_one_name_settles_them(file):
    table = read_table(file("X_AMG,Y_AMG,Z_AMG,X_MGA,Y_MGA,Z_MGA\n1,2,3,4,5,6\n"))
    with pytest.raises(InputError, match=r"'X_AMG' or 'X_MGA'.*'Y_AMG' or 'Y_MGA'.*'Z_AMG' or"):
        points_of(table)
    assert points_of(table, PointColumns(x="x mga")).coordinates.tolist() == [[4, 5, 6]]


def test_a_plain_heading_outranks_a_grid_with_a_warning(file, heard):
    points = points_of(read_table(file("X_MGA,Y_MGA,East,North,RL\n1,2,3,4,5\n")))
    assert points.coordinates.tolist() == [[3, 4, 5]]
    assert "'East' was taken as the x, and not 'X_MGA'" in heard.warnings


def test_an_unknown_grid_is_known_by_its_pair(file, heard):
    table = read_table(file("X_err,Y_err,Kal_East,Kal_North,Kal_RL\n9,9,1,2,3\n"))
    assert points_of(table).coordinates.tolist() == [[1, 2, 3]]
    assert "on a grid named 'kal'" in heard.warnings


def test_one_refusal_lists_all_that_is_missing(file):
    with pytest.raises(InputError, match=r"X Column.*no column 'c' for Y Column.*Z Column.*a, b"):
        read_table(file("a,b\n1,2\n")).require_all(dict(zip(COORDINATES, ("", "c", ""))))


@pytest.mark.parametrize(
    ("names", "is_density"),
    [
        ("density,DENS,SG,BD,bulk_density,RHOB,Specific Gravity,DryDensity (t/m3),SG_calc", True),
        ("fracture_density,drill_density,density_variance,Sb,dense", False),
    ],
)
def test_densities(names, is_density):
    assert {headings.is_density(name) for name in names.split(",")} == {is_density}
