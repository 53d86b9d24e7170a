"""What the figures of the papers show, worked out for a review's own data."""
