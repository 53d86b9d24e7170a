"""The middle of the window: the event's heading, the overview, the record section and the selected station."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import OneLine
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.descriptions import event_summary
from seisviewer.gui.views.traces.heading import Heading
from seisviewer.gui.views.traces.overview import Overview
from seisviewer.gui.views.traces.section import RecordSection
from seisviewer.gui.views.traces.station_view import StationView

_TALLEST_ROW_PX = 120


class TraceArea(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._session = state.session
        self.name, self.summary = OneLine(), Heading()
        bold = self.name.font()
        bold.setBold(True)
        self.name.setFont(bold)
        heading = QHBoxLayout()
        heading.setContentsMargins(8, 3, 8, 2)
        heading.setSpacing(10)
        heading.addWidget(self.name)
        heading.addWidget(self.summary, 1)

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
        tallest = max(len(self._session.rows), 1) * _TALLEST_ROW_PX + self.section.height() - self.section.plot_bottom
        if tallest != self.section.maximumHeight():
            self.section.setMaximumHeight(tallest)
            self.share(self.section_share)

    def _splitter_moved(self) -> None:
        self.section_share = self.splitter.sizes()[0] / max(sum(self.splitter.sizes()), 1)

    def _show_heading(self) -> None:
        event = self._session.shown
        name = event.name if event else "No event"
        if name != self.name.text():
            self.name.setText(name)
            self.name.setFixedWidth(min(self.name.fontMetrics().horizontalAdvance(name) + 4, 220))
        self.summary.setText(event_summary(self._session))
