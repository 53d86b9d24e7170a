"""The widget that shows a fault's radiation, and what leaves along the ray to one station."""

from dataclasses import dataclass

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.panels.rays.drawing import Viewport, draw_message
from seisviewer.gui.views.panels.rays.lobes import Lobes, lobe_colours
from seisviewer.model.mechanism import Mechanism
from seisviewer.pipeline.wording import signed
from seisviewer.source.mechanism.double_couple import ray_directions
from seisviewer.source.mechanism.focal_sphere import beach_ball, project_rays
from seisviewer.source.mechanism.radiation import Radiation, radiation
from seisviewer.teaching.aids import Aid

# Of the strongest P. Nearer a nodal plane than this, the first motion is lost in scattered waves.
_NODAL = 0.1
# The station is to the right, as in the cross-section, and a little nearer than the source.
_USUAL_TURN_DEG, _USUAL_ELEVATION_DEG = -105.0, 30.0
_DEGREES_A_PIXEL = 0.7
_MARGIN_PX = 6
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True, slots=True)
class Departure:
    """How the first P and S leave a source for a station. Take-off angles are from straight down."""

    mechanism: Mechanism
    station: str
    azimuth_deg: float
    takeoffs_deg: tuple[float, float]
    p_phase: str

    @property
    def radiation(self) -> Radiation:
        along_p, along_s = (radiation(self.mechanism.plane, self.azimuth_deg, angle) for angle in self.takeoffs_deg)
        return along_s._replace(p=along_p.p)

    @property
    def first_motion(self) -> str:
        if abs(p := self.radiation.p) < _NODAL:
            return f"{self.p_phase} is near a nodal plane: too weak to read"
        return f"{self.p_phase} is a " + ("compression: first motion up" if p > 0 else "dilatation: first motion down")


class FaultView(QWidget):
    """A drag turns the view, and a double click puts it back."""

    def __init__(self, view: ViewState) -> None:
        super().__init__()
        self._view = view
        self.departure: Departure | None = None
        self.message, self.shear = "", False
        self.turn_deg, self.elevation_deg = _USUAL_TURN_DEG, _USUAL_ELEVATION_DEG
        self._grabbed = QPointF()
        tip = (
            "The fault, its slip, and lobes as long as the wave is strong in each direction. The beach ball is the "
            "lower half from above; a ray that leaves upwards is a ring at the opposite point. "
            "Double-click to turn back."
        )
        described(self, "The fault and its radiation pattern", tip)
        self.setFont(small_font())
        self.setMinimumSize(200, 190)

    @property
    def numbers(self) -> bool:
        """A lesson may withhold the angles, amplitudes and first motion, as they would answer its question."""
        return Aid.READOUTS not in self._view.display.withheld

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event:
            self._grabbed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and event.buttons() & Qt.MouseButton.LeftButton:
            moved, self._grabbed = (event.position() - self._grabbed) * _DEGREES_A_PIXEL, event.position()
            self.turn_deg += moved.x()
            self.elevation_deg = min(max(self.elevation_deg + moved.y(), -90), 90)
            self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        self.mousePressEvent(event)
        self.turn_deg, self.elevation_deg = _USUAL_TURN_DEG, _USUAL_ELEVATION_DEG
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        theme, line_px = self._view.theme, self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            if (departure := self.departure) is None:
                draw_message(painter, self.rect(), self.message, theme)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            area = QRectF(self.rect()).adjusted(_MARGIN_PX, 2, -_MARGIN_PX, -_MARGIN_PX)
            foot = QRectF(area.left(), area.bottom() - 4 * line_px, area.width(), 4 * line_px)
            key = QRectF(area.left(), foot.top() - line_px - 2, area.width(), line_px)
            heading_deg = departure.azimuth_deg + self.turn_deg
            scene = QRectF(area.topLeft(), key.topRight())
            ray = ray_directions(departure.azimuth_deg, departure.takeoffs_deg[self.shear])
            lobes = Lobes(departure.mechanism.plane, theme, scene, heading_deg, self.elevation_deg)
            lobes.draw(painter, self.shear, ray, f"to {departure.station}")
            self._draw_key(painter, key)
            self._draw_ball(painter, departure, QRectF(foot.left(), foot.top(), foot.height(), foot.height()))
            if self.numbers:
                self._draw_bars(painter, departure, foot.adjusted(foot.height() + 2 * _MARGIN_PX, line_px / 2, 0, 0))

    def _draw_key(self, painter: QPainter, line: QRectF) -> None:
        theme, metrics = self._view.theme, self.fontMetrics()
        compression, dilatation, shear = lobe_colours(theme)
        entries = [("S", shear)] if self.shear else [("compression", compression), ("dilatation", dilatation)]
        left = line.left()
        for text, colour in (*entries, ("fault, slip", tint(theme.accent, 0.6))):
            if (right := left + 12 + metrics.horizontalAdvance(text)) > line.right():
                return
            painter.setPen(pen(theme.faint))
            painter.setBrush(colour)
            painter.drawRect(QRectF(left, line.center().y() - 4, 8, 8))
            painter.drawText(QRectF(left + 12, line.top(), line.width(), line.height()), _LEFT, text)
            left = right + 8

    def _draw_ball(self, painter: QPainter, departure: Departure, box: QRectF) -> None:
        theme, radius, centre = self._view.theme, box.width() / 2 - 2, box.center()
        view, (compression, dilatation, _) = (
            Viewport(box, (centre.x(), centre.y()), (radius, -radius)),
            lobe_colours(theme),
        )
        ball = beach_ball(departure.mechanism.plane)
        painter.setPen(pen(theme.faint))
        painter.setBrush(dilatation)
        painter.drawEllipse(centre, radius, radius)
        painter.setBrush(compression)
        for outline in ball.compressional:
            painter.drawPolygon(view.line(outline))
        painter.setPen(pen(theme.accent, 2))
        painter.drawPolyline(view.line(ball.nodal_lines[0]))
        takeoff_deg = departure.takeoffs_deg[0]
        painter.setPen(pen("black", 1.5))
        painter.setBrush(QColor("black" if takeoff_deg <= 90 else "white"))
        painter.drawEllipse(view.point(project_rays(departure.azimuth_deg, takeoff_deg)), 3, 3)

    def _draw_bars(self, painter: QPainter, departure: Departure, box: QRectF) -> None:
        """From −1 to 1."""
        theme, metrics = self._view.theme, self.fontMetrics()
        name_px, value_px = (metrics.horizontalAdvance(text) + _MARGIN_PX for text in ("SH", "+0.00"))
        for row, (name, value) in enumerate(zip(("P", "SV", "SH"), departure.radiation, strict=True)):
            line = QRectF(box.left(), box.top() + row * metrics.height(), box.width(), metrics.height())
            track, colour = line.adjusted(name_px, 3, -value_px, -3), QColor(theme.phase_colour(name))
            if name == "P" and value < 0:
                colour = lobe_colours(theme)[1].darker(130)
            painter.fillRect(track, QColor(theme.grid))
            middle, length = track.center().x(), track.width() / 2 * value
            painter.fillRect(QRectF(middle, track.top(), length, track.height()).normalized(), colour)
            painter.setPen(pen(theme.faint))
            painter.drawLine(QLineF(middle, line.top() + 1, middle, line.bottom() - 1))
            painter.setPen(QColor(theme.text))
            painter.drawText(line, _LEFT, name)
            painter.drawText(line, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, signed(value))
