"""Rocks straight from kriged or simulated signed distances."""
