"""A script that fingerprints a pipeline's arrays: `digest_pipeline.py STATE_OR_SCRIPT OUT`."""

import hashlib
import json
import runpy
import sys
from pathlib import Path

from gossan.filters import presentation, simple
from gossan.filters.core.datasets.vtk_arrays import array_names, to_numpy
from gossan.filters.presentation.display import ensure_display

source, out = sys.argv[1:]
ensure_display()
if source.endswith(".pvsm"):
    simple.LoadState(source)
else:
    presentation.finish = lambda *_: None
    runpy.run_path(source, run_name="__main__")

digests = {}
for (name, _), proxy in simple.GetSources().items():
    if not proxy.GetXMLName().startswith("Gossan"):
        continue
    proxy.UpdatePipeline(0.0)
    for port in range(proxy.SMProxy.GetNumberOfOutputPorts()):
        output = proxy.GetClientSideObject().GetOutputDataObject(port)
        for arrays in filter(None, map(output.GetAttributes, (0, 1, 6))):  # points, cells, rows
            for array in array_names(arrays):
                values = to_numpy(arrays.GetAbstractArray(array))
                content = (
                    str(values.tolist()).encode() if values.dtype == object else values.tobytes()
                )
                digests[f"{name} {port} {array}"] = hashlib.sha256(content).hexdigest()
Path(out).write_text(json.dumps(digests))
