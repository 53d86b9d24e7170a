"""Focal mechanisms from P first motions."""
