"""What a review remembers of the files that it has read and written."""

import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from seisviewer.formats.sources import SourceFile
from seisviewer.model.codec import digest, from_json, to_json
from seisviewer.model.event import Event
from seisviewer.review.review import Review

_NOTE, _EXPORTS = "read", "exported files"
EXPORTED = "export"


@dataclass(frozen=True, slots=True)
class Reading:
    """Files that were read together. Their events are kept, merged, under `key`."""

    names: tuple[str, ...]

    @property
    def key(self) -> str:
        return digest(self.names)


@dataclass(frozen=True, slots=True)
class Memory:
    """`contents` are digests of the files read; `model` and `corrections` are those of the last taken from one."""

    contents: tuple[str, ...] = ()
    readings: tuple[Reading, ...] = ()
    model: str = ""
    corrections: str = ""

    def last_readings(self, names: Iterable[str]) -> list[Reading]:
        """The latest that held a file of each name. Names, unlike paths, survive moving a project."""
        latest = {name: reading for reading in self.readings for name in reading.names}
        return list({id(latest[name]): latest[name] for name in names if name in latest}.values())

    def after(self, files: Sequence[SourceFile]) -> "Memory":
        reading = reading_of(files)
        readings = (*(each for each in self.readings if each != reading), reading) if files else self.readings
        contents = dict.fromkeys([*self.contents, *(file.digest for file in files)])
        return replace(self, contents=tuple(contents), readings=readings)

    def as_note(self) -> dict[str, bytes | None]:
        return {_NOTE: to_json(self).encode()}


def reading_of(files: Iterable[SourceFile]) -> Reading:
    return Reading(tuple(sorted({file.name for file in files})))


def memory_of(review: Review) -> Memory:
    text = review.note(_NOTE)
    return from_json(Memory, text.decode()) if text else Memory()


def known_contents(review: Review) -> frozenset[str]:
    """Digests of the files that can tell the review nothing new."""
    return frozenset((*memory_of(review).contents, *review.setting(_EXPORTS, tuple[str, ...], ())))


def remember_export(review: Review, content: str, notes: Mapping[str, bytes | None]) -> None:
    """`content` is the digest of the file, and `notes` are its events. Undo cannot take an export back."""
    exports = dict.fromkeys([*review.setting(_EXPORTS, tuple[str, ...], ()), content])
    review.keep({_EXPORTS: tuple(filter(None, exports))}, notes)


def event_notes(key: str, events: Mapping[str, Event]) -> dict[str, bytes | None]:
    """The events as a file has them, by their ids in the review."""
    return {f"{_prefix(key)}{id_}": zlib.compress(to_json(_bare(event)).encode(), 1) for id_, event in events.items()}


def remembered_events(review: Review, key: str) -> dict[str, bytes]:
    """By id, each still to be given to `unpacked_event`."""
    prefix = _prefix(key)
    return {name.removeprefix(prefix): blob for name, blob in review.notes(prefix).items()}


def unpacked_event(blob: bytes) -> Event:
    return from_json(Event, zlib.decompress(blob).decode())


def _prefix(key: str) -> str:
    return f"event {key} "


def _bare(event: Event) -> Event:
    """Without what is never compared."""
    picks = tuple(replace(pick, evidence=None) if pick.evidence else pick for pick in event.picks)
    origins = tuple(replace(origin, arrivals=()) for origin in event.origins)
    return replace(event, picks=picks, origins=origins, quakeml="", source_texts=(), missing_picks=(), declaration=None)
