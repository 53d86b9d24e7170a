"""Seeded synthetic earthquakes with known arrival times."""
