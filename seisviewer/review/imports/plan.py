"""Works out what an import does to a review, in time linear in the events. It changes nothing itself."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from seisviewer.calibration.first_motions import with_first_motions_following
from seisviewer.formats.matching.run_results import origins_by_event, with_further_origins
from seisviewer.formats.runs.results import RunResult
from seisviewer.formats.sources import SourceFile
from seisviewer.formats.stations.merging import merge_stations
from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.codec import digest
from seisviewer.model.corrections import Corrections
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Station, Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.review.currency import as_imported, up_to_date
from seisviewer.review.history import Side
from seisviewer.review.imports import memory
from seisviewer.review.imports.differences import Changed, Difference, Topic, Version, as_note, undecided
from seisviewer.review.imports.event_comparison import Ancestor, EventComparison
from seisviewer.review.imports.matching import partners
from seisviewer.review.imports.pick_comparison import pair_picks, same_time
from seisviewer.review.migration import MIGRATED_AT
from seisviewer.review.review import Review
from seisviewer.review.summary import summarise
from seisviewer.source.magnitude_scale import MagnitudeScale

# Station lists round a place to about this.
_SAME_PLACE_M = 20.0


@dataclass(frozen=True, slots=True)
class Incoming:
    """What the `files` hold. A model that `is_meant` was asked for, and did not merely lie beside new waveforms.

    With `compare_all`, what the review remembers is set aside, and all that differs is asked about.
    """

    events: Sequence[Event] = ()
    stations: Sequence[Station] = ()
    model: VelocityModel | None = None
    model_is_meant: bool = False
    files: Sequence[SourceFile] = ()
    compare_all: bool = False
    scale: MagnitudeScale | None = None
    corrections: Corrections | None = None


@dataclass(slots=True)
class ImportSummary:
    """`own_edits` counts what differs from the files only because it has been changed here since.

    `others` counts the origins, magnitudes, comments and the like that known events have gained. `results` counts
    the origins from run folders, and `stray_results` the events of those that the review does not have.
    """

    label: str
    differences: list[Difference] = field(default_factory=list)
    new_events: int = 0
    picks: int = 0
    stations: int = 0
    others: int = 0
    model: str = ""
    own_edits: int = 0
    scale: str = ""
    corrections: int = 0
    results: int = 0
    stray_results: int = 0


def plan_import(review: Review, incoming: Incoming, progress: Progress = no_progress) -> tuple[Side, ImportSummary]:
    return _Plan(review, incoming).made(progress)


class _Plan:
    def __init__(self, review: Review, incoming: Incoming) -> None:
        self._review, self._incoming, self._setup = review, incoming, review.setup
        self._memory, self._reading = memory.memory_of(review), memory.reading_of(incoming.files)
        names = self._reading.names
        self._source = "".join(names[:1]) + (f" and {len(names) - 1:,} more" if names[1:] else "")
        self._outcome = ImportSummary(f"Import {self._source}".strip())
        self._may_be_reread = _may_have_been_read(review, incoming.files) and not incoming.compare_all
        self._ask_all = incoming.compare_all or self._may_be_reread
        readings = [] if incoming.compare_all else self._memory.last_readings(names)
        self._read = [(memory.remembered_events(review, r.key), set(r.names) <= set(names)) for r in readings]
        self._exported = {} if incoming.compare_all else memory.remembered_events(review, memory.EXPORTED)
        self._events: dict[str, Event | None] = {}

    def made(self, progress: Progress) -> tuple[Side, ImportSummary]:
        self._take_stations()
        self._take_model()
        self._take_scale()
        self._take_corrections()
        results = [event for event in self._incoming.events if isinstance(event, RunResult)]
        events = [event for event in self._incoming.events if not isinstance(event, RunResult)]
        if not (events or self._review.summaries):
            events, results = [Event(each.name, origins=each.origins, id=each.id) for each in results], []
        as_read = self._take_events(events, progress)
        self._take_results(results)
        outcome = self._outcome
        outcome.differences = [replace(difference, source=self._source) for difference in outcome.differences]
        notes = memory.event_notes(self._reading.key, as_read) | self._memory.after(self._incoming.files).as_note()
        if outcome.differences:
            notes |= as_note(outcome.label, [*undecided(self._review).differences, *outcome.differences])
        return Side(self._events, notes if self._incoming.files else {}, self._setup), outcome

    def _take_stations(self) -> None:
        """A station that would move takes every origin with it, so that is asked about."""
        known, moved = Stations(self._setup.station_list), {}
        for station in self._incoming.stations:
            old = known.find(station.id, station.epoch.start if station.epoch else None)
            other_epoch = old and old.epoch and station.epoch and not old.epoch.overlaps(station.epoch)
            if old and not other_epoch and _moved_m(old, station) > _SAME_PLACE_M:
                moved[station.id] = old
        for station_id, old in moved.items():
            theirs = Version(stations=tuple(each for each in self._incoming.stations if each.id == station_id))
            changed = Changed.UNKNOWN if self._ask_all else Changed.THERE
            self._outcome.differences.append(Difference(Topic.STATION, Version(stations=(old,)), theirs, changed))
        rest = [station for station in self._incoming.stations if station.id not in moved]
        if self._may_be_reread:
            # Read by today's rules they might differ in detail, which is no reason to move the origins.
            rest = [station for station in rest if known.find(station.id) is None]
        if not set(rest) <= set(known):
            self._setup = replace(self._setup, station_list=tuple(merge_stations(rest, known)))
            self._outcome.stations = len({station.id for station in set(self._setup.stations) - set(known)})

    def _take_model(self) -> None:
        mine, theirs = self._setup.model, self._incoming.model
        if theirs is None:
            return
        as_read = digest(mine.layers) == self._memory.model or (not self._memory.model and mine == default_model())
        if theirs.layers == mine.layers and not as_read:
            self._memory = replace(self._memory, model=digest(theirs.layers))
        elif theirs.layers == mine.layers or (as_read and self._incoming.model_is_meant and not self._ask_all):
            self._outcome.model = theirs.name if theirs.layers != mine.layers else ""
            self._setup = replace(self._setup, model=theirs)
            self._memory = replace(self._memory, model=digest(theirs.layers))
        elif digest(theirs.layers) == self._memory.model and not self._ask_all:
            self._outcome.own_edits += 1
        else:
            changed = Changed.UNKNOWN if as_read or self._ask_all else Changed.BOTH
            self._outcome.differences.append(
                Difference(Topic.MODEL, Version(model=mine), Version(model=theirs), changed)
            )

    def _take_scale(self) -> None:
        mine, theirs = self._setup.scale, self._incoming.scale
        if theirs is None or replace(theirs, source=mine.source) == mine:
            return
        measured = any(each.reviewed and each.magnitude is not None for each in self._review.summaries.values())
        if mine.giving_way_to(theirs) != mine and not (measured or self._ask_all):
            self._setup, self._outcome.scale = replace(self._setup, scale=theirs), theirs.name
        else:
            self._outcome.differences.append(Difference(Topic.SCALE, Version(scale=mine), Version(scale=theirs)))

    def _take_corrections(self) -> None:
        """Those that were learnt or edited here are not replaced unasked."""
        mine, theirs = self._setup.corrections, self._incoming.corrections
        if theirs is None:
            return
        if not mine or mine == theirs or digest(mine) == self._memory.corrections:
            self._outcome.corrections = len(theirs.stations) * (mine != theirs)
            self._setup = replace(self._setup, corrections=theirs)
            self._memory = replace(self._memory, corrections=digest(theirs))
            turned = with_first_motions_following(self._review.events, mine, theirs)
            self._events |= {event.id: event for event in turned}
        else:
            sides = Version(corrections=mine), Version(corrections=theirs)
            self._outcome.differences.append(Difference(Topic.CORRECTIONS, *sides))

    def _take_events(self, incoming: Sequence[Event], progress: Progress) -> dict[str, Event]:
        """Returns the incoming events that say anything, by their ids in the review."""
        review = self._review
        matched = partners(incoming, review.summaries.values(), review.event, lambda done, _: progress(done / 2, ""))
        unmatched = [number for number in range(len(incoming)) if number not in matched]
        deleted = self._deleted_among([incoming[number] for number in unmatched])
        matched |= {unmatched[position]: event_id for position, event_id in deleted.items()}
        as_read = {}
        for number, theirs in enumerate(incoming):
            progress((1 + number / len(incoming)) / 2, "")
            event_id = matched.get(number, theirs.id)
            if theirs.picks or theirs.origins:
                as_read[event_id] = theirs
            if event_id in review.summaries:
                self._merge(self._events.get(event_id) or review.event(event_id), theirs)
            else:
                self._add(replace(theirs, id=event_id), was_deleted=number in matched)
        return as_read

    def _take_results(self, results: Sequence[RunResult]) -> None:
        """They go behind the preferred origin, so there is nothing to ask, and they never make an event."""
        found, strays = origins_by_event(results, self._review.summaries.values() if results else ())
        self._outcome.stray_results = len(strays)
        for event_id, origins in found.items():
            # An event that has yet to be located would otherwise take the result for its preferred origin.
            mine = up_to_date(self._events.get(event_id) or self._review.event(event_id), self._setup)
            event = with_further_origins(mine, origins)
            if added := len(event.origins) - len(mine.origins):
                self._events[event_id] = event
                self._outcome.results += added

    def _deleted_among(self, events: Sequence[Event]) -> dict[int, str]:
        remembered = {id_: blob for each in (self._exported, *(e for e, _ in self._read)) for id_, blob in each.items()}
        gone = remembered.keys() - self._review.summaries.keys() if events else set()
        read = cache(lambda id_: replace(memory.unpacked_event(remembered[id_]), id=id_))
        return partners(events, (summarise(read(id_)) for id_ in gone), read)

    def _merge(self, mine: Event, theirs: Event) -> None:
        comparison = EventComparison(mine, theirs, self._ancestors(mine.id, theirs), self._setup, ask_all=self._ask_all)
        if comparison.event != mine or comparison.event.setup_id != mine.setup_id:
            self._events[mine.id] = comparison.event
        self._outcome.differences += comparison.differences
        self._outcome.own_edits += comparison.own_edits
        self._outcome.picks += comparison.picks_taken
        self._outcome.others += comparison.others_taken

    def _add(self, theirs: Event, *, was_deleted: bool) -> None:
        for ancestor in self._ancestors(theirs.id, theirs) if was_deleted else ():
            comparison = EventComparison(ancestor.event, theirs, (), self._setup, ask_all=True)
            if not comparison.differences and comparison.event.origins == ancestor.event.origins:
                self._outcome.own_edits += 1
                return
        theirs = as_imported(theirs, self._setup)
        if was_deleted or (self._ask_all and (theirs.picks or theirs.origins)):
            changed = Changed.BOTH if was_deleted else Changed.UNKNOWN
            self._outcome.differences.append(
                Difference(Topic.EVENT, Version(), Version(event=theirs), changed, theirs.id)
            )
        else:
            self._events[theirs.id] = theirs
            self._outcome.new_events += 1
            self._outcome.picks += len(theirs.picks)

    def _ancestors(self, event_id: str, theirs: Event) -> list[Ancestor]:
        found = [Ancestor(memory.unpacked_event(e[event_id]), whole) for e, whole in self._read if event_id in e]
        if event_id in self._exported and _descends_from(
            theirs, sent := memory.unpacked_event(self._exported[event_id])
        ):
            found.append(Ancestor(sent, whole=True))
        return found


def _descends_from(theirs: Event, exported: Event) -> bool:
    """Another network's readings of the same earthquake are not corrections of ours."""
    pairs = pair_picks(theirs.picks, exported.picks)
    repeated = sum(same_time(pick, pairs[pick.id]) for pick in theirs.picks if pick.id in pairs)
    return theirs.id == exported.id or 2 * repeated > len(theirs.picks)


def _moved_m(old: Station, new: Station) -> float:
    if not (old.position and new.position):
        return 0.0
    # A list without elevations gives zero for each.
    up_m = abs(old.elevation_m - new.elevation_m) if old.elevation_m else 0.0
    return max(1000 * float(distance_azimuth(*old.position, *new.position)[0]), up_m)


def _may_have_been_read(review: Review, files: Iterable[SourceFile]) -> bool:
    """Format 1 recorded only the paths it was given. A file that was there may hold what has since been deleted."""
    migrated_at, named = review.setting(MIGRATED_AT, float, None), set(map(Path, review.named))
    for file in files if migrated_at else ():
        with suppress(OSError):
            path = Path(os.path.abspath(file.path))
            if path.stat().st_mtime < migrated_at and not named.isdisjoint((path, *path.parents)):
                return True
    return False
