import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.errors import InputError
from gossan.formats.collars import Collars, Layout
from gossan.formats.las import placed, read_log
from gossan.formats.sniffing import WELL_LOG, contents_of
from gossan.formats.table import read_table
from support.public_data import public


def las(data, well="007", wrap="NO", unit="m", null=-999.25):
    return (
        f"~Version\nVERS. 2.0 :\nWRAP. {wrap} :\n~Well\nNULL. {null} :\nWELL. {well} : name\n"
        f"EKB.{unit} 100 :\n~Curve\nDEPT.{unit} :\nDT.us/ft :\nGR.API :\n~ASCII\n{data}\n"
    )


@given(
    values=st.lists(st.none() | st.integers(0, 300), min_size=2, max_size=8),
    wrapped=st.booleans(),
    falling=st.booleans(),
    nulls=st.sampled_from([(-999.25, -999.25), (-999.25, -9999), (-999.25, -999), (-1, -1)]),
)
def test_any_layout_gives_the_curve_back(file, values, wrapped, falling, nulls):
    declared, used = nulls
    gap = "\n" if wrapped else " "
    rows = [f"{at}{gap}{used if each is None else each} 5" for at, each in enumerate(values)]
    data = "\n".join(rows[::-1] if falling else rows)
    log = read_log(file(las(data, wrap="YES" if wrapped else "NO", null=declared), "a.las"))
    assert log.depths.tolist() == list(range(len(values)))
    assert_array_equal(log.curves["DT"], np.array(values, dtype=float))


def test_version_1_2_has_its_values_after_the_colon(file):
    text = las("10 80 5\n20 70 5").replace("VERS. 2.0", "VERS. 1.2")
    text = text.replace("WELL. 007 : name", "WELL. WELL : B2").replace("EKB.m 100 :\n", "")
    collars = Collars(read_table(file("hole,x,y,z\nB2,5,6,100\n")), Layout())
    points = placed([read_log(file(text, "a.las"))], collars)
    assert_allclose(points.coordinates, [[5, 6, 90], [5, 6, 80]])


def test_one_log_hangs_from_its_header_in_the_unit_asked_for(file, heard):
    points = placed([read_log(file(las("10 80 5\n20 70 5", unit="ft"), "a.las"))])
    assert_allclose(points.coordinates, [[0, 0, 90 * 0.3048], [0, 0, 80 * 0.3048]])
    assert "converted from ft to metres" in heard.warnings


def test_a_set_is_placed_by_well_or_file_name(file, heard):
    names = {"a.las": "007", "B2.las": "other", "c.las": "lost"}
    logs = [read_log(file(las("0 1 2\n10 3 4", well), name)) for name, well in names.items()]
    with pytest.raises(InputError, match="Choose a Collar File"):
        placed(logs)
    collar = read_table(file("well,x,y,z\n007,1,2,3\nb2,4,5,6\n7,0,0,0\n"))
    survey = read_table(file("well,md,azi,dip\nb2,0,90,0\n"))
    points = placed(logs, Collars(collar, Layout(), survey))
    assert_allclose(points.coordinates, [[1, 2, 3], [1, 2, -7], [4, 5, 6], [14, 5, 6]])
    assert points.columns["hole"].spelled().tolist() == ["007", "007", "b2", "b2"]
    assert "no collar for c.las" in heard.warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"LASF\0\0", "lidar"),
        ("x,y\n1,2\n", "not a LAS well log"),
        (las("1 2 3\n2 3 4\n3 4"), "cut short"),
        (las("1 2\n2 3\n3 4"), "more curves than"),
        (las(""), "no curves with data"),
        (las("1 2 3\n2 3 4", unit="ms"), "no length"),
    ],
)
def test_a_faulty_log_is_refused(content, message, file):
    with pytest.raises(InputError, match=message):
        read_log(file(content, "a.las"))


