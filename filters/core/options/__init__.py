"""The settings that many filters share."""
