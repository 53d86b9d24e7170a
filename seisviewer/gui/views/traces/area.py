"""The middle of the window: the event's heading, the overview, the record section and the selected station."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.descriptions import event_summary
from seisviewer.gui.views.traces.heading import Heading
from seisviewer.gui.views.traces.overview import Overview
from seisviewer.gui.views.traces.row_heights import LOWEST_ROW_PX, TALLEST_ROW_PX
from seisviewer.gui.views.traces.section import RecordSection
from seisviewer.gui.views.traces.station_view import StationView
from seisviewer.teaching.aids import Aid


class TraceArea(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._session, self._view = state.session, state.view
        self.summary = Heading()
        heading = QVBoxLayout()
        heading.setContentsMargins(8, 3, 8, 2)
        heading.addWidget(self.summary)

        self.overview, self.section, self.station = Overview(state), RecordSection(state), StationView(state)
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        self.splitter.setHandleWidth(3)
        self.splitter.addWidget(self.section)
        self.splitter.addWidget(self.station)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(heading)
        layout.addWidget(self.overview)
        layout.addWidget(self.splitter, 1)
        self.section_share = 0.6
        self.splitter.splitterMoved.connect(self._splitter_moved)
        state.session.rows_changed.connect(self._fit_rows)
        state.session.solution_changed.connect(self._show_heading)

    def share(self, section_share: float) -> None:
        """Give the record section this share of the height."""
        self.section_share = section_share
        self.splitter.setSizes([round(10_000 * section_share), round(10_000 * (1 - section_share))])

    def _fit_rows(self) -> None:
        """A few stations need little height, and leave the rest to the station view."""
        rows = len(self._session.rows)
        traces = self._session.recorded_rows or max(rows, 1)
        tallest = traces * TALLEST_ROW_PX + max(rows - traces, 0) * LOWEST_ROW_PX
        tallest += self.section.height() - self.section.plot_bottom
        if tallest != self.section.maximumHeight():
            self.section.setMaximumHeight(tallest)
            self.share(self.section_share)

    def _splitter_moved(self) -> None:
        self.section_share = self.splitter.sizes()[0] / max(sum(self.splitter.sizes()), 1)

    def _show_heading(self) -> None:
        event = self._session.shown
        name = event.name if event else "No event"
        is_withheld = Aid.READOUTS in self._view.display.withheld
        summary = "" if is_withheld else event_summary(self._session)
        self.summary.show_event(name, summary, may_grow=not self._view.dragging)
