"""A script means the same whether ParaView's names are imported before Gossan's or after."""

import pytest

from support.processes import pvbatch

GOSSAN, PARAVIEW = "from gossan.filters.simple import *", "from paraview.simple import *"
UNCONDITIONAL = """
grid = GossanBlockModel(CellCounts=[6, 5, 1])
{}
field = GossanTurningBands(Target=grid, Variogram="spherical(30)")
field.UpdatePipeline()
assert field.CellData["simulated"].GetNumberOfTuples() == 30
"""


@pytest.mark.parametrize("imports", [(GOSSAN, PARAVIEW), (PARAVIEW, GOSSAN)])
def test_the_active_source_is_not_taken_for_samples_that_were_left_out(imports, tmp_path):
    other_source = "Wavelet(); assert Connect.__module__ == 'gossan.filters.simple'"
    (tmp_path / "script.py").write_text("\n".join([*imports, UNCONDITIONAL.format(other_source)]))
    pvbatch(tmp_path / "script.py")


def test_a_bare_target_is_not_taken_for_samples_with_paraviews_names_alone(tmp_path):
    lines = [PARAVIEW, "import gossan.filters as f"]
    lines += ["LoadPlugin(f.__path__[0] + '/plugin/GossanPlugin.py', ns=globals())"]
    (tmp_path / "script.py").write_text("\n".join([*lines, UNCONDITIONAL.format("")]))
    pvbatch(tmp_path / "script.py")
