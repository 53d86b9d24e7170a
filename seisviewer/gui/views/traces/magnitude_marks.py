"""The end of the coda for Md, and the S window for Mw, as markers that can be dragged."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.tags import Lettering, Tag, Tagged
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


class MagnitudeMarks(Tagged, DraggableLayer[LanePlot]):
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
        if window := _window(times):
            painter.fillRect(axis.box_of(window, top, bottom), tint(theme.accent, 0.08))
            painter.setPen(pen(theme.accent))
            for x in filter(axis.shows, map(axis.x_of, window)):
                painter.drawLine(QPointF(x, top), QPointF(x, bottom))
        if (coda := self._coda()) and _CODA in times and axis.shows(x := axis.x_of(times[_CODA])):
            style = Qt.PenStyle.SolidLine if self._is_placed(coda) else Qt.PenStyle.DashLine
            painter.setPen(pen(self._coda_colour(coda), 1, style))
            painter.drawLine(QPointF(x, top), QPointF(x, bottom))

    def lines(self, lane: Lane, axis: TimeScale) -> list[float]:
        return [axis.x_of(time) for time in self.times().values()]

    def tags(self, lane: Lane, axis: TimeScale, lettering: Lettering) -> Iterator[list[Tag]]:
        times, tops = self.times(), range(lane.top + 1, lane.bottom, lettering.height)
        if (window := _window(times)) and (area := axis.box_of(window, lane.top, lane.bottom)).width():
            text, colour = _window_text(window), tint(self.view.theme.accent, 1)
            width, anchor = lettering.width(text), (area.right(), lane.top)
            boxes = list(lettering.boxes_beside(area.right(), tops, text))
            # Within the window, if it is wide enough.
            boxes.sort(key=lambda box: (box.left() < area.right()) != (width < area.width()))
            yield [Tag(box, text, colour, anchor) for box in boxes]
        if (coda := self._coda()) and _CODA in times and axis.shows(x := axis.x_of(times[_CODA])):
            text = self._coda_text(coda, times[_CODA])
            boxes = list(lettering.boxes_beside(x, tops[1:], text))
            yield [Tag(box, text, self._coda_colour(coda), (x, lane.top)) for box in boxes]

    def tip_at(self, position: QPointF, lane: Lane) -> str:
        times, coda, name = self.times(), self._coda(), self._handle_at(position)
        if name == _CODA and coda:
            return self._coda_text(coda, times[_CODA])
        return _window_text(window) if name and (window := _window(times)) else ""

    def _is_placed(self, coda: GenericAmplitude) -> bool:
        return coda.status is Status.ACCEPTED or bool(self.dragged and self.dragged.name == _CODA)

    def _coda_colour(self, coda: GenericAmplitude) -> QColor:
        return tint(self.view.theme.other, 0.35 if coda.status is Status.REJECTED else 1)

    def _coda_text(self, coda: GenericAmplitude, end: int) -> str:
        return (
            f"coda {'> ' * bool(coda.remark and not self._is_placed(coda))}{seconds(end - (coda.time or end)):z.1f} s"
        )

    def _handle_at(self, position: QPointF) -> str | None:
        away = {name: abs(self.view.axis.x_of(time) - position.x()) for name, time in self.times().items()}
        return min((name for name in away if away[name] <= _REACH_PX), key=away.__getitem__, default=None)

    def drag_at(self, position: QPointF) -> Drag | None:
        station, name = self.state.session.station, self._handle_at(position)
        if station is None or name is None or not self.view.lane_at(position):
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
            view.s_window_dropped.emit(station, _window(times))


def _window(times: dict[str, int]) -> Span | None:
    return Span(*sorted((times[_START], times[_END]))) if _START in times else None


def _window_text(window: Span) -> str:
    return f"Mw window, {window.duration_s:.1f} s"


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
