import numpy as np
import pytest

from gossan.algorithms.errors import InputError
from gossan.formats.collars import Layout
from gossan.formats.conventions import USUAL
from gossan.formats.down_hole import read_down_hole


def read(folder, text):
    (folder / "collar.csv").write_text("BHID,X,Y,Z\nA,100,200,50\n")
    (folder / "survey.csv").write_text("BHID,AT,AZ,DIP\nA,0,90,-30\n")
    (folder / "beds.csv").write_text(text)
    files = (folder / f"{name}.csv" for name in ("beds", "collar", "survey"))
    return read_down_hole(*files, Layout(), USUAL)[0]


def test_measurements_lie_along_the_survey_and_keep_their_own_dips(tmp_path):
    points = read(tmp_path, "BHID,Depth,Dip,DipDir\nA,20,45,10\nA,60,50,15\n")
    expected = [(100 + depth * np.sqrt(0.75), 200, 50 - depth / 2) for depth in (20, 60)]
    assert points.coordinates == pytest.approx(np.array(expected))
    assert points.columns["Dip"].tolist() == [45, 50]


def test_rows_that_cannot_be_placed_are_named(tmp_path, heard):
    points = read(tmp_path, "BHID,Depth,Dip\nA,20,45\nA,,50\nB,5,55\n")
    assert points.columns["Dip"].tolist() == [45]
    assert "have no depth" in heard.warnings
    assert "'B'" in heard.warnings
    with pytest.raises(InputError, match="No hole of"):
        read(tmp_path, "BHID,Depth,Dip\nB,5,55\n")
