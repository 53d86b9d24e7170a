"""Turns reviewed events into an exercise."""

import random
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from seisviewer.formats.report import counted
from seisviewer.model.codec import digest
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event, EventState
from seisviewer.model.pick import Pick, Status
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Record, Waveforms, WaveformsInMemory, channels_by_station, read_record
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment
from seisviewer.teaching.classwork.assignment import AssignedEvent, Assignment, Brief, StationTask
from seisviewer.teaching.classwork.exercise_file import answers_path, write_exercise
from seisviewer.teaching.exercises import first_band
from seisviewer.teaching.material import Material, first_arrivals, recorded_material

MOST_EVENTS = 100
_NO_WEIGHT = 4
_LEAST_LEAD_S, _LEAST_TAIL_S = 8, 30
# Of P to the far side of the Earth.
_LONGEST_TRAVEL_S = 1200
_NAMED_AT_MOST = 4


class NothingToAssign(SeisViewerError):
    """The events give no exercise. The message reads on from the name of their file."""


@dataclass(frozen=True, slots=True)
class ExerciseOrder:
    """With `nearest`, each event keeps only so many stations: the first to record it."""

    path: Path
    title: str = ""
    instructions: str = ""
    feedback: bool = True
    nearest: int | None = None


def make_exercise(
    order: ExerciseOrder,
    events: Sequence[Event],
    setup: Setup,
    waveforms_of: Callable[[Event], Waveforms],
    progress: Progress = no_progress,
) -> tuple[Assignment, list[str]]:
    """Writes the students' file, and a copy with the answers in the user's folder. Returns what was left out too."""
    real = [event for event in events if event.state is not EventState.FALSE]
    reviewed = [event for event in real if _answers(event)]
    if not reviewed:
        raise NothingToAssign("has no accepted P or S pick of quality 0–3 to serve as an answer")
    if len(reviewed) > MOST_EVENTS:
        raise NothingToAssign(f"has {len(reviewed):,} reviewed events; choose at most {MOST_EVENTS} for an exercise")
    assigned, left_out, doubted = [], Counter[str](), []
    for done, event in enumerate(reviewed):
        progress(done / len(reviewed), event.name)
        if material := _material(event, waveforms_of(event), setup, order.nearest, left_out):
            assigned.append(_assigned(event, material))
            doubted += _doubted(event, material, setup)
    if not assigned:
        raise NothingToAssign("has no waveforms under its accepted picks")
    title, keys = order.title.strip() or order.path.stem, sorted(one.brief.key for one in assigned)
    made = Assignment(
        digest([title, keys, order.feedback, order.nearest]),
        title,
        order.instructions.strip(),
        order.feedback,
        time.time_ns(),
        tuple(assigned),
    )
    # The answers first: an exercise that cannot be marked must not go out.
    write_exercise(answers_path(made.id), made, make_folder=True)
    write_exercise(order.path, made.for_students())
    return made, list(_notes(len(real) - len(reviewed), len(reviewed) - len(assigned), left_out, doubted))


def summary_of(assignment: Assignment) -> str:
    tasks = [task for event in assignment.events for task in event.brief.stations]
    stations, picks = len({task.station.station for task in tasks}), sum(len(task.waves) for task in tasks)
    return f"{counted(len(assignment.events), 'event')}, {counted(stations, 'station')}, {counted(picks, 'pick')}"


def _answers(event: Event) -> list[Pick]:
    """A station's first accepted P and S. A later branch does not stand in for a first arrival of no weight."""
    firsts = first_arrivals(pick for pick in event.picks if pick.status is Status.ACCEPTED).values()
    return [pick for pick in firsts if pick.quality != _NO_WEIGHT]


def _material(
    event: Event, waveforms: Waveforms, setup: Setup, nearest: int | None, left_out: Counter[str]
) -> Material | None:
    def recorded(picks: Sequence[Pick]) -> Material | None:
        return recorded_material(replace(event, picks=tuple(picks), span=_trimmed(event, picks)), waveforms, setup)

    answers = _answers(event)
    answered = first_arrivals(answers)
    others = (pick for slot, pick in first_arrivals(event.picks).items() if slot not in answered)
    if not ((whole := recorded(answers)) and whole.reference.picks):
        return None
    left_out.update("not reviewed" if pick.status is Status.AUTOMATIC else "of quality 4" for pick in others)
    left_out["without waveforms"] += len(answers) - len(whole.reference.picks)
    # Cut again, since far stations that are left out would have made the record longer.
    stations = whole.stations[:nearest]
    kept = recorded([pick for pick in whole.reference.picks if pick.station_id in stations])
    assert kept
    reference = Event(
        event.name,
        tuple(_bare(pick) for pick in kept.reference.picks),
        origins=tuple(replace(origin, arrivals=()) for origin in event.origins[:1]),
        span=kept.span,
        id=digest(event.id),
    )
    return Material(WaveformsInMemory(_records(kept)), _setup_of(setup, stations), reference, kept.span)


