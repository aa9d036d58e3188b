"""Modelling rock domains and the uncertainty of their contacts."""
