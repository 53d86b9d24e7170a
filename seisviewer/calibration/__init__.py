"""What events tell of the stations: their delays and ML terms, and faults of clock, polarity and orientation."""
