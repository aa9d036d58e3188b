"""Gossan's version, which its outputs record."""

VERSION = "0.2.0"