def _trimmed(event: Event, picks: Sequence[Pick]) -> Span:
    """Long enough for a distant earthquake's slow filter to settle. The lead varies, lest it give P away."""
    picked = Span(min(pick.time for pick in picks), max(pick.time for pick in picks))
    travel_s = min(seconds(picked.start - event.origin.time), _LONGEST_TRAVEL_S) if event.origin else 0
    lead_s = random.Random(event.id).uniform(1, 2) * max(_LEAST_LEAD_S, picked.duration_s / 4, travel_s / 6)
    return picked.padded(lead_s, max(_LEAST_TAIL_S, picked.duration_s, travel_s / 4))


def _bare(pick: Pick) -> Pick:
    """Without its author and history, which are not for students."""
    return replace(pick, author="", auto_time=None, evidence=None, edited=())


def _records(material: Material) -> Iterator[Record]:
    """Only the sensors that were picked on, so that students time the same traces."""
    recorded = channels_by_station(material.waveforms, material.span)
    for station in material.stations:
        channels: list[ChannelId] = recorded[station]
        sensors = {pick.channel.sensor for pick in material.reference.picks if pick.station_id == station}
        picked = [channel for channel in channels if channel.sensor in sensors]
        is_whole = sensors <= {channel.sensor for channel in picked} and len(picked) >= min(len(channels), 3)
        yield read_record(material.waveforms, picked if is_whole else channels, material.span)


def _setup_of(setup: Setup, stations: Collection[StationId]) -> Setup:
    codes = {station.station.upper() for station in stations}
    corrections = tuple(one for one in setup.corrections.stations if one.station.station.upper() in codes)
    return replace(
        setup,
        station_list=tuple(one for one in setup.station_list if one.id.station.upper() in codes),
        corrections=replace(setup.corrections, stations=corrections),
    )


def _assigned(event: Event, material: Material) -> AssignedEvent:
    chance, picks = random.Random(f"{event.id} windows"), material.reference.picks

    def bracket(times: Sequence[int]) -> Span:
        """Whole seconds, and off-centre by chance, so that it does not tell where an onset is."""
        step_s = max(1.0, material.span.duration_s / 60)
        lead = chance.uniform(1, 3)
        loose = Span(min(times), max(times)).padded(lead * step_s, (4 - lead) * step_s)
        return Span(loose.start // SECOND * SECOND, -(-loose.end // SECOND) * SECOND)

    tasks = []
    for station in sorted(material.stations):
        own = [pick for pick in picks if pick.station_id == station]
        window = bracket([pick.time for pick in own])
        tasks.append(StationTask(station, "".join(sorted(pick.wave for pick in own)), window))
    return AssignedEvent(Brief(material.reference.id, event.name, first_band(material), tuple(tasks)), material)


def _doubted(event: Event, material: Material, setup: Setup) -> list[str]:
    warnings = Assessment.whole(event, setup).warnings
    return [f"{p.wave} at {p.channel.station} in {event.name}" for p in material.reference.picks if p.id in warnings]


def _notes(unreviewed: int, unrecorded: int, left_out: Counter[str], doubted: Sequence[str]) -> Iterator[str]:
    parts = [
        *([f"{counted(unreviewed, 'event')} with no accepted pick"] if unreviewed else ()),
        *([f"{counted(unrecorded, 'event')} without waveforms"] if unrecorded else ()),
        *(f"{counted(count, 'pick')} {why}" for why, count in left_out.items() if count),
    ]
    if parts:
        yield f"left out: {', '.join(parts)}"
    if doubted:
        more = f" and {len(doubted) - _NAMED_AT_MOST:,} more" if doubted[_NAMED_AT_MOST:] else ""
        yield f"check the answers that have a warning: {', '.join(doubted[:_NAMED_AT_MOST])}{more}"
