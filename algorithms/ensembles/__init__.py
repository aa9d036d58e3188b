"""Statistics over realizations, taken one at a time so that memory does not grow with them."""
