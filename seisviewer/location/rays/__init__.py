"""The rays and wavefronts from a source to one station, ready to draw."""
