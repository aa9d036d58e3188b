"""Geological Model: a sequence of covers, layers, veins, intrusions and faults."""