def test_a_public_wrapped_log():
    log = read_log(public("las/P-135_out.LAS"))
    assert (len(log.depths), len(log.curves), log.collar[2]) == (4951, 22, 123)
    assert log.curves["GR"][1] == 77.621963501
    assert not any((curve == -999.25).any() for curve in log.curves.values())


def with_header(items, **options):
    return las("10 80 5\n20 70 6", **options).replace("EKB.m 100 :\n", items.replace(";", " :\n"))


@pytest.mark.parametrize(
    ("items", "elevation"),
    [
        ("EKB.m 0;EGL.m 412.5;", 412.5),
        ("EREF.m 0;EKB.m 416;EGL.m 412.5;", 416),
        ("EKB.m -999.25;EDF.m 415;", 415),
        ("LMF. GL;EKB.m 416;EGL.m 412.5;", 412.5),
        ("LMF. Ground Level;EKB.m 4;EGL.m 0;", 0),
        ("DREF. D.F.;EKB.m 416;EDF.m 415;", 415),
        ("DREF. KB;EREF.ft 1000;EGL.m 300;", 304.8),
        ("LMF. KB;PDAT. GL;APD.m 3;EKB.m 0;EPD.m 0;EGL.m 412.5;", 415.5),
        ("LMF. KB;APD.m 3;EKB.m 3;EPD.m 412.5;", 415.5),
        ("PDAT. Mean Sea Level;APD.m 11.5;", 11.5),
        ("EKB.m 0;EGL.m 0;", 0),
    ],
)
def test_depths_start_at_the_reference_that_the_header_names(items, elevation, file):
    log = read_log(file(with_header(items), "a.las"))
    assert log.collar[2] == pytest.approx(elevation)
    assert not log.doubts


def test_a_reference_without_an_elevation_is_warned_of(file, heard):
    points = placed([read_log(file(with_header("LMF. KB;EKB.m 0;EGL.m 412;"), "a.las"))])
    assert points.coordinates[0, 2] == 402
    assert "measured from 'KB', whose elevation is not given, so EGL was used" in heard.warnings


@pytest.mark.parametrize(("unit", "scale"), [("Metres", 0.3048), ("Feet", 1)])
def test_all_coordinates_of_a_header_are_converted(unit, scale, file):
    text = with_header("X.F 500;Y.feet 700;EGL.m 30.48;").replace("DEPT.m", "DEPT.FT")
    points = placed([read_log(file(text, "a.las"), unit)])
    assert_allclose(points.coordinates[0], np.array([500, 700, 90]) * scale)


def test_degrees_in_a_header_are_no_coordinates(file, heard):
    points = placed([read_log(file(with_header("X.deg 120.5;Y.deg -31;EGL.m 9;"), "a.las"))])
    assert points.coordinates[0].tolist() == [0, 0, -1]
    assert "X is in degrees" in heard.warnings


@pytest.mark.parametrize(
    "data",
    [
        "  9.5   80.0    5.0\n 10.0          12.5\n 10.5  101.5\n 11.0\n 11.5   70.0    6.0",
        "9.5    80.0   5.0\n10.0          12.5\n10.5   101.5\n11.0\n11.5   70.0   6.0",
        "9.5\t80\t5\n10\t\t12.5\n10.5\t101.5\t\n11\t\t\n11.5\t70\t6",
        "9.5,80,5\n10,,12.5\n10.5,101.5,\n11,,\n11.5,70,6",
        "9,5 80 5\n10 NaN 12,5\n10,5 101,5 -999,25\n11 - -\n11,5 70 6",
        "DEPT DT GR\n----\n9.5 80 5\n10.0-999.25 12.5\n# 7\n10.5 101.5-999.25\n11 ** **\n11.5 70 6",
    ],
)
def test_a_blank_stays_in_its_own_curve(data, file):
    log = read_log(file(las(data), "a.las"))
    assert log.depths.tolist() == [9.5, 10, 10.5, 11, 11.5]
    assert_array_equal(log.curves["DT"], [80, np.nan, 101.5, np.nan, 70])
    assert_array_equal(log.curves["GR"], [5, 12.5, np.nan, np.nan, 6])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (las("1 80 5\n2 7\n3 7\n4 7\n5 100 6"), "row 14 has 2 values for 3 curves"),
        (las("1 80 5\n2 7 8 9\n3 7\n5 10 6"), "row 14 has 4 values"),
        (las("1\n80 5\n2\n7\n3\n7 6\n4\n7 6", wrap="YES"), "depth in row 15 is not followed"),
        (las("1\n80 5\n2\n7\n3\n7\n4\n7\n5\n9 6", wrap="YES"), "turn back at row 21"),
        (las("1\n80\n5\n2\n70\n3\n60\n4\n50\n5\n40\n6", wrap="YES"), "depths turn back"),
        (las("1 2 3") + las("2 3 4"), "several data sections"),
    ],
)
def test_values_never_slide_between_curves(text, message, file):
    with pytest.raises(InputError, match=message):
        read_log(file(text, "a.las"))


