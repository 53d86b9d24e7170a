"""What decided an automatic pick, or its absence."""

from dataclasses import dataclass

from seisviewer.model.codes import StationId


@dataclass(frozen=True, slots=True)
class Evidence:
    """`reason` is one sentence on why this time was chosen, or why none was."""

    reason: str = ""


@dataclass(frozen=True, slots=True)
class MissingPick:
    """A phase that a picker looked for at a station, and did not give."""

    station: StationId
    phase: str
    evidence: Evidence
