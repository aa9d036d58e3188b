"""What travels with a dataset: units, weights, scores and the drilling behind it."""
