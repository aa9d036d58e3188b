"""A package that does not load takes away only what needs it."""

import os

from support.processes import clean_environment, pvbatch

WAITING = ("skimage", "lasio", "python_calamine", "charset_normalizer", "pandas", "pyarrow")
SCRIPT = """
import sys
from gossan.filters.simple import *
from gossan.filters.core.declarations.proxy_xml import plugin_xml

assert "GossanImplicitModel" in plugin_xml()
assert not {"scipy.optimize", "scipy.stats", "scipy.signal", "scipy.interpolate"} & set(sys.modules)
deposit = GossanExampleDeposit(Holes=8, CellSize=[100, 100, 100])
inputs = dict(Samples=deposit, Target=OutputPort(deposit, 1))
grades = GossanKriging(**inputs, Array="Cu", Variogram="spherical(300)")
grades.UpdatePipeline()
print("estimated:", "Cu" in grades.CellData.keys())
GossanContactStatistics(Input=OutputPort(deposit, 1), Array="true_rock").UpdatePipeline()
"""


def test_every_filter_is_offered_and_the_one_that_fails_names_the_package(tmp_path):
    for name in WAITING:
        (tmp_path / f"{name}.py").write_text(f"raise ImportError('{name} is damaged')")
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = clean_environment()
    environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path), environment["PYTHONPATH"]])
    output = pvbatch(tmp_path / "script.py", environment=environment, status=1)
    assert "estimated: True" in output
    assert "Contact Statistics: A package that it needs does not load: skimage is damaged" in output
    assert "Traceback" not in output
