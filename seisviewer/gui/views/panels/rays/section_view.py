"""The widget that shows a cross-section at one moment, with a key to its phases."""

import math

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QTransform
from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.cached_layer import CachedLayer
from seisviewer.gui.views.panels.rays.drawing import Waves, draw_message
from seisviewer.gui.views.panels.rays.earth_picture import EarthPicture
from seisviewer.gui.views.panels.rays.layers_picture import LayersPicture
from seisviewer.location.rays.ray import Ray
from seisviewer.location.rays.section import CrossSection
from seisviewer.teaching.aids import Aid

_MARGIN_PX = 6
# The key goes beside the earth if the picture stays this much wider than high: without its routes, and with them.
_LEAST_ASPECTS = (1.0, 3.6)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class SectionView(QWidget):
    """`time_s` is from the origin time. A click on a phase in the key makes it the `chosen` one."""

    chosen_changed = Signal()

    def __init__(self, view: ViewState) -> None:
        super().__init__()
        self._view = view
        self.section: CrossSection | None = None
        self.message, self.chosen, self.time_s = "", "", 0.0
        self.true_scale = False
        self.picture: LayersPicture | EarthPicture | None = None
        self.key: dict[str, tuple[QRectF, str]] = {}
        self._laid_out_for: object = None
        self._still = CachedLayer(lambda painter, *_: self.picture.draw_still(painter) if self.picture else None)
        tip = (
            "Rays, and wavefronts at the time of the pointer or play cursor. Click a phase in the key to see it alone."
        )
        described(self, "Cross-section from the source to the station", tip)
        self.setFont(small_font())
        self.setMinimumSize(240, 170)

    @property
    def numbers(self) -> bool:
        """A lesson may withhold every figure, as they would answer its question."""
        return Aid.READOUTS not in self._view.display.withheld

    @property
    def fronts(self) -> bool:
        """Likewise the fronts, which show where to pick."""
        return Aid.MARKS not in self._view.display.withheld

    def paintEvent(self, event: QPaintEvent | None) -> None:
        theme = self._view.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            if self.section is None:
                draw_message(painter, self.rect(), self.message, theme)
                return
            picture = self._lay_out(self.section)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._still.paint(painter, QTransform(), QRectF(self.rect()))
            if self.fronts:
                picture.draw_moving(painter, self.time_s)
            self._draw_key(painter, self.section)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            hit = next((phase for phase, (box, _) in self.key.items() if box.contains(event.position())), "")
            self.chosen = "" if hit == self.chosen else hit
            self.chosen_changed.emit()

    def _lay_out(self, section: CrossSection) -> LayersPicture | EarthPicture:
        chosen = self.chosen if any(ray.phase == self.chosen for ray in section.rays) else ""
        waves, metrics = Waves(section, self._view.theme, chosen), self.fontMetrics()
        basis = waves, self.size(), self.true_scale, self.numbers, self.fronts, in_figure()
        if self.picture is None or basis != self._laid_out_for:
            self._laid_out_for = basis
            self._still.forget()
            area = self._place_key(section, QRectF(self.rect()).adjusted(_MARGIN_PX, 2, -_MARGIN_PX, -2))
            if section.model:
                self.picture = LayersPicture(waves, section.model, area, metrics, self.true_scale, self.numbers)
            else:
                self.picture = EarthPicture(waves, area, metrics, self.numbers)
        return self.picture

    def _place_key(self, section: CrossSection, area: QRectF) -> QRectF:
        """Beside the earth or else under the picture, with the routes if they fit. Gives the room that is left."""
        metrics, count = self.fontMetrics(), len(section.rays)
        line_px = metrics.height() + 1
        for with_routes in (True, False):
            texts = [self._entry(ray, with_routes) for ray in section.rays]
            width = self._name_px(section) + max(map(metrics.horizontalAdvance, texts)) + 2 * _MARGIN_PX
            beside = (
                section.model is None
                and count * line_px <= area.height()
                and area.width() - width >= _LEAST_ASPECTS[with_routes] * area.height()
            )
            rows = count if beside else math.ceil(count / max(int(area.width() // width), 1))
            if beside or (rows * line_px <= area.height() / 4 and width <= area.width()):
                break
        if beside:
            left, top = area.right() - width + _MARGIN_PX, area.center().y() - rows * line_px / 2
        else:
            left, top = area.center().x() - math.ceil(count / rows) * width / 2, area.bottom() - rows * line_px
        self.key = {
            ray.phase: (QRectF(left + n // rows * width, top + n % rows * line_px, width, line_px), text)
            for n, (ray, text) in enumerate(zip(section.rays, texts, strict=True))
        }
        return area.adjusted(0, 0, -width, 0) if beside else area.adjusted(0, 0, 0, -rows * line_px - 2)

    def _name_px(self, section: CrossSection) -> int:
        return max(self.fontMetrics().horizontalAdvance(ray.phase) for ray in section.rays) + 2 * _MARGIN_PX

    def _entry(self, ray: Ray, with_route: bool) -> str:
        time = travel_time_text(ray.arrival_s) if self.numbers and self.fronts else ""
        return "  ".join(filter(None, (time, ray.route if with_route else "")))

    def _draw_key(self, painter: QPainter, section: CrossSection) -> None:
        """A phase's words darken as it arrives."""
        theme, name_px = self._view.theme, self._name_px(section)
        for ray in section.rays:
            box, text = self.key[ray.phase]
            if ray.phase == self.chosen:
                painter.fillRect(box, QColor(theme.selection))
            painter.setPen(QColor(theme.phase_colour(ray.phase)))
            painter.drawText(box.adjusted(_MARGIN_PX, 0, 0, 0), _LEFT, ray.phase)
            painter.setPen(QColor(theme.text if self.fronts and self.time_s >= ray.arrival_s else theme.faint))
            painter.drawText(box.adjusted(name_px, 0, 0, 0), _LEFT, text)


def travel_time_text(time_s: float) -> str:
    return f"{time_s:.{2 if time_s < 100 else 1}f} s"
