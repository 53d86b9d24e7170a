"""Many stations: travel times, Wadati, location, magnitude, guided picking and detection."""
