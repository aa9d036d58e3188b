import numpy as np
import pytest

from gossan.filters import simple
from gossan.filters.core.datasets.meshes import mesh_of
from support.pipelines import fetch
from support.processes import pvbatch
from support.public_data import ROOT, public


def test_script_fills_the_wireframe_in_metric_tonnes_at_the_grade_of_its_samples(tmp_path):
    pvbatch(ROOT / "scripts" / "babbitt_copper.py", public("babbitt"), tmp_path)
    tonnage, swaths = (
        np.genfromtxt(tmp_path / f"{name}.csv", delimiter=",", names=True)
        for name in ("grade_tonnage", "swaths")
    )
    wireframe = simple.STLReader(FileNames=[str(public("babbitt/Mpz.stl"))])
    cubic_metres = abs(mesh_of(fetch(wireframe)).volume) * 0.3048**3
    model = fetch(simple.XMLImageDataReader(FileName=[str(tmp_path / "babbitt_copper.vti")]))
    negative = model.numbers("fraction")[model.numbers("CU_cut") < 0].sum()  # miss the cut-off of 0
    below = 2.9 * negative * model.grid.cell_volume * 0.3048**3
    assert tonnage["tonnes"][0] + below == pytest.approx(2.9 * cubic_metres, rel=0.001)
    assert below < 0.01 * tonnage["tonnes"][0]
    declustered = np.average(swaths["declustered"], weights=swaths["model_count"])
    assert tonnage["grade"][0] == pytest.approx(declustered, rel=0.1)
    assert (tmp_path / "babbitt_copper.png").is_file()
