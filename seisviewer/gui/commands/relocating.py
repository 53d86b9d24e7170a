"""Changes the set-up, and keeps every event's origin and magnitude in step with it."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from typing import Any

from seisviewer.formats.report import counted
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.pipeline import solution

_JOB, _TOPIC = "relocate all", "outdated"
# Few enough that storing them does not hold the window up.
_AT_A_TIME = 10


class Relocating:
    """The review knows which events are outdated, so the work goes on after an undo, a crash or reopening."""

    def __init__(self, session: Session, jobs: Jobs, notices: Notices, locating: Locating) -> None:
        self._session, self._jobs, self._notices, self._locating = session, jobs, notices, locating
        self._waiting: dict[str, None] = {}
        self._done = 0
        self._paused = False
        session.setup_changed.connect(self.resume)
        session.catalogue_changed.connect(self._notice)
        jobs.cancelled_by_user.connect(self._pause)

    def change_setup(self, label: str, **changes: Any) -> None:
        session = self._session
        if (setup := replace(session.setup, **changes)) != session.setup:
            session.commit(label, setup=setup)
            self.measure_again(label)

    def measure_again(self, label: str) -> None:
        """After a step with this `label` has moved the current event's origin."""
        if event := self._session.committed:
            self._session.sort_rows()
            if solution.follows_picks(event):
                self._locating.measure(label)

    def resume(self) -> None:
        self._jobs.cancel(_JOB)
        self._notices.withdraw(_TOPIC)
        self._waiting, self._done, self._paused = {}, 0, False
        self._notice(summary.id for summary in self._session.review.in_time_order())

    def _notice(self, ids: Iterable[str]) -> None:
        review = self._session.review
        for event_id in ids:
            if (summary := review.summaries.get(event_id)) and review.is_outdated(summary):
                self._waiting[event_id] = None
            else:
                self._waiting.pop(event_id, None)
        if self._paused:
            self._pause()
        elif self._waiting and not self._jobs.is_running(_JOB):
            self._start()

    def _pause(self) -> None:
        self._paused = bool(self._waiting)
        if self._paused:
            text = (
                f"{counted(len(self._waiting), 'event')} still to relocate. Each is done when it is opened or exported."
            )
            self._notices.post(Notice(_TOPIC, text, button="Relocate now", action=self.resume))
        else:
            self._notices.withdraw(_TOPIC)

    def _start(self) -> None:
        session = self._session
        review, setup = session.review, session.setup
        events = [review.event(id_) for id_ in islice(self._waiting, _AT_A_TIME)]
        share = self._done / (self._done + len(self._waiting))

        def relocate(progress: Progress) -> list[Event]:
            progress(share, "")
            return [solution.relocated(event, setup) for event in events]

        def take(solved: list[Event]) -> None:
            if session.review is not review or session.setup is not setup:
                return
            self._done += len(solved)
            # One that was edited meanwhile is left for another round, if it still needs one.
            unedited = [new for old, new in zip(events, solved, strict=True) if review.find(old.id) == old]
            session.announce(review.take_solutions(unedited))
            self._notice(event.id for event in events)
            if not self._waiting:
                self._notices.hint(f"Relocated {counted(self._done, 'event')}.")
                self._done = 0

        self._jobs.run(_JOB, relocate, take, label="Relocating")
