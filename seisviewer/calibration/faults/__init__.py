"""Stations whose clock, polarity or horizontal orientation is consistently off."""
