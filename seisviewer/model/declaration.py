"""Why detection declared an event. It is recorded as the event is declared, and no later edit changes it."""

from dataclasses import dataclass
from typing import NamedTuple

from seisviewer.model.codes import StationId
from seisviewer.model.times import Span


class Trigger(NamedTuple):
    time: int
    station: StationId


class TriggerSettings(NamedTuple):
    """Of the STA/LTA of Allen's function. A corner of 0 leaves that side open."""

    low_hz: float
    high_hz: float
    short_s: float
    long_s: float
    threshold: float


@dataclass(frozen=True, slots=True)
class Coincidence:
    """`triggers` are those in the association `window`, which starts at the first. `cut` is what was then picked.

    The event was kept because `on_line` pairs of P and S lay in the Wadati band.
    """

    window: Span
    cut: Span
    triggers: tuple[Trigger, ...]
    stations_needed: int
    settings: TriggerSettings
    on_line: int
    on_line_needed: int


class StationSupport(NamedTuple):
    """When P and S were due, the onsets taken for them, and what the station adds to the score."""

    station: StationId
    p_due: int
    s_due: int
    p_onset: int | None
    s_onset: int | None
    gain: float


@dataclass(frozen=True, slots=True)
class TravelTimeSupport:
    """`stations` come nearest first, and the `score` is the highest running sum of their gains.

    `method` is the picker that gave the onsets.
    """

    method: str
    stations: tuple[StationSupport, ...]
    score: float
    score_needed: float


@dataclass(frozen=True, slots=True)
class Declaration:
    """It has one of the two."""

    coincidence: Coincidence | None = None
    travel_time: TravelTimeSupport | None = None
