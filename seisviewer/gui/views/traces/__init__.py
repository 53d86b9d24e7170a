"""Waveforms on a time axis, with markers that drag."""
