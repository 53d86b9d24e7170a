"""What a file says otherwise than the review, until the analyst decides."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

from seisviewer.calibration.first_motions import with_first_motions_following
from seisviewer.formats.stations.merging import merge_stations
from seisviewer.location.locator import CannotLocate
from seisviewer.model import edits
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.corrections import Corrections
from seisviewer.model.event import OWN_METHOD, Amplitude, Event, EventState, Origin
from seisviewer.model.pick import Pick, new_id
from seisviewer.model.station import Station
from seisviewer.model.velocity import VelocityModel
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.review.currency import OUTDATED
from seisviewer.review.history import Side
from seisviewer.review.review import Review
from seisviewer.source.magnitude_scale import MagnitudeScale

NOTE = "differences"


class Topic(StrEnum):
    """Of the first four, the value is the field of `Event`."""

    STATE = "state"
    KIND = "kind"
    COMMENT = "comment"
    NAME = "name"
    FIXED_DEPTH = "fixed depth"
    PICK = "pick"
    AMPLITUDE = "amplitude"
    ORIGIN = "origin"
    EVENT = "event"
    STATION = "station"
    MODEL = "model"
    SCALE = "scale"
    CORRECTIONS = "corrections"


TEXT_TOPICS = (Topic.STATE, Topic.KIND, Topic.COMMENT, Topic.NAME)


class Changed(StrEnum):
    """Which side has changed it since the two last agreed."""

    THERE = "there"
    BOTH = "both"
    UNKNOWN = ""


class Resolution(StrEnum):
    KEEP = "keep"
    TAKE = "take"
    BOTH = "both"


@dataclass(frozen=True, slots=True)
class Version:
    """One side of a difference, in the field for its topic. All are empty on a side that lacks the thing."""

    text: str = ""
    depth_km: float | None = None
    pick: Pick | None = None
    amplitude: Amplitude | None = None
    origin: Origin | None = None
    event: Event | None = None
    stations: tuple[Station, ...] = ()
    model: VelocityModel | None = None
    scale: MagnitudeScale | None = None
    corrections: Corrections | None = None


@dataclass(frozen=True, slots=True)
class Difference:
    """`theirs` is what taking it gives. `source` names the files that it came from."""

    topic: Topic
    mine: Version
    theirs: Version
    changed: Changed = Changed.UNKNOWN
    event_id: str = ""
    source: str = ""

    @property
    def key(self) -> tuple[object, ...]:
        """What it is about."""
        pick, amplitude = self.mine.pick or self.theirs.pick, self.theirs.amplitude
        about = pick and (pick.id if self.mine.pick else (pick.station_id, pick.phase))
        return self.topic, self.event_id, about, amplitude and amplitude.channel, *(s.id for s in self.theirs.stations)

    @property
    def choices(self) -> tuple[Resolution, ...]:
        mine, theirs = self.mine.pick, self.theirs.pick
        two_readings = mine and theirs and mine.time != theirs.time
        return tuple(Resolution) if two_readings or self.topic is Topic.COMMENT else (Resolution.KEEP, Resolution.TAKE)

    @property
    def suggestion(self) -> Resolution:
        """A pick that a file lacks may only have been left out of the export."""
        lacking = self.topic is Topic.PICK and self.theirs.pick is None
        return Resolution.TAKE if self.changed is Changed.THERE and not lacking else Resolution.KEEP


@dataclass(frozen=True, slots=True)
class Undecided:
    """`label` is that of the import's undo step, which the decision joins."""

    label: str = ""
    differences: tuple[Difference, ...] = ()


def undecided(review: Review) -> Undecided:
    text = review.note(NOTE)
    return from_json(Undecided, text.decode()) if text else Undecided()


def as_note(label: str, differences: Iterable[Difference]) -> dict[str, bytes | None]:
    """Of two about the same thing, the later stands."""
    distinct = tuple({difference.key: difference for difference in differences}.values())
    return {NOTE: to_json(Undecided(label, distinct)).encode() if distinct else None}


