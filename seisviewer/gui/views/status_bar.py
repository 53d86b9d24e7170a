"""The status bar: hints, progress, the pointer's time, and how far the review has come."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QProgressBar, QStatusBar, QToolButton

from seisviewer.gui.base.widgets import OneLine, described, label, literal
from seisviewer.gui.commands.services import Services
from seisviewer.gui.views.descriptions import distance_text, joined, s_minus_p_text
from seisviewer.model.pick import Status
from seisviewer.model.times import clock_time
from seisviewer.review.backups import is_unnamed

_HINT_MS = 9000
_STEPS = 1000


class StatusBar(QStatusBar):
    def __init__(self, services: Services) -> None:
        super().__init__()
        self._services, self._hint = services, ""
        self.setSizeGripEnabled(False)
        self.message = OneLine()
        self._bar = described(QProgressBar(), "Progress")
        self._bar.setRange(0, _STEPS)
        self._bar.setFixedSize(120, 10)
        self._bar.setTextVisible(False)
        self.cancel = described(QToolButton(), "Cancel", "Stop what is running")
        self.cancel.setText("Cancel")
        self.cancel.setFixedHeight(self.fontMetrics().height() + 4)
        self.cancel.clicked.connect(services.jobs.cancel_labelled)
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

        services.notices.hinted.connect(self._show_hint)
        services.session.opened.connect(lambda: self._show_hint(""))
        services.jobs.progressed.connect(self._show_progress)
        services.jobs.settled.connect(self._show_idle)
        services.view.pointer_moved.connect(self._show_pointer)
        services.session.shown_changed.connect(self._show_station)
        services.session.selection_changed.connect(self._show_station)
        services.session.changed.connect(self._show_review)
        services.session.saved.connect(self._show_review)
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
        if not self._services.jobs.labels:
            self._bar.hide()
            self.cancel.hide()
            self.message.setText(self._hint)

    def _show_pointer(self) -> None:
        pointer = self._services.view.pointer
        self.pointer.setText(f"{clock_time(pointer.time, 3, date=True)} UTC" if pointer else "")

    def _show_station(self) -> None:
        station, assessment = self._services.session.station, self._services.session.assessment
        bearing = assessment.bearings.get(station) if station else None
        self.station.setText(
            joined(station and s_minus_p_text(assessment, station), bearing and distance_text(bearing.distance_km))
        )

    def _show_review(self) -> None:
        session = self._services.session
        picks, review = session.assessment.picks, session.review
        judged = sum(pick.status is not Status.AUTOMATIC for pick in picks)
        self.reviewed.setText(f"{judged} of {len(picks)} reviewed" if picks else "")
        if review.problem or review.path is None:
            self.saved.setText("" if session.is_empty or self._services.files.visiting else "not saved")
        else:
            self.saved.setText("saved, unnamed" if is_unnamed(review.path) else "saved")
        self.saved.setToolTip(literal(str(review.problem or review.path or "")))
