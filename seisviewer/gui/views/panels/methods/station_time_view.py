"""The base of the panels' views that lie on the station view's time axis."""

from PyQt6.QtCore import QPointF, QRect, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.commands.services import Services
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.time_canvas import GUTTER_PX
from seisviewer.gui.views.traces.time_view import TimeView


class StationTimeView(TimeView):
    """With a `message`, it shows that and nothing else. Otherwise `summary` heads it."""

    shows_predicted = False

    def __init__(self, services: Services, name: str) -> None:
        super().__init__(services, services.view.detail, name)
        self.message = self.summary = ""
        self.setToolTip(name)
        self.setMinimumHeight(130)

    @property
    def line_px(self) -> int:
        return self.fontMetrics().height() + 2

    def lanes(self) -> list[Lane]:
        station = self.services.session.station
        return [Lane(station, self.line_px, self.plot_bottom)] if station and not self.message else []

    def background_clicked(self, lane: Lane) -> None:
        self.services.session.select_station(lane.station, follow=False)

    def tip_at(self, position: QPointF) -> str:
        return self.summary if position.y() < self.line_px else super().tip_at(position)

    def paint_heading(self, painter: QPainter) -> None:
        theme, metrics = self.services.view.theme, self.fontMetrics()
        if self.message:
            self.paint_message(painter, self.rect().adjusted(20, 0, -20, 0), self.message)
            return
        painter.setPen(QColor(theme.text))
        for left, right, text in (
            (8, GUTTER_PX, str(self.services.session.station)),
            (GUTTER_PX, self.width(), self.summary),
        ):
            fitted = metrics.elidedText(text, Qt.TextElideMode.ElideRight, right - left - 4)
            painter.drawText(QRect(left, 0, right - left, self.line_px), Qt.AlignmentFlag.AlignVCenter, fitted)
        painter.fillRect(0, self.line_px - 1, self.width(), 1, QColor(theme.grid))