def rebased(difference: Difference, event: Event | None, setup: Setup) -> Difference | None:
    """With our side as it is now; None if there is nothing left to decide."""
    topic, mine, theirs = difference.topic, difference.mine, difference.theirs
    if topic is Topic.MODEL:
        now = Version(model=setup.model)
    elif topic is Topic.SCALE:
        now = Version(scale=setup.scale)
    elif topic is Topic.CORRECTIONS:
        now = Version(corrections=setup.corrections)
    elif topic is Topic.STATION:
        now = mine
    elif topic is Topic.EVENT or event is None:
        return difference if topic is Topic.EVENT and event is None else None
    elif topic is Topic.PICK:
        now = Version(pick=next((pick for pick in event.picks if mine.pick and pick.id == mine.pick.id), None))
    elif topic is Topic.AMPLITUDE:
        now = Version(amplitude=amplitude_on(event, theirs.amplitude))
    elif topic is Topic.ORIGIN:
        now = (
            mine if event.origin and mine.origin and event.origin.id == mine.origin.id else Version(origin=event.origin)
        )
    elif topic is Topic.FIXED_DEPTH:
        now = Version(depth_km=solution.fixed_depth_km(event))
    else:
        now = Version(str(getattr(event, topic)))
    if now == theirs:
        return None
    return difference if now == mine else replace(difference, mine=now, changed=Changed.BOTH)


def decided(review: Review, choices: Mapping[Difference, Resolution]) -> Side:
    """The change that these choices make. A difference without one, or that is no longer as shown, stays undecided."""
    pending, setup = undecided(review), review.setup
    events: dict[str, Event | None] = {}
    left = []

    def so_far() -> Iterable[Event]:
        return (events.get(event.id) or event for event in review.events())

    for stored in pending.differences:
        if not (difference := rebased(stored, review.find(stored.event_id), review.setup)):
            continue
        if (choice := choices.get(difference)) is None:
            left.append(difference)
        elif choice is Resolution.KEEP:
            continue
        elif difference.theirs.model:
            setup = replace(setup, model=difference.theirs.model)
        elif difference.theirs.scale:
            setup = replace(setup, scale=difference.theirs.scale)
        elif corrections := difference.theirs.corrections:
            events.update((e.id, e) for e in with_first_motions_following(so_far, setup.corrections, corrections))
            setup = replace(setup, corrections=corrections)
        elif difference.theirs.stations:
            setup = replace(setup, station_list=tuple(merge_stations(difference.theirs.stations, setup.stations)))
        else:
            event = difference.theirs.event or events.get(difference.event_id) or review.event(difference.event_id)
            events[event.id] = taken(event, difference, review.setup, choice)
    return Side(events, as_note(pending.label, left), setup)


def taken(event: Event, difference: Difference, setup: Setup, choice: Resolution = Resolution.TAKE) -> Event:
    """Where its solution no longer follows from it, the event is marked for relocation."""
    topic, mine, theirs = difference.topic, difference.mine, difference.theirs
    if topic is Topic.EVENT:
        return event
    if topic in TEXT_TOPICS:
        text = f"{mine.text}\n{theirs.text}".strip() if choice is Resolution.BOTH else theirs.text
        return replace(event, **{topic.value: EventState(text) if topic is Topic.STATE else text})  # type: ignore[arg-type]
    if theirs.pick:
        event = edits.with_picks(
            event, [replace(theirs.pick, id=new_id()) if choice is Resolution.BOTH else theirs.pick]
        )
    elif mine.pick:
        event = edits.with_picks(event, [edits.rejected(mine.pick)])
    elif amplitude := theirs.amplitude:
        others = (each for each in event.amplitudes if each.id != amplitude.id)
        event = replace(event, amplitudes=(*others, amplitude))
    elif theirs.origin and theirs.origin.method != OWN_METHOD:
        event = solution.preferring(event, theirs.origin.id, setup)
    else:
        depth_km = theirs.depth_km if topic is Topic.FIXED_DEPTH else solution.fixed_depth_km(event)
        event = replace(event, fixed_depth_km=depth_km)
        with suppress(CannotLocate):
            event = solution.located(event, setup, depth_km)
    return replace(event, setup_id=OUTDATED)


def amplitude_on(event: Event, like: Amplitude | None) -> Amplitude | None:
    """The event's measurement of the same thing."""
    return next((each for each in event.amplitudes if like and each.channel == like.channel), None)
