"""All that a filter outputs, as plain arrays that can be compared between processes."""

import numpy as np
from paraview import servermanager, simple

from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table


def snapshot(proxy, step=1):
    """Return every array of every port, by name, with rows in an order that MPI cannot change."""
    proxy.UpdatePipeline(float(step))
    arrays = {}
    for port in range(proxy.SMProxy.GetNumberOfOutputPorts()):
        source, kind = simple.OutputPort(proxy, port), proxy.SMProxy.GetDataInformation(port)
        if kind.GetDataClassName() == "vtkTable":
            parts = Table.of(_collected(source, step, "vtkPVMergeTables")).columns
        else:
            if is_image := kind.GetDataClassName() == "vtkImageData":
                # ParaView drops an image's rotation when it sends one to another process.
                source = servermanager.filters.AppendDatasets(Input=[source])
            blocks = _collected(source, step, "vtkMultiBlockDataGroupFilter")
            parts = _dataset_arrays(blocks, is_image)
        arrays.update({f"port {port}: {name}": np.array(each) for name, each in parts.items()})
    return arrays


def _collected(source, step, helper):
    reducer = servermanager.filters.ReductionFilter(Input=source)
    reducer.PostGatherHelperName = helper
    reducer.UpdatePipeline(float(step))
    mover = servermanager.filters.ClientServerMoveData(Input=reducer)
    mover.OutputDataType = reducer.GetDataInformation().GetDataSetType()
    mover.UpdatePipeline(float(step))
    output = mover.GetClientSideObject().GetOutputDataObject(0)
    twin = output.NewInstance()
    twin.DeepCopy(output)
    return twin


def _dataset_arrays(blocks, is_image):
    pieces = [blocks.GetBlock(index) for index in range(blocks.GetNumberOfBlocks())]
    pieces = [piece for piece in pieces if piece and piece.GetNumberOfPoints()]
    arrays = {}
    for on_cells in (False, True):
        views = [Dataset(piece, on_cells) for piece in pieces]
        if not views or (not views[0].names and on_cells != is_image):
            continue
        points = np.concatenate([view.points for view in views])
        order = np.arange(len(points))
        if is_image:
            order = np.unique(points.round(5), axis=0, return_index=True)[1]
        arrays[f"{'cell' if on_cells else 'point'} positions"] = points[order]
        for name in views[0].names:
            arrays[name] = np.concatenate([view.values(name) for view in views])[order]
    return arrays


def assert_same(found, expected, tolerance=0.0):
    assert sorted(found) == sorted(expected)
    for name, values in expected.items():
        if values.dtype.kind == "f" and tolerance:
            scale = np.abs(values[np.isfinite(values)]).max(initial=0)
            np.testing.assert_allclose(found[name], values, 0, tolerance * scale, err_msg=name)
        else:
            np.testing.assert_array_equal(found[name], values, err_msg=name)
