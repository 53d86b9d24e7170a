"""The open review. Every change is one undoable step, stored as it is made."""

import os
import time
from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from seisviewer.formats.waveforms.holding import Holding
from seisviewer.model.edits import without_stale_mechanisms
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span
from seisviewer.pipeline.setup import Setup
from seisviewer.review import history, links, tables
from seisviewer.review.currency import up_to_date
from seisviewer.review.database import Statement
from seisviewer.review.event_choice import ALL_EVENTS, EventChoice
from seisviewer.review.history import SOLUTION_FIELDS, Entry, Side
from seisviewer.review.review_file import DamagedError, with_backup
from seisviewer.review.store import Store
from seisviewer.review.summary import Summary, summarise

_EVENTS_KEPT = 64
# Beyond this many changed events, sorting the list afresh is quicker than moving each.
_MOVED_ONE_BY_ONE = 64


@dataclass(frozen=True, slots=True)
class UndoStep:
    """Events by id on either side of a change; None where one does not exist."""

    label: str
    before: Mapping[str, Event | None]
    after: Mapping[str, Event | None]
    setup_before: Setup
    setup_after: Setup


@dataclass(frozen=True, slots=True)
class Prepared:
    """A change with all the work done but storing it. It may be prepared on a copy, on another thread."""

    before: Side
    after: Side
    summaries: Mapping[str, Summary | None]
    statements: list[Statement]
    other_side: bytes
    revision: int


