"""Variogram models, experimental variograms and their fitting."""
