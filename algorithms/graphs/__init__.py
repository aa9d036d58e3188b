"""Distances along a graph of points, and coordinates that reproduce them."""
