import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from gossan.algorithms.errors import InputError
from gossan.formats.collars import Collars, Layout
from gossan.formats.las import placed, read_log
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
    collars = Collars(read_table(file("well,x,y,z\n007,1,2,3\nb2,4,5,6\n7,0,0,0\n")), Layout())
    points = placed(logs, collars, read_table(file("well,md,azi,dip\nb2,0,90,0\n")))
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
