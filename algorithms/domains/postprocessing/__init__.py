"""Measuring, comparing, zoning and cleaning a rock model."""
