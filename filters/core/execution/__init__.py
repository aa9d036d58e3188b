"""The base filter in VTK's pipeline: time steps, MPI, messages and the record of a run."""
