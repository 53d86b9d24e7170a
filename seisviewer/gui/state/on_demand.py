"""What is not stored with an event and takes a look at all its picks, worked out for the events that a view wants."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Generic, TypeVar

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.pipeline.setup import Setup
from seisviewer.review.summary import Summary

T = TypeVar("T")
# Few enough that reading them does not hold the window up.
_AT_A_TIME = 10


class OnDemand(QObject, Generic[T]):
    """`known` is by event id, and lacks the events that have changed since. `found` follows each batch."""

    found = Signal()

    def __init__(self, session: Session, jobs: Jobs, name: str, work: Callable[[Event, Setup], T]) -> None:
        super().__init__()
        self._session, self._jobs, self._job, self._work = session, jobs, name, work
        self.known: dict[str, T] = {}
        self._wanted: dict[str, None] = {}
        self._in_hand: set[str] = set()
        session.setup_changed.connect(lambda: self._forget([*self.known, *self._wanted, *self._in_hand]))
        session.catalogue_changed.connect(self._forget)

    @property
    def waiting(self) -> int:
        return len(self._wanted)

    def want(self, summaries: Iterable[Summary]) -> None:
        """In place of those wanted before. Events without picks, or that wait to be relocated, are passed over."""
        review = self._session.review
        fresh = (review.summaries.get(s.id) for s in summaries if s.picks and s.id not in self.known)
        self._wanted = {s.id: None for s in fresh if s and not review.is_outdated(s)}
        self._go_on()

    def _forget(self, ids: list[str]) -> None:
        self._in_hand.difference_update(ids)
        for id_ in ids:
            self.known.pop(id_, None)
            self._wanted.pop(id_, None)

    def _go_on(self) -> None:
        if not self._wanted or self._jobs.is_running(self._job):
            return
        events = [self._session.review.event(id_) for id_ in islice(self._wanted, _AT_A_TIME)]
        setup, self._in_hand = self._session.setup, {event.id for event in events}

        def work(progress: Progress) -> dict[str, T]:
            results: dict[str, T] = {}
            for event in events:
                progress(len(results) / len(events), "")
                results[event.id] = self._work(event, setup)
            return results

        def take(results: dict[str, T]) -> None:
            for id_ in self._in_hand:
                self.known[id_] = results[id_]
                self._wanted.pop(id_, None)
            self._go_on()
            self.found.emit()

        self._jobs.run(self._job, work, take)
