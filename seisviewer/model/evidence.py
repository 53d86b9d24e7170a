"""What decided an automatic pick, or its absence. It is recorded as the decision is made, never afterwards."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from seisviewer.model.codes import StationId
from seisviewer.model.times import Span


class Rule(StrEnum):
    """What chose among a station's candidates."""

    STATION = "station"
    GIVEN = "given"
    WADATI = "wadati"
    LOCATION = "location"
    ASSOCIATION = "association"
    WAVEFRONT = "wavefront"
    SECOND_PASS = "second pass"


class Rival(NamedTuple):
    """A candidate for the same phase that was not taken. Its score is on the scale of `Evidence.score`."""

    time: int
    score: float


class Refinement(NamedTuple):
    """A closer look at `window` moved the onset from `before` to `after`."""

    before: int
    after: int
    window: Span


class Envelope(NamedTuple):
    """How the amplitude runs around an onset, as ratios of RMS amplitude in windows that are counted in `step_s`.

    `lead_in` sets the stretch before the onset against the background before that, and `build_up` does so over half
    the distance. `rise` is across the onset, and `growth` from there to what follows. `low_growth` is that growth at
    low frequencies. `horizontal` is the horizontals over the vertical after an S, and None for any other onset or
    without all three components.
    """

    step_s: float
    lead_in: float
    build_up: float
    rise: float
    growth: float
    low_growth: float
    horizontal: float | None


class PickerSettings(NamedTuple):
    """`parameters` has `name=value` for each, apart by commas. Set by hand, they have no variant or preset."""

    method: str
    variant: str
    preset: str
    parameters: str


@dataclass(frozen=True, slots=True)
class Evidence:
    """`reason` says why this time was chosen, or why none was. What played no part is left empty.

    `score` is that of the chosen candidate, from 0 to 1, and `rivals` come best first. `predicted_time` is what the
    candidates were compared with, which the event's origin need not predict any longer. `quality` is the one that the
    picker gave, for `quality_reason`; `snr` is the RMS amplitude after the onset over that before.
    `up_probability` is the probability that the first motion on the vertical is up. `timed_by` names what made the
    `refinement`, where that is not AIC.
    """

    reason: str = ""
    rule: Rule | None = None
    score: float | None = None
    rivals: tuple[Rival, ...] = ()
    predicted_time: int | None = None
    refinement: Refinement | None = None
    snr: float | None = None
    quality: int | None = None
    quality_reason: str = ""
    picker: PickerSettings | None = None
    envelope: Envelope | None = None
    up_probability: float | None = None
    timed_by: str = ""


@dataclass(frozen=True, slots=True)
class MissingPick:
    """A phase that a picker looked for at a station, and did not give."""

    station: StationId
    phase: str
    evidence: Evidence
