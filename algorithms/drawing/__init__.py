"""Holes and sections as lines and polygons, for any screen or page to show."""
