"""Getting data into and out of ParaView pipelines."""

from paraview import simple
from vtkmodules.vtkCommonDataModel import vtkTable

from gossan.filters.core.datasets.dataset import Dataset
from gossan.filters.core.datasets.table import Table
from gossan.filters.core.datasets.vtk_arrays import read_note


def produce(data):
    """Return a ParaView source for a `Dataset`, a `Table` or a VTK object."""
    source = simple.PVTrivialProducer()
    vtk = getattr(data, "vtk", data)
    if vtk.IsA("vtkImageData"):
        source.WholeExtent = vtk.GetExtent()
    source.GetClientSideObject().SetOutput(vtk)
    source.UpdatePipeline()
    return source


def raw_output(proxy, port=0, step=0):
    proxy.UpdatePipeline(float(step))
    output = proxy.GetClientSideObject().GetOutputDataObject(port or proxy.Port)
    twin = output.NewInstance()
    twin.ShallowCopy(output)
    return twin


def fetch(proxy, port=0, step=0):
    """Run a filter for one realization; return a `Dataset`, or a dict of a table's columns."""
    output = raw_output(proxy, port, step)
    if isinstance(output, vtkTable):
        return Table.of(output).columns
    return Dataset.of(output)


def record(proxy):
    """Return the filter's own entry in its output's history: parameters, chosen and notes."""
    return read_note(raw_output(proxy).GetFieldData(), "history")[-1]
