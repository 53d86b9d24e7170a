"""What the window works out for an analyst, and a lesson can withhold until the student has answered."""

from enum import StrEnum


class Aid(StrEnum):
    # Where the program puts an arrival: the methods' onsets and the windows round them, and predicted arrivals.
    MARKS = "marks"
    # The results that a panel states in figures.
    READOUTS = "readouts"
    # Which picks are probably wrong.
    WARNINGS = "warnings"
