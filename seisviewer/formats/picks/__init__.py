"""Picks and events, one module a format. `registry` is the way in."""
