"""How many of each event's picks are probably wrong. That takes a look at every pick, so it is found only on demand."""

from collections.abc import Iterable
from itertools import islice

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.model.progress import Progress
from seisviewer.review.assessment import Assessment
from seisviewer.review.summary import Summary

_JOB = "count warned picks"
# Few enough that reading them does not hold the window up.
_AT_A_TIME = 15


class PickWarnings(QObject):
    """`counts` is by event id, and lacks the events that have not been checked since they last changed."""

    counted = Signal()

    def __init__(self, session: Session, jobs: Jobs) -> None:
        super().__init__()
        self._session, self._jobs = session, jobs
        self.counts: dict[str, int] = {}
        self._wanted: dict[str, None] = {}
        self._in_hand: set[str] = set()
        session.setup_changed.connect(lambda: self._forget([*self.counts, *self._wanted]))
        session.catalogue_changed.connect(self._forget)

    @property
    def waiting(self) -> int:
        return len(self._wanted)

    def warned_events(self) -> frozenset[str]:
        return frozenset(id_ for id_, count in self.counts.items() if count)

    def want(self, summaries: Iterable[Summary]) -> None:
        """In place of those wanted before."""
        is_outdated = self._session.review.is_outdated
        self._wanted = {s.id: None for s in summaries if s.picks and s.id not in self.counts and not is_outdated(s)}
        self._go_on()

    def _forget(self, ids: list[str]) -> None:
        self._in_hand.difference_update(ids)
        for id_ in ids:
            self.counts.pop(id_, None)
            self._wanted.pop(id_, None)

    def _go_on(self) -> None:
        if not self._wanted or self._jobs.is_running(_JOB):
            return
        review, setup = self._session.review, self._session.setup
        events = [review.event(id_) for id_ in islice(self._wanted, _AT_A_TIME)]
        self._in_hand = {event.id for event in events}

        def count(progress: Progress) -> dict[str, int]:
            return {event.id: len(Assessment.whole(event, setup).warnings) for event in events}

        def take(counts: dict[str, int]) -> None:
            for id_ in self._in_hand if self._session.review is review and self._session.setup is setup else ():
                self.counts[id_] = counts[id_]
                self._wanted.pop(id_, None)
            self._go_on()
            self.counted.emit()

        self._jobs.run(_JOB, count, take)
