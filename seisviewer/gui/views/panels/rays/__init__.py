"""The cross-section from the source to a station, and the fault that radiates into it."""
