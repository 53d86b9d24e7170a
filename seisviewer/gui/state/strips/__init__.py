"""Traces filtered and reduced on a worker thread, ready to draw."""
