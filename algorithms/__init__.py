"""Geostatistics on NumPy arrays. Nothing here imports VTK."""

import gossan.algorithms.moved  # noqa: F401
