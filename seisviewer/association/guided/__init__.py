"""Uses the other stations to choose among the onsets at each."""
