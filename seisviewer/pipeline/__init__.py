"""From an event, its waveforms and the set-up to its picks, origin and magnitude."""
