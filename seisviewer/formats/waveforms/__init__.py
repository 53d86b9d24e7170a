"""Waveform files: indexed without decoding, and read on demand."""
