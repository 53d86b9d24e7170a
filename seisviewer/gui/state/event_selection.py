"""The events that are selected, to be judged, exported or reported together."""

from collections.abc import Iterable

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.session import Session


class EventSelection(QObject):
    """`ids` are all in the review. Selecting just one makes it the current event, and it then follows that."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._review = session.review
        self.ids: frozenset[str] = frozenset()
        session.opened.connect(self._forget_other_review)
        session.catalogue_changed.connect(self._drop_removed)
        session.switched.connect(self._follow_current)

    def in_time_order(self) -> list[str]:
        return [summary.id for summary in self._session.review.in_time_order() if summary.id in self.ids]

    def select(self, ids: Iterable[str]) -> None:
        self._set(frozenset(self._session.review.summaries.keys() & ids))
        if len(self.ids) == 1 and self._session.event_id not in self.ids:
            self._session.show_event(*self.ids)

    def keep_only(self, ids: Iterable[str]) -> None:
        self._set(self.ids.intersection(ids))

    def _set(self, ids: frozenset[str]) -> None:
        if ids != self.ids:
            self.ids = ids
            self.changed.emit()

    def _forget_other_review(self) -> None:
        if self._review is not self._session.review:
            self._review = self._session.review
            self._set(frozenset())

    def _drop_removed(self, changed: list[str]) -> None:
        if gone := [id_ for id_ in changed if id_ in self.ids and id_ not in self._session.review.summaries]:
            self._set(self.ids.difference(gone))

    def _follow_current(self) -> None:
        if len(self.ids) == 1 and self._session.event_id:
            self._set(frozenset([self._session.event_id]))
