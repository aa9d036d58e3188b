"""Drawing realizations of grades and categories."""
