"""Classifier C, calibrated by leave-one-hole-out cross-validation."""
