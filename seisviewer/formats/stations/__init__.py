"""Station files: coordinates, orientations and responses."""
