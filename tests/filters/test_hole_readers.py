"""What Drillholes and the LAS Reader hand downstream: units, collars and problems."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gossan.filters import simple
from gossan.filters.core.attachments.note_names import COLLARS_NOTE
from support.pipelines import fetch

FILES = {
    "collar.csv": "hole,X (ft),Y (ft),Z (ft)\nA,0,0,1000\nB,100,0,1000\nC,200,0,1001\n",
    "survey.csv": "hole,Depth (ft),azimuth,dip\nA,0,0,-90\nB,0,0,90\nC,0,0,-90\n",
    "assay.csv": "hole,From (m),To (m),Au,Ni_ppm\nA,0,30.48,1,2\nB,0,30.48,1,2\n",
    "b.las": "~V\nVERS. 2.0 :\n~W\nWELL. B :\n~C\nDEPT.F :\nRHOB.G/C3 :\n~A\n0 2.5\n100 2.6\n",
}
COLLARS = np.array([[0, 0, 1000], [100, 0, 1000], [200, 0, 1001]])


@pytest.fixture
def paths(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return [str(tmp_path / name) for name in FILES]


@pytest.mark.parametrize(
    ("choice", "unit", "scale"), [("Automatic", "ft", 1), ("Metres", "m", 0.3048)]
)
def test_drillholes_state_units_collars_and_problems(choice, unit, scale, paths, messages):
    proxy = simple.GossanDrillholes(
        CollarFile=paths[0],
        SurveyFile=paths[1],
        IntervalFiles=paths[2:3],
        LengthUnit=choice,
        Units=["Au", "gpt"],
    )
    holes, problems = fetch(proxy), fetch(proxy, 1)
    assert_allclose(holes.points[:, 2], np.array([1000, 900, 1000, 900]) * scale)
    assert_allclose(holes.attached(COLLARS_NOTE), COLLARS * scale, atol=5e-4)
    assert holes.length_unit == unit
    assert [holes.unit(name) for name in ("Au", "Ni_ppm", "to")] == ["g/t", "ppm", unit]
    assert list(zip(problems["problem"], problems["hole"])) == [
        ("Hole upside down", "B"),
        ("No intervals", "C"),
    ]


def test_logs_state_units_and_collars(paths, messages):
    logs = fetch(
        simple.GossanLASReader(FileNames=paths[3:], CollarFile=paths[0], SurveyFile=paths[1])
    )
    assert_allclose(logs.points, np.array([[100, 0, 1000], [100, 0, 900]]) * 0.3048)
    assert_allclose(logs.attached(COLLARS_NOTE), COLLARS * 0.3048, atol=5e-4)
    assert (logs.length_unit, logs.unit("depth"), logs.unit("RHOB")) == ("m", "m", "t/m³")
