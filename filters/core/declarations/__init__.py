"""Inputs, outputs and parameters, and the XML that ParaView gets of them."""
