"""From continuous records to events."""
