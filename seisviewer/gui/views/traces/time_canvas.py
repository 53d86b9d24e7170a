"""Paints what every view with a time axis has: the axis, the markers and the crosshair."""

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import (
    QColor,
    QFont,
    QPainter,
    QPaintEvent,
    QPixmap,
)
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.theme import tint
from seisviewer.gui.base.widgets import small_font
from seisviewer.gui.commands.services import Services
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.views.traces.axis import Axis
from seisviewer.gui.views.traces.markers import Lane, MarkerPainter
from seisviewer.model.times import calendar_date

# Every view keeps the same margins, so that stacked views line up.
GUTTER_PX, MARGIN_PX = 128, 14


class TimeCanvas(QWidget):
    """A subclass gives `lanes` and `paint_content`, and calls `invalidate` when that content changes.

    The content is kept as an image, so that a marker drag or a pointer move redraws only what lies over it.
    """

    shows_tick_labels = True
    shows_predicted = True

    def __init__(self, services: Services, window: TimeWindow, name: str) -> None:
        super().__init__()
        self.services, self.time_window = services, window
        self._backdrop = QPixmap()
        self.is_stale = True
        self._station = services.session.station
        self.setAccessibleName(name)
        self.setFont(small_font())
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(GUTTER_PX + 160, 60)
        session, view = services.session, services.view
        for redraws_content in (window.changed, view.theme_changed, session.changed, session.rows_changed):
            redraws_content.connect(self.invalidate)
        session.selection_changed.connect(self._selection_changed)
        for redraws_overlay in (session.shown_changed, view.pointer_moved, view.display_changed):
            redraws_overlay.connect(self.update)
        services.predictions.changed.connect(self.update)

    def lanes(self) -> list[Lane]:
        raise NotImplementedError

    def paint_content(self, painter: QPainter, axis: Axis, *, vector: bool) -> None:
        """With `vector`, the picture goes to a file and should be made of lines rather than pixels."""
        raise NotImplementedError

    def paint_overlay(self, painter: QPainter, axis: Axis) -> None:
        """Anything more that moves over the content. The painter is clipped to the plot."""

    def reference(self) -> tuple[int, str] | None:
        """A time and its name, if the axis counts seconds from it instead of showing UTC."""
        return None

    def invalidate(self) -> None:
        self.is_stale = True
        self.update()

    @property
    def axis(self) -> Axis:
        return Axis(self.time_window.span, GUTTER_PX, max(self.width() - GUTTER_PX - MARGIN_PX, 1))

    @property
    def plot_bottom(self) -> int:
        return self.height() - (self.fontMetrics().height() + 6 if self.shows_tick_labels else 1)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        self._refresh_backdrop()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            self._paint_markers(painter, crosshair=True)

    def paint_figure(self, painter: QPainter, *, vector: bool) -> None:
        """The whole view, for an image, SVG or PDF."""
        painter.save()
        painter.setClipRect(self.rect())
        self._paint_backdrop(painter, vector=vector)
        self._paint_markers(painter, crosshair=False)
        painter.restore()

    def paint_message(self, painter: QPainter, area: QRect | QRectF, text: str) -> None:
        """Says what an empty area needs."""
        painter.setPen(QColor(self.services.view.theme.faint))
        painter.drawText(QRectF(area), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text)

    def _refresh_backdrop(self) -> None:
        ratio = self.devicePixelRatioF()
        if self._backdrop.size() != self.size() * ratio:
            self._backdrop = QPixmap(self.size() * ratio)
            self._backdrop.setDevicePixelRatio(ratio)
            self.is_stale = True
        if self.is_stale:
            self.is_stale = False
            with QPainter(self._backdrop) as painter:
                self._paint_backdrop(painter, vector=False)

    def _paint_backdrop(self, painter: QPainter, *, vector: bool) -> None:
        theme, axis, bottom = self.services.view.theme, self.axis, self.plot_bottom
        painter.setFont(self.font())
        painter.fillRect(self.rect(), QColor(theme.paper))
        lanes, reference = self.lanes(), self.reference()
        ticks = (
            axis.ticks(self.fontMetrics().horizontalAdvance("0"), reference[0] if reference else None) if lanes else []
        )
        for x, _ in ticks:
            painter.fillRect(round(x), lanes[0].top, 1, bottom - lanes[0].top, QColor(theme.grid))
        self.paint_content(painter, axis, vector=vector)
        painter.setFont(self.font())
        painter.fillRect(0, bottom, self.width(), 1, QColor(theme.border))
        if self.shows_tick_labels and lanes:
            painter.setPen(QColor(theme.faint))
            title = f"s from {reference[1]}" if reference else f"{calendar_date(axis.span.start)} UTC"
            baseline = self.height() - 5
            painter.drawText(8, baseline, title)
            free_from = 16 + self.fontMetrics().horizontalAdvance(title)
            for x, label in ticks:
                painter.fillRect(round(x), bottom, 1, 4, QColor(theme.faint))
                half = self.fontMetrics().horizontalAdvance(label) / 2
                if x - half > free_from and x + half < self.width():
                    painter.drawText(QPointF(x - half, baseline), label)

    def _paint_markers(self, painter: QPainter, *, crosshair: bool) -> None:
        session, view, axis = self.services.session, self.services.view, self.axis
        painter.setClipRect(axis.left, 0, axis.width, self.plot_bottom)
        painter.setFont(self.font())
        markers, lanes = MarkerPainter(painter, axis, view.theme), self.lanes()
        if view.display.predicted and self.shows_predicted:
            for lane in lanes:
                markers.predicted(lane, self.services.predictions.at(lane.station))
        self.paint_overlay(painter, axis)
        bold = QFont(self.font())
        bold.setBold(True)
        painter.setFont(bold)
        markers = MarkerPainter(painter, axis, view.theme)
        flagged = session.assessment.outliers
        for lane in lanes:
            for pick in session.picks_at(lane.station):
                selected = pick.id == session.pick_id
                markers.pick(lane, pick, selected=selected, flagged=pick.id in flagged, ghost=session.ghost(pick))
        if crosshair and view.pointer and lanes and not view.dragging:
            shift = next((lane.shift for lane in lanes if lane.station == view.pointer.station), 0)
            x = round(axis.x_of(view.pointer.time - shift))
            painter.fillRect(x, lanes[0].top, 1, self.plot_bottom, tint(view.theme.faint, 0.45))

    def _selection_changed(self) -> None:
        if self._station != self.services.session.station:
            self._station = self.services.session.station
            self.invalidate()
        self.update()
