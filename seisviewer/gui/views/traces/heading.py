"""The event's name and summary above the traces."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent, QResizeEvent

from seisviewer.gui.base.widgets import OneLine, elided, literal

_SEPARATOR = " · "
# A located event's name and summary are about this many characters long.
_USUAL_LENGTH = 170
_MOST_LINES = 4
_NAME_SHARE, _NAME_GAP_PX = 0.4, 12


class Heading(OneLine):
    """The summary runs on from the name, over as many lines as it needs.

    It gives a line back only for another event or width, so that the traces stay put as edits change the text.
    """

    def __init__(self) -> None:
        super().__init__()
        self.name = ""
        self._line_count = 1

    def show_event(self, name: str, summary: str, *, may_grow: bool = True) -> None:
        is_another, self.name = name != self.name, name
        self.setText(summary)
        self.setToolTip(literal(f"{name}\n{summary}".strip()))
        if may_grow:
            self._fit(anew=is_another)
        self.update()

    def lines(self) -> list[str]:
        """Of the summary, as drawn. The first is after the name."""
        lines, metrics, last = self._wrapped(), self.fontMetrics(), self._line_count - 1
        if len(lines) > self._line_count:
            room = self.contentsRect().width() - (0 if last else self._indent_px)
            lines[last:] = [elided(metrics, _SEPARATOR.join(lines[last:]), room)]
        return lines

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        if event and event.size().width() != event.oldSize().width():
            self._fit(anew=True)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        metrics, box, lines = self.fontMetrics(), self.contentsRect(), self.lines()
        baseline = box.top() + metrics.ascent() + (box.height() - len(lines) * metrics.lineSpacing()) // 2
        with QPainter(self) as painter:
            for number, line in enumerate(lines):
                left = box.left() + (0 if number else self._indent_px)
                painter.drawText(left, baseline + number * metrics.lineSpacing(), line)
            painter.setFont(self._bold)
            painter.drawText(box.left(), baseline, self._short_name)

    @property
    def _bold(self) -> QFont:
        font = self.font()
        font.setBold(True)
        return font

    @property
    def _short_name(self) -> str:
        """Events' names often differ only at their ends."""
        room = round(_NAME_SHARE * self.contentsRect().width())
        return QFontMetrics(self._bold).elidedText(self.name, Qt.TextElideMode.ElideMiddle, room)

    @property
    def _indent_px(self) -> int:
        return QFontMetrics(self._bold).horizontalAdvance(self._short_name) + _NAME_GAP_PX

    def _wrapped(self) -> list[str]:
        """Broken between the parts, and between the words of a part that is longer than half a line."""
        measure, width = self.fontMetrics().horizontalAdvance, self.contentsRect().width()
        lines, room = [""], width - self._indent_px
        for part in self.text().split(_SEPARATOR):
            for number, piece in enumerate(part.split(" ") if measure(part) > width / 2 else [part]):
                longer = f"{lines[-1]}{' ' if number else _SEPARATOR}{piece}" if lines[-1] else piece
                if measure(longer) <= room:
                    lines[-1] = longer
                else:
                    lines.append(piece)
                    room = width
        return lines

    def _fit(self, *, anew: bool) -> None:
        metrics = self.fontMetrics()
        usual = 1 + (self.width() < _USUAL_LENGTH * metrics.averageCharWidth())
        self._line_count = min(max(usual if anew else self._line_count, len(self._wrapped())), _MOST_LINES)
        self.setFixedHeight(self._line_count * metrics.lineSpacing())
