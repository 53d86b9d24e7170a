"""The overview strip: the whole recording, its events, and the part in sight."""

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.commands.services import Services
from seisviewer.gui.views.descriptions import duration_text
from seisviewer.gui.views.traces.axis import Axis
from seisviewer.gui.views.traces.time_canvas import GUTTER_PX, MARGIN_PX
from seisviewer.gui.views.traces.trace_plot import Trace, paint_traces
from seisviewer.model.event import EventState
from seisviewer.review.summary import Summary

# Reading a longer recording only to draw its outline would hold up the traces in sight.
_LONGEST_OUTLINE_S = 86_400 * 1.1
_EVENT_STRIP_PX = 9


class Overview(QWidget):
    def __init__(self, services: Services) -> None:
        super().__init__()
        self._services = services
        self._backdrop: QPixmap | None = None
        self._marks: tuple[Axis, dict[int, Summary]] | None = None
        self._grab: int | None = None
        described(self, "Overview", "The whole recording. Drag to move the view; click a mark to go to that event.")
        self.setFont(small_font())
        self.setFixedHeight(34)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        session, view = services.session, services.view
        view.section.changed.connect(self.update)
        session.changed.connect(self.update)
        session.others_changed.connect(self._forget_marks)
        for redraws in (
            session.selection_changed,
            services.strips.arrived,
            view.display_changed,
            view.theme_changed,
        ):
            redraws.connect(self._invalidate)

    @property
    def axis(self) -> Axis | None:
        recording = self._services.session.recording
        return Axis(recording, GUTTER_PX, max(self.width() - GUTTER_PX - MARGIN_PX, 1)) if recording else None

    def paintEvent(self, event: QPaintEvent | None) -> None:
        ratio, axis, view = self.devicePixelRatioF(), self.axis, self._services.view
        if self._backdrop is None or self._backdrop.size() != self.size() * ratio:
            self._backdrop = QPixmap(self.size() * ratio)
            self._backdrop.setDevicePixelRatio(ratio)
            self._backdrop.fill(QColor(view.theme.chrome))
            if axis:
                with QPainter(self._backdrop) as painter:
                    self._paint_recording(painter, axis)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            if axis:
                left, right = (min(max(axis.x_of(time), axis.left), axis.right) for time in view.section.span)
                painter.setPen(pen(view.theme.faint))
                painter.setBrush(tint(view.theme.faint, 0.14))
                painter.drawRect(QRect(round(left), 1, max(round(right - left), 2), self.height() - 4))
                event_time = self._services.session.committed and self._services.session.committed.time
                if event_time and axis.span.holds(event_time):
                    painter.fillRect(round(axis.x_of(event_time)) - 1, 2, 2, self.height() - 5, QColor(view.theme.text))

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        axis, session, window = self.axis, self._services.session, self._services.view.section
        if event is None or axis is None or not axis.shows(x := event.position().x()):
            return
        marks = self._marks_on(axis)
        nearest = min(marks, key=lambda mark: abs(mark - x), default=None)
        if nearest is not None and abs(nearest - x) <= 4 and event.position().y() <= 2 * _EVENT_STRIP_PX:
            session.show_event(marks[nearest].id)
            return
        time = axis.time_at(x)
        self._grab = time - window.centre if window.span.holds(time) else 0
        window.place(time - self._grab)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self.axis and self._grab is not None:
            self._services.view.section.place(self.axis.time_at(event.position().x()) - self._grab)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._grab = None

    def _invalidate(self) -> None:
        self._backdrop = None
        self.update()

    def _paint_recording(self, painter: QPainter, axis: Axis) -> None:
        session, theme = self._services.session, self._services.view.theme
        painter.setFont(self.font())
        painter.setPen(QColor(theme.faint))
        painter.drawText(QPointF(8, self.height() / 2 + 3), f"All {duration_text(axis.span.duration_s)}")
        area = QRectF(axis.left, 2, axis.width, self.height() - 5)
        painter.fillRect(area, QColor(theme.paper))
        outlined = session.station and axis.span.duration_s <= _LONGEST_OUTLINE_S
        wanted = [(session.station, 0, axis.span)] if session.station and outlined else []
        for strip in self._services.recipes.strips(self, wanted, axis.pixel, any_component=True):
            if strip:
                outline = Trace(strip, axis.span, area, tint(theme.trace, 0.55))
                paint_traces(painter, [outline], gain=1, common_scale=False, vector=False)
        colours = {EventState.UNREVIEWED: theme.warning, EventState.CONFIRMED: theme.accent}
        for x, summary in self._marks_on(axis).items():
            painter.fillRect(x - 1, 2, 2, _EVENT_STRIP_PX, QColor(colours.get(summary.state, theme.border)))

    def _forget_marks(self) -> None:
        self._marks = None
        self._invalidate()

    def _marks_on(self, axis: Axis) -> dict[int, Summary]:
        """The other events, one a pixel at most."""
        if self._marks is None or self._marks[0] != axis:
            session, start, pixel = self._services.session, axis.span.start, axis.pixel
            others = session.review.during(axis.span)
            marks = {axis.left + round(((summary.time or 0) - start) / pixel): summary for summary in others}
            self._marks = axis, {x: summary for x, summary in marks.items() if summary.id != session.event_id}
        return self._marks[1]
