"""Merging the current event with a neighbour, and splitting it."""

from collections.abc import Collection

from seisviewer.formats.picks.names import named
from seisviewer.formats.report import counted
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event
from seisviewer.model.times import Span
from seisviewer.pipeline import regrouping

# Farther apart than a teleseism's P and S, two entries in the list cannot be one earthquake.
_MERGED_WITHIN_S = 900.0


class Regrouping:
    def __init__(self, session: Session, notices: Notices, locating: Locating) -> None:
        self._session, self._notices, self._locating = session, notices, locating

    def neighbour(self, step: int) -> str | None:
        """The id of the event before (−1) or after (1) the current one, if it is near enough to merge with."""
        session = self._session
        if session.committed is None or (time := session.committed.time) is None:
            return None
        near = [each.id for each in session.review.during(Span(time, time).padded(_MERGED_WITHIN_S, _MERGED_WITHIN_S))]
        at = near.index(session.committed.id) + step if session.committed.id in near else -1
        return near[at] if 0 <= at < len(near) else None

    def merge(self, step: int) -> None:
        session, event = self._session, self._session.committed
        if event is None or (other_id := self.neighbour(step)) is None:
            return
        other = session.review.event(other_id)
        label, merged = f"Merge {other.name} into {event.name}", regrouping.merged(event, other, session.setup)
        session.commit(label, [merged], removed=[other_id])
        session.sort_rows()
        self._locating.measure(label)
        dropped = len(event.picks) + len(other.picks) - len(merged.picks)
        set_aside = sum(pick.unused for pick in merged.picks) - sum(p.unused for p in (*event.picks, *other.picks))
        parts = (
            f"Merged {other.name} into this event.",
            f"Dropped {counted(dropped, 'second reading')} that nobody had edited." if dropped else "",
            f"{counted(set_aside, 'other')} of yours kept with weight 0." if set_aside > 0 else "",
        )
        self._notices.hint(" ".join(filter(None, parts)))

    def split(self, pick_ids: Collection[str]) -> None:
        """The current event stays on show."""
        session, event = self._session, self._session.committed
        if event is None:
            return
        names = [Event(summary.name) for summary in session.review.summaries.values()]
        name = named([*names, Event(event.name)])[-1].name
        label = f"Split {name} off {event.name}"
        session.commit(label, regrouping.split(event, pick_ids, name, session.setup))
        session.sort_rows()
        self._locating.measure(label)
        self._notices.hint(f"Moved {counted(len(pick_ids), 'pick')} to the new event {name}. A fills the gaps in each.")
