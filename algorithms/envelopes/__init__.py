"""Envelopes: solids from section outlines, and what lies inside a solid or below a surface."""
