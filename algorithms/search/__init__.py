"""The neighbour search that every method shares, and its kernels."""