class Review:
    """`files` are its waveform files, `inputs` every other file that it has read, and `named` the paths it was given.

    `author` signs each step.
    """

    def __init__(self, store: Store | None = None, source: Path | None = None) -> None:
        self._store = store or Store()
        self._recent: OrderedDict[str, Event] = OrderedDict()
        self._edited_since_saved = False
        self._revision = self._setup_revision = 0
        self._revisions: dict[str, int] = {}
        self._note_revisions: dict[str, int] = {}
        self.author = ""
        self.summaries = {summary.id: summary for summary in self._store.read(tables.read_summaries)}
        self._ordered = sorted(self.summaries.values(), key=_place)
        self.setup = self._store.read(tables.read_setup)
        self.history: list[Entry] = self._store.read(history.read_entries)
        self._done = sum(not entry.undone for entry in self.history)
        self.files, self.inputs, self.named = (self._store.read(links.read, name, source) for name in links.NAMES)

    @classmethod
    def open(cls, path: str | Path, *, own: bool = True) -> "Review":
        """Without `own` it is a copy in memory, whose edits never reach the file."""
        path, store = Path(path).absolute(), None
        try:
            store = Store.open(path, own=own)
            return cls(store, path)
        except BaseException as error:
            if store:
                store.close()
            if isinstance(error, DamagedError):
                raise with_backup(DamagedError(path, error.cause)) from error
            raise

    def close(self) -> None:
        self._store.close()

    def copy(self) -> "Review":
        """In memory, for another thread to work on while editing goes on."""
        copy = object.__new__(Review)
        vars(copy).update(vars(self), _store=self._store.copy(), _recent=OrderedDict(), history=list(self.history))
        copy.summaries, copy._ordered = dict(self.summaries), list(self._ordered)
        copy._revisions, copy._note_revisions = {}, {}
        return copy

    @property
    def path(self) -> Path | None:
        return self._store.path

    @property
    def problem(self) -> FileError | None:
        """Why edits are not reaching the file. They stay in memory, and go with the next write that succeeds."""
        return self._store.problem

    @property
    def rescued(self) -> Path | None:
        """Where the review was written when its file turned out to be replaced or lost."""
        return self._store.rescued

    @property
    def has_unsaved_changes(self) -> bool:
        return self._edited_since_saved and (self.problem is not None or self.path is None)

    def in_time_order(self) -> list[Summary]:
        return list(self._ordered)

    def during(self, span: Span) -> list[Summary]:
        """The events whose time lies in `span`."""
        first, last = (bisect_left(self._ordered, (time, "", ""), key=_place) for time in span)
        return self._ordered[first:last]

    def event(self, event_id: str) -> Event:
        event = self._recent.get(event_id) or self._store.read(tables.read_event, event_id)
        self._remember(event)
        return event

    def find(self, event_id: str) -> Event | None:
        return self.event(event_id) if event_id in self.summaries else None

    def events(self, choice: EventChoice = ALL_EVENTS) -> Iterator[Event]:
        """Each with an origin from the present set-up, even if relocating the review has not got to it yet."""
        return (up_to_date(self.event(summary.id), self.setup) for summary in choice.among(self._ordered))

    def is_outdated(self, summary: Summary) -> bool:
        """Whether its origin and magnitude have yet to follow the set-up, or picks that were imported."""
        return summary.picks > 0 and summary.setup_id != self.setup.id

    def frozen(self, choice: EventChoice = ALL_EVENTS) -> Callable[[Progress], list[Event]]:
        """A reader of the chosen events as they stand now, for another thread to call once while editing goes on."""
        copy = self.copy()

        def read(progress: Progress) -> list[Event]:
            events: list[Event] = []
            with closing(copy):
                count = len(choice.among(copy.summaries.values()))
                for event in copy.events(choice):
                    progress(len(events) / count, "")
                    events.append(event)
            return events

        return read

    def setting(self, name: str, kind: Any, default: Any) -> Any:
        return self._store.read(tables.read_setting, name, kind, default)

    def note(self, name: str) -> bytes | None:
        """Notes are what imports remember. Unlike settings, they are undone with the step that wrote them."""
        return self._store.read(tables.read_note, name)

    def notes(self, prefix: str) -> dict[str, bytes]:
        return self._store.read(tables.read_notes, prefix)

    def keep(self, settings: Mapping[str, object], notes: Mapping[str, bytes | None] | None = None) -> None:
        """Store these outside the undo history."""
        self._store.write([tables.write_settings(settings), *tables.write_notes(notes or {})])

    def change(
        self,
        label: str,
        events: Iterable[Event] = (),
        *,
        removed: Iterable[str] = (),
        setup: Setup | None = None,
        continuing: bool = False,
    ) -> UndoStep | None:
        """Add or replace `events`, drop `removed` and take `setup`, as one step. None if that changes nothing.

        A long run that delivers in parts is `continuing`: undo takes it back whole, if nothing came between.
        """
        wanted: dict[str, Event | None] = {**dict.fromkeys(removed), **{event.id: event for event in events}}
        return self.apply(label, self.prepare(Side(wanted, setup=setup)), continuing=continuing)

    def prepare(self, wanted: Side) -> Prepared:
        """Picks that do not say which set-up they were solved with are taken to go with the present one."""
        setup = wanted.setup if wanted.setup and wanted.setup != self.setup else None
        before, after = {}, {}
        for event_id, event in wanted.events.items():
            old = self.find(event_id)
            if event and event.picks and not event.setup_id:
                event = replace(event, setup_id=(old and old.setup_id) or (setup or self.setup).id)
            if event and old:
                event = without_stale_mechanisms(event, old)
            if event != old or (event and old and self.is_outdated(summarise(old)) and event.setup_id != old.setup_id):
                before[event_id], after[event_id] = old, event
        old_notes = {name: note for name, new in wanted.notes.items() if (note := self.note(name)) != new}
        notes = {name: wanted.notes[name] for name in old_notes}
        return self._prepared(Side(before, old_notes, setup and self.setup), Side(after, notes, setup))

    def still_fits(self, prepared: Prepared) -> bool:
        """Whether nothing that it touches or relies on has changed since it was prepared."""
        events = (self._revisions.get(id_, 0) for id_ in prepared.after.events)
        notes = (self._note_revisions.get(name, 0) for name in prepared.after.notes)
        return max(self._setup_revision, 0, *events, *notes) <= prepared.revision

    def apply(self, label: str, prepared: Prepared, *, continuing: bool = False) -> UndoStep | None:
        if prepared.after == Side():
            return None
        statements = []
        if not (continuing and self.undo_label == label and not self.redo_label):
            entry = Entry(self._done + 1, label, self.author, time.time_ns(), False)
            statements = [*history.forget_from(entry.number), history.write_entry(entry)]
            self.history[self._done :] = [entry]
            self._done += 1
        self._edited_since_saved = True
        return self._take(label, prepared, [*statements, history.add_part(self.history[-1], prepared.other_side)])

    def take_solutions(self, solved: Iterable[Event]) -> UndoStep | None:
        """Origins and magnitudes that have followed the set-up. They join the last step, and spare any redo."""
        events = (replace(self.event(e.id), **{name: getattr(e, name) for name in SOLUTION_FIELDS}) for e in solved)
        prepared = self.prepare(Side({event.id: event for event in events}))
        if prepared.after == Side():
            return None
        joined = [history.add_part(entry, prepared.other_side) for entry in self.history[: self._done][-1:]]
        return self._take(self.undo_label, prepared, joined)

    @property
    def to_undo(self) -> Entry | None:
        return self.history[self._done - 1] if self._done else None

    @property
    def to_redo(self) -> Entry | None:
        return self.history[self._done] if self._done < len(self.history) else None

    @property
    def undo_label(self) -> str:
        return self.to_undo.label if self.to_undo else ""

    @property
    def redo_label(self) -> str:
        return self.to_redo.label if self.to_redo else ""

    def undo(self, prepared: Prepared | None = None) -> UndoStep | None:
        """`prepared` is from `prepare_swap`, and is not used if anything has changed since."""
        return self._swap(self.to_undo, prepared) if self.to_undo else None

    def redo(self, prepared: Prepared | None = None) -> UndoStep | None:
        return self._swap(self.to_redo, prepared) if self.to_redo else None

    def touches_more_than(self, entry: Entry, events: int) -> bool:
        return history.touches_more_than(self._store.read(history.read_parts, entry), events)

    def prepare_swap(self, entry: Entry, progress: Progress = no_progress) -> Prepared:
        """The work of undoing or redoing `entry`, which may be done on a copy."""
        events: dict[str, Event | None] = {}
        notes: dict[str, bytes | None] = {}
        setup, stored = None, cache(self.find)

        def now(event_id: str) -> Event | None:
            # Working out what to store takes as long again as reading.
            progress(min(stored.cache_info().currsize / (len(self.summaries) + 1), 1) / 2, "")
            return events[event_id] if event_id in events else stored(event_id)

        for blob in self._store.read(history.read_parts, entry):
            part = history.unpacked(blob, now)
            setup = part.setup or setup
            events.update(part.events)
            notes.update(part.notes)
        before = Side({id_: stored(id_) for id_ in events}, {n: self.note(n) for n in notes}, setup and self.setup)
        return self._prepared(before, Side(events, notes, setup))

    def forget_history(self) -> None:
        """What was done so far becomes the starting point."""
        self.history, self._done, self._edited_since_saved = [], 0, False
        self._store.write(history.forget_from(0))

    def link(
        self,
        files: Iterable[str],
        inputs: Iterable[str] = (),
        named: Iterable[str] = (),
        holdings: Mapping[Path, Holding] | None = None,
    ) -> None:
        """Refer to these waveform files from now on. The other lists only grow."""
        lists = links.distinct(files), links.distinct([*self.inputs, *inputs]), links.distinct([*self.named, *named])
        if lists != (self.files, self.inputs, self.named):
            held = self.holdings() | {os.path.abspath(file): holding for file, holding in (holdings or {}).items()}
            self.files, self.inputs, self.named = lists
            self._store.write([self._links(self.path, held)])

    def holdings(self) -> dict[str, Holding]:
        return self._store.read(links.read_holdings, self.files)

    def check_file(self) -> None:
        self._store.check()

    def retry(self, *, take_over: bool = False) -> None:
        """Try again to write to the file."""
        self._store.flush(take_over=take_over)
        self._edited_since_saved &= self.has_unsaved_changes

    def save_as(self, path: str | Path) -> Path | None:
        """Continue in a new file. Returns where a copy of any file that it replaced is kept."""
        path = Path(path).absolute()
        if self._store.is_at(path):
            self.retry()
            if not self.problem:
                return None
        kept = self._store.save_as(path, [self._links(path, self.holdings()), tables.write_setup(self.setup)])
        self._edited_since_saved = False
        return kept

    def _swap(self, entry: Entry, prepared: Prepared | None) -> UndoStep:
        is_current = prepared and prepared.revision == self._revision
        if not (prepared and is_current and all(self.note(n) == note for n, note in prepared.before.notes.items())):
            prepared = self.prepare_swap(entry)
        index = self._done if entry.undone else self._done - 1
        entry = self.history[index] = entry._replace(undone=not entry.undone)
        self._done += -1 if entry.undone else 1
        self._edited_since_saved = True
        swapped = [history.write_entry(entry), history.clear_parts(entry), history.add_part(entry, prepared.other_side)]
        return self._take(entry.label, prepared, swapped)

    def _prepared(self, before: Side, after: Side) -> Prepared:
        summaries = {id_: summarise(event) if event else None for id_, event in after.events.items()}
        statements = [*tables.write_events(after.events, before.events), *tables.write_notes(after.notes)]
        if after.setup:
            statements.append(tables.write_setup(after.setup))
        return Prepared(before, after, summaries, statements, history.packed(before, after.events), self._revision)

    def _take(self, label: str, prepared: Prepared, more: list[Statement]) -> UndoStep:
        after, setup_before = prepared.after, self.setup
        self._store.write([*prepared.statements, *more])
        self._edited_since_saved &= self.has_unsaved_changes
        self._revision += 1
        self._revisions.update(dict.fromkeys(after.events, self._revision))
        self._note_revisions.update(dict.fromkeys(after.notes, self._revision))
        if after.setup:
            self.setup, self._setup_revision = after.setup, self._revision
        self._list(prepared.summaries)
        for event_id, event in after.events.items():
            if event:
                self._remember(event)
            else:
                self._recent.pop(event_id, None)
        return UndoStep(label, prepared.before.events, after.events, setup_before, self.setup)

    def _list(self, changed: Mapping[str, Summary | None]) -> None:
        one_by_one = len(changed) <= _MOVED_ONE_BY_ONE
        for event_id, summary in changed.items():
            if (old := self.summaries.pop(event_id, None)) and one_by_one:
                del self._ordered[bisect_left(self._ordered, _place(old), key=_place)]
            if summary:
                self.summaries[event_id] = summary
                if one_by_one:
                    insort(self._ordered, summary, key=_place)
        if not one_by_one:
            self._ordered = sorted(self.summaries.values(), key=_place)

    def _remember(self, event: Event) -> None:
        self._recent[event.id] = event
        self._recent.move_to_end(event.id)
        if len(self._recent) > _EVENTS_KEPT:
            self._recent.popitem(last=False)

    def _links(self, review: Path | None, holdings: Mapping[str, Holding]) -> Statement:
        lists = dict(zip(links.NAMES, (self.files, self.inputs, self.named), strict=True))
        return links.write(lists, review, holdings)


def _place(summary: Summary) -> tuple[int, str, str]:
    return summary.time or 0, summary.name, summary.id
