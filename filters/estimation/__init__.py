"""Estimating values and checking the estimates."""
