"""Realizations of grades and categories: turning bands and the sequential methods."""
