"""Ellipsoids, grids, targets and the neighbour search."""
