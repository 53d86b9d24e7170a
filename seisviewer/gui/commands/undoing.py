"""Undo and redo. A step that touches many events is worked out in the background, and then taken all at once."""

from contextlib import closing

from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model.progress import Progress
from seisviewer.review.history import Entry
from seisviewer.review.review import Prepared

_JOB = "undo"
# A step of up to this many events is quick enough to wait for.
_AT_ONCE = 200


class Undoing:
    def __init__(self, session: Session, view: ViewState, jobs: Jobs, notices: Notices) -> None:
        self._session, self._view, self._jobs, self._notices = session, view, jobs, notices

    def undo(self) -> None:
        self._swap(self._session.review.to_undo)

    def redo(self) -> None:
        self._swap(self._session.review.to_redo)

    def _swap(self, entry: Entry | None) -> None:
        review = self._session.review
        if self._jobs.is_running(_JOB):
            self._notices.hint("The last undo or redo is still under way.")
        elif entry and review.touches_more_than(entry, _AT_ONCE):
            self._swap_in_background(entry)
        elif entry:
            (self._session.redo if entry.undone else self._session.undo)()
            self._tell(entry)

    def _swap_in_background(self, entry: Entry) -> None:
        review, copy = self._session.review, self._session.review.copy()
        verb = "Redo" if entry.undone else "Undo"

        def prepare(progress: Progress) -> Prepared:
            with closing(copy):
                return copy.prepare_swap(entry, progress)

        def take(prepared: Prepared) -> None:
            if self._session.review is review and entry in (review.to_undo, review.to_redo):
                self._view.abort_requested.emit()
                self._session.announce((review.redo if entry.undone else review.undo)(prepared))
                self._tell(entry)
            else:
                self._notices.post(Notice(_JOB, f"{verb} of “{entry.label}”: not done, since an edit came meanwhile."))

        self._notices.withdraw(_JOB)
        self._jobs.run(_JOB, prepare, take, label=f"{verb}: {entry.label}", essential=True)

    def _tell(self, entry: Entry) -> None:
        self._notices.hint(f"{'Redone' if entry.undone else 'Undone'}: {entry.label}")
