"""What a filter gives, in figures small enough to keep with a release."""

import numpy as np

from gossan.filters.core.datasets.vtk_arrays import array_names, to_numpy

_POINTS_CELLS_AND_ROWS = (0, 1, 6)


def results_of(proxy):
    """Return the length of each array of each port, and for numbers their mean size."""
    proxy.UpdatePipeline(0.0)
    results = {}
    for port in range(proxy.SMProxy.GetNumberOfOutputPorts()):
        output = proxy.GetClientSideObject().GetOutputDataObject(port)
        for arrays in filter(None, map(output.GetAttributes, _POINTS_CELLS_AND_ROWS)):
            for name in array_names(arrays):
                values = to_numpy(arrays.GetAbstractArray(name))
                finite = [] if values.dtype == object else np.abs(values[np.isfinite(values)])
                size = float(f"{np.mean(finite, dtype=float):.7g}") if len(finite) else 0.0
                results[f"{port} {name}"] = [len(values), size]
    return results
