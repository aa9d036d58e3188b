"""Ellipsoids, grids and targets."""
