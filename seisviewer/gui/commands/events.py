"""The analyst's edits to whole events."""

from dataclasses import replace
from typing import Any

from seisviewer.gui.commands.navigation import Navigation
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model.event import Event, EventState
from seisviewer.model.times import Span, clock_time

# A view wider than this is an overview, not one event.
_LONGEST_EVENT_S = 3700.0
_AROUND_AN_ONSET_S = (30.0, 90.0)


class EventCommands:
    def __init__(self, session: Session, view: ViewState, navigation: Navigation) -> None:
        self._session, self._view, self._navigation = session, view, navigation

    def judge(self, state: EventState) -> None:
        """Set the state and go on; the same key again takes the judgement back."""
        if event := self._session.committed:
            undone = event.state is state
            self.set("Judge", state=EventState.UNREVIEWED if undone else state)
            if not undone:
                self._navigation.next_unreviewed_event()

    def set(self, verb: str, **attributes: Any) -> None:
        if event := self._session.committed:
            self._session.commit(f"{verb} event {event.name}", [replace(event, **attributes)])

    def in_sight(self) -> Event:
        """A new event, not yet stored, for the part of the record section that is in sight."""
        return self._blank(self._view.section.centre)

    def add(self, event: Event | None = None) -> None:
        if self._session.coverage.span:
            event = event or self.in_sight()
            self._session.commit(f"Add event {event.name}", [event])
            self._session.show_event(event.id)

    def delete(self) -> None:
        if event := self._session.committed:
            self._session.commit(f"Delete event {event.name}", removed=[event.id])

    def event_at(self, time: int) -> Event:
        """The event that a pick at `time` belongs to: the current one, another, or a new one not yet stored."""
        session = self._session
        if session.committed and session.span and session.span.padded(60, 60).holds(time):
            return session.committed
        holding = [s for s in session.review.summaries.values() if s.span and s.span.holds(time)]
        nearest = min(holding, key=lambda summary: abs((summary.time or 0) - time), default=None)
        return session.review.event(nearest.id) if nearest else self._blank(time)

    def _blank(self, time: int) -> Event:
        span = self._view.section.span
        if span.duration_s > _LONGEST_EVENT_S or not span.holds(time):
            span = Span(time, time).padded(*_AROUND_AN_ONSET_S)
        name = clock_time(span.start, 0, date=True).replace("-", "").replace(":", "").replace(" ", "T")
        return Event(name, span=span)
