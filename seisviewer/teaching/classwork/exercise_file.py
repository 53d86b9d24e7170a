"""The exercise file: a zip of `exercise.json` and the samples of each segment. docs/exercises.md describes it."""

import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from seisviewer.formats import limits
from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.classwork_header import EXERCISE_SUFFIX, EXERCISE_TYPE
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory, read_records
from seisviewer.model.times import Span
from seisviewer.model.user_folder import user_folder
from seisviewer.pipeline.setup import Setup
from seisviewer.teaching.classwork.assignment import AssignedEvent, Assignment, Brief
from seisviewer.teaching.classwork.stored import MALFORMED, check_times, from_versioned_json, versioned_json
from seisviewer.teaching.material import Material

_KEY, _CONTENTS = "seisviewer_exercise", "exercise.json"
_SAMPLE_TYPES = ("<i4", "<f4", "<f8")
# It is held in memory whole.
_MOST_BYTES = 1024 * limits.MEBIBYTE
_TOO_LARGE = f"holds over {_MOST_BYTES // limits.MEBIBYTE:,} MiB, the limit for an exercise"


@dataclass(frozen=True, slots=True)
class _StoredSegment:
    channel: ChannelId
    start: int
    rate: float
    sample_type: str
    member: str


@dataclass(frozen=True, slots=True)
class _StoredEvent:
    brief: Brief
    span: Span
    setup: Setup
    reference: Event
    segments: tuple[_StoredSegment, ...]


@dataclass(frozen=True, slots=True)
class _Contents:
    id: str
    title: str
    instructions: str
    feedback: bool
    made_at: int
    events: tuple[_StoredEvent, ...]


def answers_path(exercise_id: str) -> Path:
    """Where the computer that made an exercise keeps it with its answers."""
    return user_folder("exercises", exercise_id + EXERCISE_SUFFIX)


def check_id(exercise_id: str) -> None:
    """It comes from a file, and becomes part of a path."""
    if not (exercise_id.isascii() and exercise_id.isalnum() and len(exercise_id) <= 64):
        raise ValueError("the exercise's id is not one")


def write_exercise(path: Path, assignment: Assignment, *, make_folder: bool = False) -> None:
    with atomic_path(path, make_folder=make_folder) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as zip_:
        zip_.writestr("mimetype", EXERCISE_TYPE, zipfile.ZIP_STORED)
        events = []
        for event in assignment.events:
            material, segments = event.material, tuple(_write_segments(zip_, event.material))
            events.append(_StoredEvent(event.brief, material.span, material.setup, material.reference, segments))
            if sum(member.file_size for member in zip_.infolist()) > _MOST_BYTES:
                raise FileError(path, f"{_TOO_LARGE}; choose fewer events or stations")
        one = assignment
        contents = _Contents(one.id, one.title, one.instructions, one.feedback, one.made_at, tuple(events))
        zip_.writestr(_CONTENTS, versioned_json(_KEY, contents))


def _write_segments(zip_: zipfile.ZipFile, material: Material) -> Iterator[_StoredSegment]:
    for record in read_records(material.waveforms, material.span):
        for channel in record.channels:
            for segment in channel.segments:
                exact = next((kind for kind in _SAMPLE_TYPES if np.can_cast(segment.samples.dtype, kind)), "<f8")
                member = f"samples/{len(zip_.infolist())}"
                zip_.writestr(member, segment.samples.astype(exact).tobytes())
                yield _StoredSegment(channel.id, segment.start, segment.rate, exact, member)


def read_exercise(path: Path) -> Assignment:
    try:
        with zipfile.ZipFile(path) as zip_:
            if sum(member.file_size for member in zip_.infolist()) > _MOST_BYTES:
                raise FileError(path, _TOO_LARGE)
            one = from_versioned_json(_KEY, _Contents, zip_.read(_CONTENTS), path)
            members = [segment.member for event in one.events for segment in event.segments]
            if not one.events or len(set(members)) < len(members):
                raise ValueError("its list of events is wrong")
            check_id(one.id)
            events = tuple(_event(zip_, stored) for stored in one.events)
    except OSError as error:
        raise FileError(path, cause_of(error)) from error
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, *MALFORMED) as error:
        raise FileError(path, f"is a damaged or incomplete exercise ({cause_of(error)}); get it again") from error
    return Assignment(one.id, one.title, one.instructions, one.feedback, one.made_at, events)


def _event(zip_: zipfile.ZipFile, stored: _StoredEvent) -> AssignedEvent:
    by_channel = groupby(stored.segments, key=lambda segment: segment.channel)
    channels = [Channel(id_, tuple(_segment(zip_, one) for one in own)) for id_, own in by_channel]
    brief, recorded = stored.brief, {channel.id.station_id for channel in channels}
    check_times([*stored.span, *(pick.time for pick in stored.reference.picks)])
    check_times(time for task in brief.stations for time in task.window)
    if not (brief.stations and {task.station for task in brief.stations} <= recorded and len(brief.band) == 2):
        raise ValueError(f"event {brief.name} is incomplete")
    waveforms = WaveformsInMemory(Record(channel.id.station_id, (channel,)) for channel in channels)
    return AssignedEvent(brief, Material(waveforms, stored.setup, stored.reference, stored.span))


def _segment(zip_: zipfile.ZipFile, stored: _StoredSegment) -> Segment:
    known = stored.sample_type in _SAMPLE_TYPES and stored.rate > 0
    samples = np.frombuffer(zip_.read(stored.member), stored.sample_type) if known else np.empty(0)
    if not (samples.size and np.isfinite(samples).all()):
        raise ValueError(f"the samples of {stored.channel} cannot be read")
    segment = Segment(stored.start, stored.rate, samples)
    check_times(segment.span)
    return segment
