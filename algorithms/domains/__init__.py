"""Rock domains, and the uncertainty of their contacts."""
