"""Whether widgets are being painted into a figure, which is finer than the screen and shows no selection.

Pens and drawing functions are far from any widget, so this is the one piece of state that they share. It is set only
on the GUI thread, and never across a turn of the event loop.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from PyQt6.QtGui import QPainter

# In a widget's pixels. With 8 pt lettering they come to half a point, and 320 columns an inch.
HAIRLINE_PX = 0.7
_COLUMNS_A_PIXEL = 3.0

_active = False


def in_figure() -> bool:
    return _active


@contextmanager
def figure_mode() -> Iterator[None]:
    global _active
    before, _active = _active, True
    try:
        yield
    finally:
        _active = before


def pixel_ratio(painter: QPainter) -> float:
    """How many columns of data are worth drawing in one of the widget's pixels."""
    if _active:
        return _COLUMNS_A_PIXEL
    return device.devicePixelRatioF() if (device := painter.device()) else 1.0
