"""Laying a folded, tabular body flat (Caixeta 2020)."""
