"""Measuring and modelling spatial continuity."""
