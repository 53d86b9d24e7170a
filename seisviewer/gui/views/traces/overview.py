"""The overview strip: the whole recording, its events, and the part in sight."""

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QGraphicsSceneMouseEvent

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.descriptions import duration_text
from seisviewer.gui.views.traces.time_box import TimeBox, TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, Gutter, PlotLayer, TimePlot
from seisviewer.gui.views.traces.trace_plot import Trace, paint_traces
from seisviewer.model.event import EventState
from seisviewer.review.summary import Summary

# Reading a longer recording only to draw its outline would hold up the traces in sight.
_LONGEST_OUTLINE_S = 86_400 * 1.1
_EVENT_STRIP_PX, _EVENT_REACH_PX = 9, 4


class Overview(TimePlot):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, TimeBox(TimeWindow()))
        self._marks: tuple[TimeScale, dict[int, Summary]] | None = None
        described(self, "Overview", "The whole recording. Drag to move the view; click a mark to go to that event.")
        self.setFixedHeight(34)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        _Outline(self)
        _Duration(self)
        in_sight = _PartInSight(self)
        session, view = state.session, state.view
        view.section.changed.connect(in_sight.invalidate)
        self.time_window.changed.connect(self.invalidate)
        session.changed.connect(self._show_recording)
        session.others_changed.connect(self._forget_marks)
        for changes_data in (session.selection_changed, state.strips.arrived, view.display_changed):
            changes_data.connect(self.invalidate)
        view.theme_changed.connect(self._apply_theme)
        self._apply_theme()

    def invalidate(self) -> None:
        self._show_recording()
        super().invalidate()

    def event_marks(self) -> dict[int, Summary]:
        """The other events by their x, one a pixel at most."""
        session, axis = self.state.session, self.axis
        if self._marks is None or self._marks[0] != axis:
            marks = {round(axis.x_of(summary.time or 0)): summary for summary in session.review.during(axis.span)}
            self._marks = axis, {x: summary for x, summary in marks.items() if summary.id != session.event_id}
        return self._marks[1]

    def _show_recording(self) -> None:
        if recording := self.state.session.recording:
            self.time_window.show(recording)
        self.update()

    def _forget_marks(self) -> None:
        self._marks = None
        self.invalidate()

    def _apply_theme(self) -> None:
        self.setBackground(self.theme.chrome)
        self.invalidate()


class _Duration(Gutter[Overview]):
    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if recording := self.state.session.recording:
            painter.setPen(QColor(self.view.theme.faint))
            painter.drawText(QPointF(8, self.view.height() / 2 + 3), f"All {duration_text(recording.duration_s)}")


class _Outline(PlotLayer[Overview]):
    """The selected station's trace, and a mark for each event."""

    depth, cached = Depth.DATA, True

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        session, theme = self.state.session, self.view.theme
        if session.recording is None:
            return
        area = QRectF(axis.left, 2, axis.width, self.view.height() - 5)
        painter.fillRect(area, QColor(theme.paper))
        outlined = axis.span.duration_s <= _LONGEST_OUTLINE_S
        wanted = [(session.station, 0, axis.span)] if session.station and outlined else []
        for strip in self.state.traces.strips(self, wanted, axis.pixel, any_component=True):
            if strip:
                outline = Trace(strip, axis.span, area, tint(theme.trace, 0.55))
                paint_traces(painter, [outline], gain=1, common_scale=False)
        colours = {EventState.UNREVIEWED: theme.warning, EventState.CONFIRMED: theme.accent}
        for x, summary in self.view.event_marks().items():
            painter.fillRect(x - 1, 2, 2, _EVENT_STRIP_PX, QColor(colours.get(summary.state, theme.border)))


class _PartInSight(PlotLayer[Overview]):
    """It answers the press itself, as a scroll bar does, without waiting to tell a click from a drag."""

    def __init__(self, view: Overview) -> None:
        super().__init__(view)
        self._grabbed_from_centre = 0

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        session, theme, height = self.state.session, self.view.theme, self.view.height()
        if session.recording is None:
            return
        box = axis.box_of(self.state.view.section.span, 0, height)
        painter.setPen(pen(theme.faint))
        painter.setBrush(tint(theme.faint, 0.14))
        width = min(max(round(box.width()), 2), axis.width - 1)
        painter.drawRect(QRect(min(round(box.left()), axis.right - 1 - width), 1, width, height - 4))
        event_time = session.committed and session.committed.time
        if event_time and axis.span.holds(event_time):
            painter.fillRect(round(axis.x_of(event_time)) - 1, 2, 2, height - 5, QColor(theme.text))

    def mousePressEvent(self, event: QGraphicsSceneMouseEvent) -> None:
        session, window, at = self.state.session, self.state.view.section, event.scenePos()
        event.ignore()
        if session.recording is None:
            return
        marks = self.view.event_marks()
        nearest = min(marks, key=lambda mark: abs(mark - at.x()), default=None)
        if nearest is not None and abs(nearest - at.x()) <= _EVENT_REACH_PX and at.y() <= 2 * _EVENT_STRIP_PX:
            session.show_event(marks[nearest].id)
            return
        event.accept()
        time = self.view.axis.time_at(at.x())
        self._grabbed_from_centre = time - window.centre if window.span.holds(time) else 0
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QGraphicsSceneMouseEvent) -> None:
        self.state.view.section.place(self.view.axis.time_at(event.scenePos().x()) - self._grabbed_from_centre)
