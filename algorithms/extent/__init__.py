"""Where a model has a right to be: below the ground, and within reach of the samples."""
