"""Stratigraphic coordinates, and depth conversion from sonic logs (Koppe 2005)."""
