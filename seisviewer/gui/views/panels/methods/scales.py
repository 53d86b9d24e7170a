"""Round values for an axis, and the words and ticks in a gutter."""

import math

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter

from seisviewer.gui.base.theme import Theme
from seisviewer.gui.base.widgets import elided

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MIDDLE_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


def number_text(value: float) -> str:
    mantissa, _, exponent = (f"{value:.0f}" if 1000 <= abs(value) < 1e4 else f"{value + 0.0:.3g}").partition("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}" if exponent else ""
    return (power if power and mantissa == "1" else f"{mantissa}{'·' * bool(power)}{power}").replace("-", "−")


def round_ticks(low: float, high: float, most: int, least_step: float = 0.0) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, as many as there can be without exceeding `most`."""
    power = math.floor(math.log10((high - low) / max(most, 1)))
    steps = (digit * 10.0**exponent for exponent in range(power, power + 3) for digit in (1, 2, 5))
    for step in (max(step, least_step) for step in steps):
        multiples = range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
        if len(multiples) <= max(most, 1):
            return [multiple * step for multiple in multiples]
    return []


def log_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    """Between two logarithms: the logarithm of each round value, and its label."""
    for digits in ((1, 2, 5), (1, 3), (1,)):
        values = (digit * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for digit in digits)
        ticks = [(at, number_text(value)) for value in values if low <= (at := math.log10(value)) <= high]
        if len(ticks) <= most:
            break
    return ticks


def paint_name(painter: QPainter, box: QRectF, text: str) -> None:
    """Left-aligned and shortened to fit. In a name such as `T_c`, the letter after the bar is a subscript."""
    metrics = QFontMetricsF(painter.font())
    at = QPointF(box.left(), box.center().y() + (metrics.ascent() - metrics.descent()) / 2)
    if text[1:2] == "_" and text[3:4] in ("", " "):
        painter.drawText(at, text[0])
        at += QPointF(metrics.horizontalAdvance(text[0]) - 1, 0)
        painter.drawText(at + QPointF(0, 3), text[2])
        at += QPointF(metrics.horizontalAdvance(text[2]), 0)
        text = text[3:]
    painter.drawText(at, elided(painter.fontMetrics(), text, math.ceil(box.right() - at.x())))


def paint_ticks(painter: QPainter, area: QRectF, ticks: list[tuple[float, str]], theme: Theme) -> None:
    """Heights and their labels, left of `area`. No label strays into the next row."""
    height = painter.fontMetrics().ascent()
    painter.setPen(QColor(theme.faint))
    for y, text in ticks:
        painter.fillRect(QRectF(area.left() - 3, round(y), 3, 1), QColor(theme.faint))
        middle = min(max(y, area.top() + height / 2), area.bottom() - height / 2)
        painter.drawText(QRectF(0, middle - height, area.left() - 5, 2 * height), _MIDDLE_RIGHT, text)
