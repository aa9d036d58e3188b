"""Generated deposits whose truth is known."""
