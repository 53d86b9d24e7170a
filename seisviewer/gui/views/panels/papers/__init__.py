"""The figures of the papers, on the user's own data."""
