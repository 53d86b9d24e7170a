"""Which of a catalogue's events are listed."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from seisviewer.model.event import EventState
from seisviewer.model.motion import Floats
from seisviewer.review.catalogue.columns import Catalogue, Mask, among


class Show(StrEnum):
    ALL = "All events"
    NOT_FALSE = "Not false"
    UNREVIEWED = "Unreviewed"
    CONFIRMED = "Confirmed"
    FALSE = "False"
    WARNED = "With warnings"
    UNLOCATED = "Unlocated"
    NO_MAGNITUDE = "No magnitude"


class Limit(NamedTuple):
    """On the `Catalogue` column of this name; both ends count. With `low` above `high`, it wraps, as longitudes do."""

    column: str
    low: float = -math.inf
    high: float = math.inf

    def holds(self, values: Floats) -> Mask:
        above, below = values >= self.low, values <= self.high
        return above | below if self.low > self.high else above & below


class Filtered(NamedTuple):
    """`unknown` counts the events that are left out only because they have no value to hold against a limit."""

    listed: Catalogue
    unknown: int


@dataclass(frozen=True, slots=True)
class EventFilter:
    """An event must have every word of `search` in its time, name, state, type, comment, magnitudes or warnings."""

    search: str = ""
    show: Show = Show.ALL
    limits: tuple[Limit, ...] = ()

    def apply(self, catalogue: Catalogue, with_warned_picks: frozenset[str] = frozenset()) -> Filtered:
        possible = self._shown(catalogue, with_warned_picks)
        for word in self.search.casefold().split():
            possible &= np.array([word in text for text in catalogue.searched_texts], dtype=bool)
        known = np.ones(len(catalogue), bool)
        for limit in self.limits:
            values = getattr(catalogue, limit.column)
            possible &= limit.holds(values) | np.isnan(values)
            known &= ~np.isnan(values)
        listed = catalogue if (possible & known).all() else catalogue.take(possible & known)
        return Filtered(listed, int(np.count_nonzero(possible & ~known)))

    def _shown(self, catalogue: Catalogue, with_warned_picks: frozenset[str]) -> Mask:
        match self.show:
            case Show.ALL:
                return np.ones(len(catalogue), bool)
            case Show.NOT_FALSE:
                return ~catalogue.in_state(EventState.FALSE)
            case Show.WARNED:
                return catalogue.warned | among(catalogue.ids, with_warned_picks)
            case Show.UNLOCATED:
                return np.isnan(catalogue.latitude) & ~catalogue.outdated
            case Show.NO_MAGNITUDE:
                return np.isnan(catalogue.magnitude) & ~catalogue.outdated
        return catalogue.in_state(EventState[self.show.name])
