"""The variogram model, its shapes and its text."""
