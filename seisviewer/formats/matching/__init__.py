"""Matches up what separate files hold: picks with traces, events with each other and with waveforms."""
