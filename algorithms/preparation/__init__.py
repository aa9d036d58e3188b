"""Preparing samples: statistics, declustering, top-cuts, coding, normal scores and contacts."""
