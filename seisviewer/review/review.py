"""The open review. Every change is one undoable step, stored as it is made."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.model.times import Span
from seisviewer.pipeline.setup import Setup
from seisviewer.review.links import Link, follow, link_to
from seisviewer.review.store import Store
from seisviewer.review.summary import Summary, summarise

_EVENTS_KEPT = 64


@dataclass(frozen=True, slots=True)
class Step:
    """Events by id on either side of a change; None where one does not exist."""

    label: str
    before: Mapping[str, Event | None]
    after: Mapping[str, Event | None]
    setup_before: Setup
    setup_after: Setup

    def reversed(self) -> "Step":
        return Step(self.label, self.after, self.before, self.setup_after, self.setup_before)

    def then(self, other: "Step") -> "Step":
        before, after = {**other.before, **self.before}, {**self.after, **other.after}
        return Step(self.label, before, after, self.setup_before, other.setup_after)


class Review:
    """A change that cannot be stored stays in memory, and `problem` says why until a later write succeeds."""

    def __init__(self, store: Store | None = None) -> None:
        self._store = store or Store.in_memory()
        self._recent: OrderedDict[str, Event] = OrderedDict()
        self._unsaved_events: dict[str, Event | None] = {}
        self._unsaved_settings: dict[str, object] = {}
        self._done: list[Step] = []
        self._undone: list[Step] = []
        self.problem = FileError(self.path, self._store.refusal) if self.path and self._store.refusal else None
        self.summaries: dict[str, Summary] = {summary.id: summary for summary in self._store.summaries()}
        self._ordered = sorted(self.summaries.values(), key=_place)
        self.setup: Setup = self._store.setting("setup", Setup, None) or Setup()
        self.files = self._linked("waveform files")
        self.imported = self._linked("imported paths")

    @classmethod
    def open(cls, path: str | Path, *, own: bool = True) -> "Review":
        store = Store.open(Path(path).absolute(), own=own)
        try:
            return cls(store)
        except BaseException:
            store.close()
            raise

    @classmethod
    def scratch_copy(cls, path: str | Path) -> "Review":
        """In memory, so that edits never reach the file."""
        with closing(cls.open(path, own=False)) as original:
            copy = cls(original._store.in_memory_copy())
            copy.files, copy.imported = original.files, original.imported
        return copy

    def close(self) -> None:
        self._store.close()

    @property
    def path(self) -> Path | None:
        return self._store.path

    @property
    def has_unsaved_changes(self) -> bool:
        return bool(self._unsaved_events) or "setup" in self._unsaved_settings

    def in_time_order(self) -> list[Summary]:
        return list(self._ordered)

    def during(self, span: Span) -> list[Summary]:
        """The events whose time lies in `span`."""
        first, last = (bisect_left(self._ordered, (time, "", ""), key=_place) for time in span)
        return self._ordered[first:last]

    def event(self, event_id: str) -> Event:
        event = self._unsaved_events.get(event_id) or self._recent.get(event_id) or self._store.event(event_id)
        self._remember(event)
        return event

    def events(self) -> Iterator[Event]:
        return (self.event(summary.id) for summary in self.in_time_order())

    def frozen(self) -> Callable[[Progress], list[Event]]:
        """A reader of all the events as they stand now, for another thread to call once while editing goes on."""
        copy, unsaved, summaries = self._store.in_memory_copy(), dict(self._unsaved_events), self.in_time_order()

        def read(progress: Progress) -> list[Event]:
            events = []
            with closing(copy):
                for done, summary in enumerate(summaries):
                    progress(done / len(summaries), "")
                    events.append(unsaved.get(summary.id) or copy.event(summary.id))
            return events

        return read

    def change(
        self,
        label: str,
        events: Iterable[Event] = (),
        *,
        removed: Iterable[str] = (),
        setup: Setup | None = None,
        continuing: bool = False,
    ) -> Step | None:
        """Add or replace `events`, drop `removed` and take `setup`, as one step. None if that changes nothing.

        A long run that delivers in parts is `continuing`: undo takes it back whole, if nothing came between.
        """
        wanted: dict[str, Event | None] = {**dict.fromkeys(removed), **{event.id: event for event in events}}
        before = {id_: self.event(id_) if id_ in self.summaries else None for id_ in wanted}
        changed = [id_ for id_ in wanted if wanted[id_] != before[id_]]
        if setup is None or setup == self.setup:
            setup = self.setup
        if not changed and setup is self.setup:
            return None
        step = Step(
            label, {id_: before[id_] for id_ in changed}, {id_: wanted[id_] for id_ in changed}, self.setup, setup
        )
        joins_last = continuing and self.undo_label == label and not self._undone
        self._done.append(self._done.pop().then(step) if joins_last else step)
        self._undone.clear()
        return self._take(step)

    @property
    def undo_label(self) -> str:
        return self._done[-1].label if self._done else ""

    @property
    def redo_label(self) -> str:
        return self._undone[-1].label if self._undone else ""

    def undo(self) -> Step | None:
        if not self._done:
            return None
        self._undone.append(self._done.pop())
        return self._take(self._undone[-1].reversed())

    def redo(self) -> Step | None:
        if not self._undone:
            return None
        self._done.append(self._undone.pop())
        return self._take(self._done[-1])

    def forget_history(self) -> None:
        """What was done so far becomes the starting point."""
        self._done.clear()
        self._undone.clear()

    def link(self, files: Iterable[str], imported: Iterable[str] = ()) -> None:
        """Refer to these waveform files from now on, and note further paths whose picks have been taken in."""
        self.files = tuple(dict.fromkeys(link_to(file, None).absolute for file in files))
        self.imported = tuple(dict.fromkeys([*self.imported, *(link_to(path, None).absolute for path in imported)]))
        self._unsaved_settings |= self._links(self.path)
        self._save()

    def save_as(self, path: str | Path) -> None:
        """Continue in a new file. If that raises, the review is where it was."""
        path = Path(path).absolute()
        if self.path and path.resolve() == self.path.resolve() and path.exists():
            self._save()
            if self.problem:
                raise self.problem
            return
        store = self._store.copy_to(path)
        try:
            store.write(self._unsaved_events, {"setup": self.setup, **self._links(path)})
        except FileError:
            store.close()
            raise
        self._store.close()
        self._store = store
        self._mark_saved()

    def _take(self, step: Step) -> Step:
        for event_id, event in step.after.items():
            if old := self.summaries.pop(event_id, None):
                del self._ordered[bisect_left(self._ordered, _place(old), key=_place)]
            if event:
                self.summaries[event_id] = summarise(event)
                insort(self._ordered, self.summaries[event_id], key=_place)
                self._remember(event)
            else:
                self._recent.pop(event_id, None)
        self._unsaved_events.update(step.after)
        if step.setup_after is not self.setup:
            self.setup = self._unsaved_settings["setup"] = step.setup_after
        self._save()
        return step

    def _save(self) -> None:
        try:
            self._store.write(self._unsaved_events, self._unsaved_settings)
        except FileError as error:
            self.problem = error
        else:
            self._mark_saved()

    def _mark_saved(self) -> None:
        self._unsaved_events, self._unsaved_settings, self.problem = {}, {}, None

    def _remember(self, event: Event) -> None:
        self._recent[event.id] = event
        self._recent.move_to_end(event.id)
        if len(self._recent) > _EVENTS_KEPT:
            self._recent.popitem(last=False)

    def _linked(self, name: str) -> tuple[str, ...]:
        return tuple(follow(link, self.path) for link in self._store.setting(name, tuple[Link, ...], ()))

    def _links(self, review: Path | None) -> dict[str, object]:
        return {
            "waveform files": [link_to(file, review) for file in self.files],
            "imported paths": [link_to(path, review) for path in self.imported],
        }


def _place(summary: Summary) -> tuple[int, str, str]:
    return summary.time or 0, summary.name, summary.id
