"""The focal mechanism panel."""
