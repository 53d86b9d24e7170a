"""Under a chart's rows: the windows in which P and S are sought, which can be dragged, and the onsets found."""

from functools import partial

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import tint
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.gui.views.panels.methods.opinions import Opinion
from seisviewer.gui.views.panels.methods.window_drag import WindowDrag, grip_on
from seisviewer.gui.views.traces.drags import Drag
from seisviewer.gui.views.traces.mouse import DraggableLayer
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.gui.views.traces.time_plot import Depth, PlotLayer
from seisviewer.model.times import SECOND, Span

_POINTER_PX = 5
_SHORTEST_SEARCH = SECOND // 10


class Adoption(Drag):
    hover_cursor = drag_cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, view: CurveView, opinion: Opinion) -> None:
        self._view, self._opinion = view, opinion
        self.tip = f"{opinion.sentence(view.state.session)}\nClick to adopt it; Undo takes it back."

    def click(self) -> None:
        self._view.adoption_wanted.emit(self._opinion)


class _Bars(PlotLayer[CurveView]):
    depth = Depth.DATA

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        area = self.view.rows_area
        for phase, window in self.view.searches.items():
            colour = self.view.theme.phase_colour(phase)
            painter.fillRect(axis.box_of(window, area.top(), area.bottom()), tint(colour, 0.05))
            painter.fillRect(axis.box_of(window, area.bottom(), area.bottom() + self.view.line_px), tint(colour, 0.16))
            for x in (round(axis.x_of(edge)) for edge in window):
                painter.fillRect(QRectF(x - 1, area.bottom(), 3, self.view.line_px), tint(colour, 0.7))


class SearchStrip(DraggableLayer[CurveView]):
    """Here a window or an onset comes before a marker."""

    depth = Depth.OVER_MARKERS

    def __init__(self, view: CurveView) -> None:
        super().__init__(view)
        _Bars(view)

    def draw(self, painter: QPainter, axis: TimeScale) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for opinion, area, box in self.pointers():
            colour, x = self.view.theme.phase_colour(opinion.phase), box.center().x()
            painter.fillRect(QRectF(x - 0.5, area.top(), 1, area.height()), tint(colour, 0.4))
            painter.setBrush(QColor(colour))
            painter.drawPolygon(QPointF(x, box.top()), box.bottomLeft(), box.bottomRight())

    def pointers(self) -> list[tuple[Opinion, QRectF, QRectF]]:
        """Each onset found, with the area of the curves that gave it and the box of its ▲, which lies under that."""
        return [
            (opinion, area, QRectF(x - _POINTER_PX, area.bottom() + 1, 2 * _POINTER_PX, 2.2 * _POINTER_PX))
            for opinion, area in self.view.opinion_areas()
            if opinion.time is not None
            for x in [round(self.view.axis.x_of(opinion.time)) + 0.5]
        ]

    def drag_at(self, position: QPointF) -> Drag | None:
        view = self.view
        for opinion, _, box in self.pointers():
            if box.adjusted(-1, -1, 1, 2).contains(position):
                return Adoption(view, opinion)
        if not 0 <= position.y() - view.rows_area.bottom() < view.line_px:
            return None
        grips = [(phase, grip_on(window, position.x(), view.axis)) for phase, window in view.searches.items()]
        # Where the two windows overlap, an edge comes before the other's bar.
        for phase, grip in sorted(grips, key=lambda pair: bool(pair[1] and pair[1].whole)):
            if grip:
                room, show = view.chart.span or view.time_window.span, partial(self._show, phase)
                drop = partial(view.search_dropped.emit, phase)
                return WindowDrag(f"window in which {phase} is sought", grip, room, _SHORTEST_SEARCH, show, drop)
        return None

    def _show(self, phase: str, window: Span) -> None:
        self.view.searches[phase] = window
        self.view.update()
