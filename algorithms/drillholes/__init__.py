"""Drillholes: their paths, their logged intervals, and composites."""
