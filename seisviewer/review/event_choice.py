"""Which events go into an export or a report."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar

from seisviewer.model.event import Event, EventState
from seisviewer.review.summary import Summary

Listed = TypeVar("Listed", Event, Summary)


@dataclass(frozen=True, slots=True)
class EventChoice:
    """All events, unless it is narrowed to these `ids`, or to those that the analyst confirmed, or both."""

    ids: frozenset[str] | None = None
    confirmed_only: bool = False

    def among(self, events: Iterable[Listed]) -> list[Listed]:
        return [
            event
            for event in events
            if (self.ids is None or event.id in self.ids)
            and (not self.confirmed_only or event.state is EventState.CONFIRMED)
        ]


ALL_EVENTS = EventChoice()
CONFIRMED_EVENTS = EventChoice(confirmed_only=True)
