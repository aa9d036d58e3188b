"""Summaries and reports of models and realizations."""
