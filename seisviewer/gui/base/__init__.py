"""The theme and small widgets. They know nothing of a review."""
