"""The event's summary above the traces."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QResizeEvent

from seisviewer.gui.base.widgets import OneLine

_SEPARATOR = " · "
# A located event's summary is about this many characters long.
_USUAL_LENGTH = 150


class Heading(OneLine):
    """Two lines in a narrow window. That goes by the width alone, so that the traces stay put as the text changes."""

    @property
    def _is_narrow(self) -> bool:
        return self.width() < _USUAL_LENGTH * self.fontMetrics().averageCharWidth()

    def lines(self) -> list[str]:
        """As drawn: broken between the parts if that leaves room for all, or else between words."""
        metrics, width, lines = self.fontMetrics(), self.contentsRect().width(), [self.text()]
        for separator in (_SEPARATOR, " ") if self._is_narrow else ():
            parts = self.text().split(separator)
            fitting = len(parts)
            while fitting > 1 and metrics.horizontalAdvance(separator.join(parts[:fitting])) > width:
                fitting -= 1
            lines = [separator.join(part) for part in (parts[:fitting], parts[fitting:]) if part]
            if max(map(metrics.horizontalAdvance, lines)) <= width:
                break
        return [metrics.elidedText(line, Qt.TextElideMode.ElideRight, width) for line in lines]

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.setFixedHeight(self.fontMetrics().lineSpacing() * (1 + self._is_narrow))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), Qt.AlignmentFlag.AlignVCenter, "\n".join(self.lines()))
