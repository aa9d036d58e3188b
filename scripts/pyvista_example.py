"""Rock volumes and a grade estimate without ParaView: `python pyvista_example.py OUT.vti`."""

import sys

from gossan.filters.data.composite import Composite
from gossan.filters.data.example_deposit import ExampleDeposit
from gossan.filters.data.fit_block_model import FitBlockModel
from gossan.filters.domains.classifier_c import ClassifierC
from gossan.filters.estimation.kriging import Kriging
from gossan.filters.results.summarize import Summarize
from gossan.filters.results.volume_report import VolumeReport

# An input is a PyVista mesh, or another filter; `output` gives a PyVista mesh or table.
samples = Composite(input=ExampleDeposit(), length=8).output()
blocks = FitBlockModel(input=samples, cell_size=20, below_collars=True, reach=1).output()
rocks = ClassifierC(samples=samples, target=blocks, array="rock", realizations=30)

volumes = VolumeReport(input=rocks, array="rock").output()
for name, low, high in zip(volumes["category"], volumes["P10"], volumes["P90"]):
    print(f"{name}: {low:,.0f} to {high:,.0f} m3")

model = Kriging(samples=samples, target=Summarize(input=rocks, array="rock"), array="Cu").output()
model.save(sys.argv[1])
