"""The traces as they are on screen, written as PNG, SVG or PDF."""

from collections.abc import Sequence
from pathlib import Path

from PyQt6.QtCore import QMarginsF, QRect, QSize, QSizeF, Qt
from PyQt6.QtGui import QColor, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QWidget

from seisviewer.formats.atomic import atomic_path
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.descriptions import event_summary, joined
from seisviewer.gui.views.traces.time_view import TimeView
from seisviewer.model.errors import FileError

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
_HEADING_PX = 26
_PNG_SCALE = 2


def views_in(window: QWidget) -> list[TimeView]:
    """The views with a time axis that are in sight, from top to bottom."""
    views = [view for view in window.findChildren(TimeView) if view.isVisible()]
    return sorted(views, key=lambda view: view.mapToGlobal(view.rect().topLeft()).y())


def write_figure(session: Session, view: ViewState, views: Sequence[TimeView], path: Path) -> None:
    """The views one above the other, under a line on the event. The suffix is one of `FIGURE_SUFFIXES`."""
    size = QSize(max(each.width() for each in views), _HEADING_PX + sum(each.height() for each in views))
    dpi, kind = views[0].logicalDpiY(), path.suffix.lower()
    with atomic_path(path) as draft:
        if kind == ".png":
            image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(_PNG_SCALE)
            written = _paint(session, view, views, image, size, vector=False) and image.save(str(draft))
        elif kind == ".svg":
            svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            svg.setFileName(str(draft))
            svg.setSize(size)
            svg.setViewBox(QRect(0, 0, size.width(), size.height()))
            svg.setResolution(dpi)
            svg.setTitle("SeisViewer figure")
            svg.setDescription("Waveforms and phase picks")
            written = _paint(session, view, views, svg, size, vector=True)
        else:
            pdf = QPdfWriter(str(draft))
            pdf.setResolution(dpi)
            pdf.setPageSize(
                QPageSize(QSizeF(size) * 72 / dpi, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
            )
            pdf.setPageMargins(QMarginsF())
            written = _paint(session, view, views, pdf, size, vector=True)
        if not written:
            raise FileError(path, "could not be written")


def _paint(
    session: Session, view: ViewState, views: Sequence[TimeView], device: QPaintDevice, size: QSize, *, vector: bool
) -> bool:
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        painter.fillRect(0, 0, size.width(), size.height(), QColor(view.theme.paper))
        painter.setFont(views[0].font())
        painter.setPen(QColor(view.theme.text))
        band = view.display.active_band
        event = (session.shown.name, event_summary(session)) if session.shown else ()
        heading = joined(*event, f"filter: {band}" if band else "unfiltered")
        painter.drawText(QRect(8, 0, size.width() - 16, _HEADING_PX), Qt.AlignmentFlag.AlignVCenter, heading)
        painter.translate(0, _HEADING_PX)
        for each in views:
            each.paint_figure(painter, vector=vector)
            painter.translate(0, each.height())
    finally:
        finished = painter.end()
    return finished
