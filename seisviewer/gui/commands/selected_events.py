"""Edits to all the selected events at once. Each is one undo step."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from PyQt6.QtCore import QObject

from seisviewer.formats.report import counted
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.event_selection import EventSelection
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event, EventState
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline import solution
from seisviewer.review.history import Side
from seisviewer.review.review import Prepared, Review

_JOB = "edit the selected events"
# More than this many are edited in the background.
_AT_ONCE = 50
_STATE_LABELS = {
    EventState.CONFIRMED: "Confirm {}",
    EventState.FALSE: "Mark {} false",
    EventState.UNREVIEWED: "Mark {} unreviewed",
}


class SelectedEvents(QObject):
    """`picks_wanted` asks for a layout that shows the current event's traces."""

    picks_wanted = Signal()

    def __init__(self, session: Session, selection: EventSelection, jobs: Jobs, notices: Notices) -> None:
        super().__init__()
        self._session, self._selection, self._jobs, self._notices = session, selection, jobs, notices

    def open(self, event_id: str) -> None:
        if event_id != self._session.event_id and event_id in self._session.review.summaries:
            self._session.show_event(event_id)
        self.picks_wanted.emit()

    def all_have(self, attribute: str, value: object) -> bool:
        """`attribute` is a field of `Summary`."""
        ids, summaries = self._selection.ids, self._session.review.summaries
        return bool(ids) and all(id_ in summaries and getattr(summaries[id_], attribute) == value for id_ in ids)

    def judge(self, state: EventState) -> None:
        """If they are all in that state already, it takes the judgement back."""
        self.set_state(EventState.UNREVIEWED if self.all_have("state", state) else state)

    def set_state(self, state: EventState) -> None:
        self._edit(_STATE_LABELS[state], lambda event: replace(event, state=state))

    def set_type(self, kind: str) -> None:
        self._edit("Set the type of {}", lambda event: replace(event, kind=kind))

    def delete(self) -> None:
        self._edit("Delete {}", lambda event: None)

    def prefer_origins(self, method: str, whose: str) -> None:
        """The first origin by that method, in each event that has one."""
        setup, lacking = self._session.setup, []

        def preferring(event: Event) -> Event:
            if origin := next((origin for origin in event.origins if origin.method == method), None):
                return solution.preferring(event, origin.id, setup)
            lacking.append(event.id)
            return event

        def remark() -> str:
            return f" Left as they were: {len(lacking):,} with no such origin." if lacking else ""

        self._edit(f"Prefer {whose} origin of {{}}", preferring, remark)

    def _edit(self, wording: str, edit: Callable[[Event], Event | None], remark: Callable[[], str] = str) -> None:
        review, ids = self._session.review, self._selection.in_time_order()
        if self._jobs.is_running(_JOB):
            self._notices.hint("The last edit of many events is still under way.")
        if not ids or self._jobs.is_running(_JOB):
            return
        label = wording.format(counted(len(ids), "event"))

        def prepare(source: Review, progress: Progress) -> Prepared:
            edited: dict[str, Event | None] = {}
            for id_ in ids:
                # Working out what to store takes as long again as reading.
                progress(len(edited) / len(ids) / 2, "")
                edited[id_] = edit(source.event(id_))
            return source.prepare(Side(edited))

        def take(prepared: Prepared) -> None:
            if self._session.review is not review or not review.still_fits(prepared):
                self._notices.post(Notice(_JOB, f"{label}: not done, since some of them changed meanwhile."))
            elif step := review.apply(label, prepared):
                self._session.announce(step)
                self._notices.hint(f"Done: {label}. Undo takes it back.{remark()}")
            elif remark():
                self._notices.hint(f"{label}: nothing changed.{remark()}")

        if len(ids) <= _AT_ONCE:
            take(prepare(review, no_progress))
            return
        copy = review.copy()

        def prepare_on_copy(progress: Progress) -> Prepared:
            with closing(copy):
                return prepare(copy, progress)

        self._jobs.run(_JOB, prepare_on_copy, take, label=label, essential=True)
