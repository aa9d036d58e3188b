"""Classifier C with a fixed band of uncertainty, as published."""
