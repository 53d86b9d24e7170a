"""Which picks are probably wrong, why, and what would be better."""
