"""Unfolding, stratigraphic coordinates and depth conversion."""