WHOLE = las("10 80 5\n20 70 6")


@pytest.mark.parametrize(
    "content",
    [
        WHOLE.replace("~ASCII", "==========\n~ASCII"),
        WHOLE.replace("~Curve", "Logged by the night shift\n~Curve\nMNEM.UNIT  API CODE : NOTE"),
        WHOLE.encode() + b"\x1a" + bytes(500),
        WHOLE.encode("utf-16") + bytes(500),
        WHOLE + "~Other\nRun 2 of 3\n",
        las("10\n80\n5\n20\n70\n6", wrap="YES"),
        las("10\n80 5\n20\n70 6", wrap="NO"),
        las("10 80 5\n20 70 6", wrap="YES"),
    ],
)
def test_a_complete_log_is_not_refused(content, file, heard):
    log = read_log(file(content, "a.las"))
    assert {name: each.tolist() for name, each in log.curves.items()} == {
        "DT": [80, 70],
        "GR": [5, 6],
    }
    assert not heard.warnings
    assert contents_of(file(content, "a.las")) == {WELL_LOG}


def test_a_log_that_stops_early_is_warned_of(file, heard):
    read_log(file(with_header("STRT.m 10;STOP.m 90;"), "a.las"))
    assert "may be cut short" in heard.warnings


def test_curves_of_different_units_are_converted_or_kept_apart(file, heard):
    units = [("US/F", "GAPI"), ("us/m", "api"), ("usec/ft", "cps")]
    texts = [WHOLE.replace("us/ft", dt).replace("API", gr) for dt, gr in units]
    points = placed([read_log(file(text, f"{k}.las")) for k, text in enumerate(texts)])
    assert_allclose(points.columns["DT"][::2], [80, 80 * 0.3048, 80])
    assert_array_equal(points.columns["GR"][::2], [5, 5, np.nan])
    assert_array_equal(points.columns["GR (cps)"][::2], [np.nan, np.nan, 5])
    assert points.units == {"DT": "us/ft", "GR": "gAPI", "GR (cps)": "cps", "depth": "m"}
    assert "converted from us/m to us/ft" in heard.warnings


@pytest.mark.parametrize("index", ["TVDSS", "ELEV"])
def test_an_elevation_is_not_taken_for_a_depth(index, file):
    with pytest.raises(InputError, match=f"indexed by {index}"):
        read_log(file(las("10 80 5\n20 70 5").replace("DEPT", index), "a.las"))


def test_negative_depths_get_a_warning(file, heard):
    read_log(file(las("-10 80 5\n-20 70 5"), "a.las"))
    assert "above the collar" in heard.warnings


@pytest.mark.parametrize(("null", "height"), [("-999.25", 2140), ("-999,25", 2.14)])
def test_a_comma_in_an_elevation_groups_thousands_unless_others_are_decimal(null, height, file):
    text = las("10 80 5\n20 70 5", null=null).replace("EKB.m 100", "EKB.m 2,140")
    assert read_log(file(text, "a.las")).collar[2] == pytest.approx(height)
