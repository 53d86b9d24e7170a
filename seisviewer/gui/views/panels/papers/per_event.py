"""Something taken from each of a review's events, kept up to date without reading them all after every edit."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event, EventState
from seisviewer.model.progress import Progress
from seisviewer.pipeline.setup import Setup

Taken = TypeVar("Taken")
# This many are decoded on the GUI thread within a frame or two. For more, a thread gets a copy of the review.
_FEW_EVENTS = 8


class PerEvent(QObject, Generic[Taken]):
    """`take` runs in the background. `version` counts the changes to what it gave. False events are left out."""

    changed = Signal()

    def __init__(self, session: Session, jobs: Jobs, name: str, take: Callable[[Event, Setup], Taken]) -> None:
        super().__init__()
        self._session, self._jobs, self._name, self._take = session, jobs, name, take
        self._review = session.review
        self._taken: dict[str, Taken] | None = None
        self._stale = set(session.review.summaries)
        self._is_reading = False
        self.version = 0
        session.catalogue_changed.connect(self._outdate)
        session.setup_changed.connect(self._outdate_all)

    def values(self) -> list[Taken] | None:
        """In time order, or None until the review has been read. What is outdated is read again in the background."""
        if (self._stale or self._taken is None) and not self._is_reading:
            self._read()
        if (taken := self._taken) is None:
            return None
        return [taken[summary.id] for summary in self._review.in_time_order() if summary.id in taken]

    def _outdate(self, event_ids: list[str]) -> None:
        self._stale.update(event_ids)
        self.changed.emit()

    def _outdate_all(self) -> None:
        if self._review is not self._session.review:
            self._jobs.cancel(self._name)
            self._review, self._taken, self._stale, self._is_reading = self._session.review, None, set(), False
        self._outdate(list(self._review.summaries))

    def _read(self) -> None:
        review, setup, ids = self._review, self._review.setup, self._stale
        self._stale, self._is_reading = set(), True
        everything = review.frozen() if len(ids) > _FEW_EVENTS else None
        few = [] if everything else [event for id_ in ids if (event := review.find(id_))]

        def work(progress: Progress) -> dict[str, Taken]:
            events = everything(progress) if everything else few
            return {e.id: self._take(e, setup) for e in events if e.id in ids and e.state is not EventState.FALSE}

        def keep(fresh: dict[str, Taken]) -> None:
            taken = {id_: value for id_, value in (self._taken or {}).items() if id_ not in ids} | fresh
            self.version += taken != self._taken
            self._taken, self._is_reading = taken, False
            self.changed.emit()

        self._jobs.run(self._name, work, keep)
