"""The amplitudes that were read for ML, as diamonds that can be dragged to another swing."""

from collections.abc import Callable

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.layers import paint_note
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Amplitude
from seisviewer.model.pick import Status

_DIAMOND_PX = 5


class AmplitudeMarks(DraggableLayer[LanePlot]):
    depth = Depth.OVER_MARKERS

    def __init__(self, view: LanePlot, components: Callable[[], list[tuple[int, ChannelId, QRectF]]]) -> None:
        super().__init__(view)
        self._components = components
        self.dragged: tuple[Amplitude, int] | None = None

    def marks(self) -> list[tuple[Amplitude, QPointF]]:
        event, station, marks = self.state.session.shown, self.state.session.station, []
        own = [each for each in event.amplitudes if each.channel[:2] == station] if event else []
        for row, channel, area in self._components():
            for amplitude in own:
                if amplitude.channel == channel or amplitude.channel.direction == "ZNE"[row]:
                    dragged = self.dragged
                    time = dragged[1] if dragged and dragged[0].id == amplitude.id else amplitude.time
                    marks.append((amplitude, QPointF(self.view.axis.x_of(time), area.bottom() - 9)))
        return marks

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        theme = self.view.theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for amplitude, centre in self.marks():
            colour = tint(theme.other, 0.35 if amplitude.status is Status.REJECTED else 1)
            painter.setPen(pen(colour))
            painter.setBrush(colour if amplitude.status is Status.ACCEPTED else QColor(theme.paper))
            painter.drawLine(centre, centre - QPointF(0, 22))
            painter.drawPolygon(*(centre + _DIAMOND_PX * QPointF(*to) for to in ((0, -1), (1, 0), (0, 1), (-1, 0))))
            paint_note(painter, centre + QPointF(9, 4), f"{amplitude.millimetres:.3g} mm", theme)

    def drag_at(self, position: QPointF) -> Drag | None:
        near = (each for each, centre in self.marks() if (centre - position).manhattanLength() <= 2 * _DIAMOND_PX)
        return next((_AmplitudeDrag(self, amplitude) for amplitude in near), None)

    def preview(self, dragged: tuple[Amplitude, int] | None) -> None:
        self.dragged = dragged
        self.invalidate()


class _AmplitudeDrag(Drag):
    tip = "Wood–Anderson amplitude for ML. Drag it to another swing."

    def __init__(self, marks: AmplitudeMarks, amplitude: Amplitude) -> None:
        self._marks, self._amplitude = marks, amplitude

    def move(self, position: QPointF, axis: TimeScale) -> None:
        self._marks.preview((self._amplitude, axis.time_at(axis.clamp(position.x()))))

    def finish(self) -> None:
        if self._marks.dragged:
            self._marks.state.view.amplitude_dropped.emit(*self._marks.dragged)
        self.abort()

    def abort(self) -> None:
        self._marks.preview(None)
