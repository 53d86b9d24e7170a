"""A panel or the traces, laid out for a size on paper and written as PNG, SVG or PDF."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

from PyQt6.QtCore import QCoreApplication, QEvent, QMarginsF, QPoint, QRect, QRectF, QSize, QSizeF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter, QRegion
from PyQt6.QtWidgets import QTableView, QWidget

from seisviewer.formats.atomic import atomic_path, refuse_inputs
from seisviewer.gui.base.widgets import small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.descriptions import event_summary
from seisviewer.gui.views.figure_layout import PRINT, dressed_for_print, least_size, parts, resize
from seisviewer.gui.views.figure_svg import SvgDrawing
from seisviewer.gui.views.traces.section import RecordSection
from seisviewer.gui.views.traces.time_view import TimeView
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.pipeline.wording import joined
from seisviewer.report.figure_size import MM_PER_INCH, FigureSize

_HEADING_MARGINS_PX = (8, 4)
_HEADING_FLAGS = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
# 400 MB while it is painted.
_MOST_PIXELS = 100_000_000
_SCREEN_MAGNIFICATION = 2
_READING_POLL_S = 0.01


@dataclass(frozen=True)
class Subject:
    """What a figure shows: widgets that are in sight, one above the other. `refresh` brings them up to date."""

    name: str
    widgets: Sequence[QWidget]
    refresh: Callable[[], object] = lambda: None

    @property
    def is_traces(self) -> bool:
        return all(isinstance(widget, TimeView) for widget in self.widgets)


def traces_in(window: QWidget) -> Subject:
    """The views with a time axis that are in sight, from top to bottom."""
    views = [view for view in window.findChildren(TimeView) if view.isVisible()]
    return Subject("Traces", sorted(views, key=lambda view: view.mapToGlobal(view.rect().topLeft()).y()))


def event_heading(state: WindowState, subject: Subject) -> str:
    session, band = state.session, state.view.display.active_band
    event = (session.shown.name, event_summary(session)) if session.shown else ()
    return joined(*event, subject.is_traces and (f"filter: {band}" if band else "unfiltered"))


def size_on_screen(subject: Subject, heading: str) -> FigureSize:
    dpi, width = subject.widgets[0].logicalDpiY(), max(widget.width() for widget in subject.widgets)
    height = _heading_px(heading, width) + sum(widget.height() for widget in subject.widgets)
    mm = MM_PER_INCH / dpi
    return FigureSize(width * mm, height * mm, _SCREEN_MAGNIFICATION * dpi, small_font().pointSizeF())


class Figure:
    """Its widgets are laid out in their own pixels, as many as give the lettering its size on paper."""

    def __init__(self, state: WindowState, subject: Subject, size: FigureSize, heading: str = "") -> None:
        self._state, self._subject, self._size, self._heading = state, subject, size, heading
        self._screen_dpi = subject.widgets[0].logicalDpiY()
        self._magnification = size.font_pt / small_font().pointSizeF()
        self._px_per_mm = self._screen_dpi / MM_PER_INCH / self._magnification
        self._area = QSizeF(size.width_mm, size.height_mm) * self._px_per_mm
        # What the last drawing had no room for.
        self.left_out = ""

    def write(self, path: Path) -> None:
        """In the format of its suffix, one of `FIGURE_SUFFIXES`."""
        refuse_inputs(path, self._state.session.protected_files)
        write = {".png": self._write_png, ".svg": self._write_svg, ".pdf": self._write_pdf}[path.suffix.lower()]
        with atomic_path(path) as draft:
            if not write(draft):
                raise FileError(path, "could not be written")

    def image(self, width: int, height: int) -> QImage:
        if width * height > _MOST_PIXELS:
            raise SeisViewerError(f"{width} × {height} pixels are too many: lower the dpi, or write SVG or PDF")
        image = QImage(width, height, QImage.Format.Format_RGB32)
        # Fonts are sized by the device's resolution, and the layout by the screen's.
        _set_dpi(image, self._screen_dpi)
        self._paint(image, width / self._area.width())
        _set_dpi(image, width / self._size.width_mm * MM_PER_INCH)
        return image

    def _write_png(self, path: Path) -> bool:
        image = self.image(*self._size.pixels)
        _set_dpi(image, self._size.dpi)
        return image.save(str(path), "PNG")

    def _write_svg(self, path: Path) -> bool:
        drawing = SvgDrawing(self._size, self._area, self._screen_dpi, self._subject.name)
        with self._laid_out() as top:
            page = QRectF(0, 0, self._area.width(), self._area.height()).toAlignedRect()
            with drawing.part(page, page) as painter:
                self._paint_page(painter, top)
            for widget in self._subject.widgets:
                for part, box, visible in _placed(widget, QPoint(0, top), page):
                    with drawing.part(box, visible) as painter:
                        _render(part, painter, children=False)
                top += widget.height()
        drawing.save(path)
        return True

    def _write_pdf(self, path: Path) -> bool:
        pdf, page = QPdfWriter(str(path)), QSizeF(self._size.width_mm, self._size.height_mm)
        pdf.setResolution(self._screen_dpi)
        pdf.setPageSize(QPageSize(page, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch))
        pdf.setPageMargins(QMarginsF())
        pdf.setTitle(self._subject.name)
        pdf.setCreator("SeisViewer")
        return self._paint(pdf, self._magnification)

    def _paint(self, device: QPaintDevice, scale: float) -> bool:
        painter = QPainter()
        with self._laid_out() as top:
            if not painter.begin(device):
                return False
            try:
                painter.scale(scale, scale)
                self._paint_page(painter, top)
                painter.translate(0, top)
                for widget in self._subject.widgets:
                    _render(widget, painter)
                    painter.translate(0, widget.height())
            finally:
                finished = painter.end()
        return finished

    def _paint_page(self, painter: QPainter, heading_px: int) -> None:
        painter.fillRect(QRectF(0, 0, self._area.width() + 1, self._area.height() + 1), QColor(PRINT.paper))
        painter.setFont(small_font())
        painter.setPen(QColor(PRINT.text))
        painter.drawText(_heading_box(round(self._area.width()), heading_px), _HEADING_FLAGS, self._heading)

    @contextmanager
    def _laid_out(self) -> Iterator[int]:
        """Gives the height of the heading."""
        widgets, (width, height) = self._subject.widgets, (round(self._area.width()), round(self._area.height()))
        top, shares = _heading_px(self._heading, width), [widget.height() for widget in widgets]
        with dressed_for_print(self._state.view, widgets, self._subject.refresh):
            self._refuse_if_empty()
            least = [least_size(widget) for widget in widgets]
            self._refuse_if_larger(max(each.width() for each in least), top + sum(each.height() for each in least))
            heights = _shared(height - top, shares, [each.height() for each in least])
            for widget, own in zip(widgets, heights, strict=True):
                resize(widget, QSize(width, own))
            self._read_traces()
            self.left_out = " ".join(self._what_is_left_out())
            yield top

    def _refuse_if_empty(self) -> None:
        widgets = self._subject.widgets
        needs = [plot.message for widget in widgets for plot in parts(widget, Plot)]
        needs += [view.empty_text() for widget in widgets for view in parts(widget, TimeView)]
        if needs and all(needs):
            raise SeisViewerError(f"{self._subject.name} has nothing to draw. {needs[0]}")

    def _refuse_if_larger(self, width: int, height: int) -> None:
        if width > round(self._area.width()) or height > round(self._area.height()):
            least = " × ".join(str(math.ceil(side / self._px_per_mm)) for side in (width, height))
            raise SeisViewerError(
                f"{self._subject.name} needs at least {least} mm with {self._size.font_pt:.3g} pt lettering"
            )

    def _read_traces(self) -> None:
        """A first drawing orders the traces that this size needs. It also lets each axis find its width."""
        scratch = QImage(1, 1, QImage.Format.Format_RGB32)
        with QPainter(scratch) as painter:
            for widget in self._subject.widgets:
                _render(widget, painter)
        while not self._state.strips.complete:
            time.sleep(_READING_POLL_S)
            QCoreApplication.sendPostedEvents(None, QEvent.Type.MetaCall)

    def _what_is_left_out(self) -> Iterator[str]:
        stations = len(self._state.session.rows)
        for widget in self._subject.widgets:
            if isinstance(widget, RecordSection) and len(widget.lanes()) < stations:
                yield f"It shows {len(widget.lanes())} of the {stations} stations."
            for table in parts(widget, QTableView):
                rows, columns, room = table.verticalHeader(), table.horizontalHeader(), table.maximumViewportSize()
                if rows and columns and (rows.length() > room.height() or columns.length() > room.width()):
                    yield "The table does not fit whole."


def _render(widget: QWidget, painter: QPainter, *, children: bool = True) -> None:
    flags = QWidget.RenderFlag.DrawChildren if children else QWidget.RenderFlag(0)
    QWidget.render(widget, painter, QPoint(), QRegion(), flags)


def _placed(widget: QWidget, corner: QPoint, within: QRect) -> Iterator[tuple[QWidget, QRect, QRect]]:
    """The widget and all in it, from the back to the front, each with its box and the part of that in sight."""
    box = QRect(corner, widget.size())
    if not (visible := box & within).isEmpty():
        yield widget, box, visible
        for child in widget.children():
            if isinstance(child, QWidget) and not (child.isWindow() or child.isHidden()):
                yield from _placed(child, corner + child.pos(), visible)


def _shared(total: int, shares: Sequence[int], least: Sequence[int]) -> list[int]:
    """Heights in proportion to `shares`, as far as none is then under its `least`."""
    wanted = [max(total * share / sum(shares) - low, 0) for share, low in zip(shares, least, strict=True)]
    spare = total - sum(least)
    edges = [round(spare * part / (sum(wanted) or 1)) for part in accumulate(wanted, initial=0.0)]
    return [low + below - above for low, (above, below) in zip(least, pairwise(edges), strict=True)]


def _heading_box(width: int, height: int) -> QRect:
    across, down = _HEADING_MARGINS_PX
    return QRect(across, down, width - 2 * across, height)


def _heading_px(heading: str, width: int) -> int:
    text = QFontMetrics(small_font()).boundingRect(_heading_box(width, 0), _HEADING_FLAGS, heading)
    return text.height() + 2 * _HEADING_MARGINS_PX[1] if heading else 0


def _set_dpi(image: QImage, dpi: float) -> None:
    image.setDotsPerMeterX(round(dpi * 1000 / MM_PER_INCH))
    image.setDotsPerMeterY(round(dpi * 1000 / MM_PER_INCH))
