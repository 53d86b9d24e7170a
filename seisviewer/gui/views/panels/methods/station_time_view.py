"""The base of the panels' views that lie on the station view's time axis."""

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.widgets import elided
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import GUTTER_PX, PlotLayer
from seisviewer.gui.views.traces.time_view import TimeView


class StationTimeView(TimeView):
    """With a `message`, it shows that and nothing else. Otherwise `summary` heads it."""

    has_heading = True

    def __init__(self, state: WindowState, name: str) -> None:
        super().__init__(state, state.view.detail, name)
        self.message = self.summary = ""
        self.setToolTip(name)
        self.setMinimumHeight(130)
        if self.has_heading:
            _Heading(self)

    @property
    def line_px(self) -> int:
        return int(self.fontMetrics().height() + 2)

    @property
    def heading_px(self) -> int:
        return self.line_px * self.has_heading

    def lanes(self) -> list[Lane]:
        station = self.state.session.station
        return [Lane(station, self.heading_px, self.plot_bottom)] if station and not self.message else []

    def empty_text(self) -> str:
        return self.message

    def background_clicked(self, lane: Lane) -> None:
        self.state.session.select_station(lane.station, follow=False)

    def tip_at(self, position: QPointF) -> str:
        return self.summary if position.y() < self.heading_px else super().tip_at(position)


class _Heading(PlotLayer[StationTimeView]):
    cached, in_box = True, False

    def area(self) -> QRectF:
        return QRectF(0, 0, self.view.width(), self.view.line_px)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        view, theme = self.view, self.view.theme
        if view.message:
            return
        painter.fillRect(self.area(), QColor(theme.paper))
        painter.setPen(QColor(theme.text))
        for left, right, text in (
            (8, GUTTER_PX, str(self.state.session.station)),
            (GUTTER_PX, view.width(), view.summary),
        ):
            fitted = elided(painter.fontMetrics(), text, right - left - 4)
            painter.drawText(QRect(left, 0, right - left, view.line_px), Qt.AlignmentFlag.AlignVCenter, fitted)
        painter.fillRect(0, view.line_px - 1, view.width(), 1, QColor(theme.grid))
