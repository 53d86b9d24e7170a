"""The size of an earthquake, one module a kind of magnitude, and its focal mechanism."""
