"""Conversions between units of measure."""

METRES_PER_FOOT = 0.3048
GRAMS_PER_TROY_OUNCE = 31.1034768
