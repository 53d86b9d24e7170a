"""The amplitudes that were read for ML, as diamonds that can be dragged to another peak."""

from collections.abc import Callable, Iterator

from PyQt6.QtCore import QPointF, QRect, QRectF
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.lane_plot import LanePlot
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.tags import Lettering, Tag, Tagged
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Amplitude
from seisviewer.model.pick import Status
from seisviewer.pipeline.wording import significant

_DIAMOND_PX, _STEM_PX = 5, 18
# From the top of its trace: under a pick's handles, and far from the predicted arrivals at the foot.
_DIAMOND_DEPTH_PX = 13


class AmplitudeMarks(Tagged, DraggableLayer[LanePlot]):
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
                    marks.append((amplitude, QPointF(self.view.axis.x_of(time), area.top() + _DIAMOND_DEPTH_PX)))
        return marks

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        theme = self.view.theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for amplitude, centre in self.marks():
            colour = self._colour(amplitude)
            painter.setPen(pen(colour))
            painter.setBrush(colour if amplitude.status is Status.ACCEPTED else QColor(theme.paper))
            painter.drawLine(centre, centre + QPointF(0, _STEM_PX))
            painter.drawPolygon(*(centre + _DIAMOND_PX * QPointF(*to) for to in ((0, -1), (1, 0), (0, 1), (-1, 0))))

    def obstacles(self, lane: Lane, axis: TimeScale) -> list[QRect]:
        reach = QPointF(_DIAMOND_PX, _DIAMOND_PX)
        return [QRectF(centre - reach, centre + reach).toAlignedRect() for _, centre in self.marks()]

    def tags(self, lane: Lane, axis: TimeScale, lettering: Lettering) -> Iterator[list[Tag]]:
        for amplitude, centre in self.marks():
            if axis.shows(centre.x()):
                text, top = _size_text(amplitude), centre.y() - lettering.height / 2
                boxes = lettering.boxes_beside(centre.x(), (top, top + lettering.height), text, _DIAMOND_PX + 2)
                yield [Tag(box, text, self._colour(amplitude), (centre.x(), centre.y())) for box in boxes]

    def _colour(self, amplitude: Amplitude) -> QColor:
        return tint(self.view.theme.other, 0.35 if amplitude.status is Status.REJECTED else 1)

    def drag_at(self, position: QPointF) -> Drag | None:
        """The peak is often just after S, so a press between the two goes to the nearer."""
        axis, lane = self.view.axis, self.view.lane_at(position)
        picks = self.state.session.picks_on_show(lane.station) if lane else []
        reach = min([2 * _DIAMOND_PX, *(max(abs(axis.x_of(pick.time) - position.x()), _DIAMOND_PX) for pick in picks)])
        near = (each for each, centre in self.marks() if (centre - position).manhattanLength() <= reach)
        return next((_AmplitudeDrag(self, amplitude) for amplitude in near), None)

    def preview(self, dragged: tuple[Amplitude, int] | None) -> None:
        self.dragged = dragged
        self.invalidate()


def _size_text(amplitude: Amplitude) -> str:
    return f"{significant(amplitude.millimetres, 3)} mm"


class _AmplitudeDrag(Drag):
    def __init__(self, marks: AmplitudeMarks, amplitude: Amplitude) -> None:
        self._marks, self._amplitude = marks, amplitude
        self.tip = f"Wood–Anderson amplitude for ML: {_size_text(amplitude)}. Drag it to another peak."

    def move(self, position: QPointF, axis: TimeScale) -> None:
        self._marks.preview((self._amplitude, axis.time_at(axis.clamp(position.x()))))

    def finish(self) -> None:
        if self._marks.dragged:
            self._marks.state.view.amplitude_dropped.emit(*self._marks.dragged)
        self.abort()

    def abort(self) -> None:
        self._marks.preview(None)
