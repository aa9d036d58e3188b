"""Fields of local anisotropy."""
