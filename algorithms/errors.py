"""The errors that Gossan raises on purpose."""

from __future__ import annotations


class InputError(ValueError):
    """Data or a parameter cannot be used. The message gives the cause, place and remedy."""


class AbortedError(Exception):
    """The user asked a running computation to stop."""
