"""Geostatistics on NumPy arrays. Nothing here imports VTK."""
