"""What a filter may derive from, besides `Filter` itself: at most two of these."""
