"""Naming the review, and saying at once when its edits are not reaching the file."""

from pathlib import Path

from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.session import Session
from seisviewer.model.errors import FileError
from seisviewer.review import recent
from seisviewer.review.ownership import InUseError

_UNSAVED, _TAKE_OVER = "unsaved", "take over"


class Saving:
    def __init__(self, session: Session, notices: Notices) -> None:
        self._session, self._notices = session, notices
        session.saved.connect(self._warn_if_unsaved)

    def save_as(self, path: Path) -> bool:
        try:
            replaced = self._session.review.save_as(path)
        except FileError as error:
            self._notices.error(error)
            return False
        recent.remember(path.absolute())
        self._notices.withdraw("error")
        self._session.saved.emit()
        kept = f" The file that it replaced is kept as “{replaced.stem}”." if replaced else ""
        self._notices.hint(f"Saved as {path.name}.{kept or ' Every edit is stored as you make it.'}")
        return True

    def check(self) -> None:
        """So that "saved" is true even when nothing is being edited."""
        review = self._session.review
        before = review.problem
        review.check_file()
        if review.problem is not before:
            self._session.saved.emit()

    def take_over(self) -> None:
        self._session.review.retry(take_over=True)
        self._session.saved.emit()

    def _warn_if_unsaved(self) -> None:
        review = self._session.review
        if not (problem := review.problem):
            self._notices.withdraw(_UNSAVED, _TAKE_OVER)
            return
        text = f"Edits are not being saved to {problem}. They are kept in this window until you save elsewhere."
        if review.rescued:
            text += f" Your work up to then is also in the unnamed review “{review.rescued.stem}”."
        self._notices.post(Notice(_UNSAVED, text, Severity.ERROR, command="save-as"))
        if isinstance(problem, InUseError) and problem.elsewhere:
            text = "If that window has crashed or been left open, you can take the review over."
            self._notices.post(Notice(_TAKE_OVER, text, Severity.INFO, "Take over", self.take_over))
        else:
            self._notices.withdraw(_TAKE_OVER)
