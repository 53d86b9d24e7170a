"""The status bar: hints, progress, the pointer's time, and how far the review has come."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QProgressBar, QStatusBar, QToolButton

from seisviewer.gui.base.widgets import OneLine, described, label, literal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.descriptions import s_minus_p_text
from seisviewer.model.pick import Status
from seisviewer.model.times import clock_time
from seisviewer.pipeline.wording import distance_text, joined
from seisviewer.review.backups import is_unnamed

_HINT_MS = 9000
_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, session: Session, view: ViewState, jobs: Jobs, notices: Notices) -> None:
        super().__init__()
        self._session, self._view, self._jobs = session, view, jobs
        self._hint = ""
        self.setSizeGripEnabled(False)
        self.message = OneLine()
        self._bar = described(QProgressBar(), "Progress")
        self._bar.setRange(0, _STEPS)
        self._bar.setFixedSize(120, 10)
        self._bar.setTextVisible(False)
        self.cancel = described(QToolButton(), "Cancel", "Stop what is running")
        self.cancel.setText("Cancel")
        self.cancel.setFixedHeight(self.fontMetrics().height() + 4)
        self.cancel.clicked.connect(jobs.cancel_labelled)
        self.pointer, self.station, self.reviewed, self.saved = (
            OneLine(faint=True),
            OneLine(),
            label(),
            label(faint=True),
        )
        # Fixed widths keep the layout from being worked out again at every step of a drag.
        self.pointer.setFixedWidth(self.fontMetrics().horizontalAdvance("0000-00-00 00:00:00.000 UTC  "))
        self.station.setFixedWidth(self.fontMetrics().horizontalAdvance("S−P 000.00 s  ·  000 km  "))
        self.message.setContentsMargins(6, 0, 0, 0)
        self.message.setMinimumHeight(self.cancel.height())
        self.saved.setContentsMargins(8, 0, 6, 0)
        for widget in (self.message, self._bar, self.cancel, self.pointer, self.station, self.reviewed, self.saved):
            self.addPermanentWidget(widget, int(widget is self.message))
        self._expiry = QTimer(self)
        self._expiry.setSingleShot(True)
        self._expiry.timeout.connect(lambda: self._show_hint(""))

        notices.hinted.connect(self._show_hint)
        session.opened.connect(lambda: self._show_hint(""))
        jobs.progressed.connect(self._show_progress)
        jobs.settled.connect(self._show_idle)
        view.pointer_moved.connect(self._show_pointer)
        session.shown_changed.connect(self._show_station)
        session.selection_changed.connect(self._show_station)
        session.changed.connect(self._show_review)
        session.saved.connect(self._show_review)
        self._show_idle()

    def _show_hint(self, text: str) -> None:
        self._hint = text
        self.message.setText(text)
        if text:
            self._expiry.start(_HINT_MS)

    def _show_progress(self, text: str, done: float) -> None:
        self.message.setText(f"{text}…")
        self._bar.setValue(round(done * _STEPS))
        self._bar.show()
        self.cancel.show()

    def _show_idle(self) -> None:
        if not self._jobs.labels:
            self._bar.hide()
            self.cancel.hide()
            self.message.setText(self._hint)

    def _show_pointer(self) -> None:
        pointer = self._view.pointer
        self.pointer.setText(f"{clock_time(pointer.time, 3, date=True)} UTC" if pointer else "")

    def _show_station(self) -> None:
        station, assessment = self._session.station, self._session.assessment
        bearing = assessment.bearings.get(station) if station else None
        self.station.setText(
            joined(station and s_minus_p_text(assessment, station), bearing and distance_text(bearing.distance_km))
        )

    def _show_review(self) -> None:
        session = self._session
        picks, review = session.assessment.picks, session.review
        judged = sum(pick.status is not Status.AUTOMATIC for pick in picks)
        self.reviewed.setText(f"{judged} of {len(picks)} reviewed" if picks else "")
        if review.problem or review.path is None:
            self.saved.setText("" if session.is_empty or session.visiting else "not saved")
        else:
            self.saved.setText("saved, unnamed" if is_unnamed(review.path) else "saved")
        self.saved.setToolTip(literal(str(review.problem or review.path or "")))
