"""The kriging solver and the estimators built on it."""
