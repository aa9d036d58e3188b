"""Filters as Python objects: DataFrames in and out, descriptions of themselves, and plots."""
