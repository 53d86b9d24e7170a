"""The end of the coda for Md, and the S window for Mw, as markers that can be dragged."""

from collections.abc import Callable
from typing import NamedTuple

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.layers import paint_note
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.model.codes import StationId
from seisviewer.model.event import GenericAmplitude
from seisviewer.model.pick import Status
from seisviewer.model.times import Span, seconds
from seisviewer.source.duration_magnitude import coda_end, station_codas

_REACH_PX = 5
_CODA, _START, _END = "coda", "window start", "window end"


class _Handle(NamedTuple):
    name: str
    time: int
    tip: str


class MagnitudeMarks(DraggableLayer[LanePlot]):
    """They lie under the picks' markers, which come first where both are in reach."""

    def __init__(self, view: LanePlot) -> None:
        super().__init__(view)
        self.dragged: _Handle | None = None
        self.state.view.s_window_changed.connect(self.invalidate)

    def _coda(self) -> GenericAmplitude | None:
        event, station = self.state.session.committed, self.state.session.station
        if not (event and station and event.generic_amplitudes):
            return None
        return station_codas(each for each in event.generic_amplitudes if each.channel[:2] == station).get(station)

    def times(self) -> dict[str, int]:
        """Of each handle, as it is drawn."""
        times = {}
        if (coda := self._coda()) and (end := coda_end(coda)) is not None:
            times[_CODA] = end
        if window := self.state.view.s_window:
            times |= {_START: window.start, _END: window.end}
        if self.dragged and self.dragged.name in times:
            times[self.dragged.name] = self.dragged.time
        return times

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        if not (times := self.times()) or not (lanes := self.view.lanes()):
            return
        theme, top, bottom = self.view.theme, lanes[0].top, lanes[0].bottom
        line_px = painter.fontMetrics().height()
        if _START in times:
            window = Span(*sorted((times[_START], times[_END])))
            painter.fillRect(area := axis.box_of(window, top, bottom), tint(theme.accent, 0.08))
            painter.setPen(pen(theme.accent))
            for x in filter(axis.shows, map(axis.x_of, window)):
                painter.drawLine(QPointF(x, top), QPointF(x, bottom))
            text = f"Mw window, {window.duration_s:.1f} s"
            if (spare := area.width() - painter.fontMetrics().horizontalAdvance(text)) > 0:
                paint_note(painter, QPointF(area.left() + max(spare - 4, 0), top + line_px), text, theme)
        if (coda := self._coda()) and coda.time is not None and axis.shows(x := axis.x_of(times[_CODA])):
            is_placed = coda.status is Status.ACCEPTED or (self.dragged and self.dragged.name == _CODA)
            style = Qt.PenStyle.SolidLine if is_placed else Qt.PenStyle.DashLine
            painter.setPen(pen(tint(theme.other, 0.35 if coda.status is Status.REJECTED else 1), 1, style))
            painter.drawLine(QPointF(x, top), QPointF(x, bottom))
            text = f"coda {'> ' * bool(coda.remark and not is_placed)}{seconds(times[_CODA] - coda.time):.1f} s"
            width = painter.fontMetrics().horizontalAdvance(text) + 4
            paint_note(painter, QPointF(x + 4 if x + width < axis.right else x - width, top + 2 * line_px), text, theme)

    def drag_at(self, position: QPointF) -> Drag | None:
        station = self.state.session.station
        away = {name: abs(self.view.axis.x_of(time) - position.x()) for name, time in self.times().items()}
        name = min(away, key=away.__getitem__, default=None)
        if station is None or name is None or away[name] > _REACH_PX or not self.view.lane_at(position):
            return None
        if name != _CODA:
            tip = "An edge of the S window for Mw. Drag it to fit the spectrum again."
        elif (coda := self._coda()) and coda.remark:
            tip = f"Only a lower bound for Md: {coda.remark}. Drag it to where the coda ends, if you can see that."
        else:
            tip = "The end of the coda, for Md. Drag it to where the coda meets the noise."
        return _HandleDrag(self.preview, lambda: self._drop(station), _Handle(name, 0, tip))

    def preview(self, dragged: _Handle | None) -> None:
        self.dragged = dragged
        self.invalidate()

    def _drop(self, station: StationId) -> None:
        view, times = self.state.view, self.times()
        if self.dragged is None or self.dragged.name not in times:
            return
        if self.dragged.name == _CODA:
            view.coda_end_dropped.emit(station, times[_CODA])
        else:
            view.s_window_dropped.emit(station, Span(*sorted((times[_START], times[_END]))))


class _HandleDrag(Drag):
    def __init__(self, preview: Callable[[_Handle | None], None], drop: Callable[[], None], handle: _Handle) -> None:
        self._preview, self._drop, self._handle, self.tip = preview, drop, handle, handle.tip

    def move(self, position: QPointF, axis: TimeScale) -> None:
        self._preview(self._handle._replace(time=axis.time_at(axis.clamp(position.x()))))

    def finish(self) -> None:
        self._drop()
        self.abort()

    def abort(self) -> None:
        self._preview(None)
