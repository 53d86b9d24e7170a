"""From many stations' candidates to events: guided picking and detection."""
