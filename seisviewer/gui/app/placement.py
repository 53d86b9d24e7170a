"""Where the window opens: always wholly on its screen, frame and all."""

from PyQt6.QtCore import QMargins, QRect, QSize, Qt
from PyQt6.QtWidgets import QWidget

# The frame's size is unknown until the window is up. This holds that of any common desktop.
_FRAME = QMargins(8, 40, 8, 8)
_LARGEST_FIRST_SIZE = QSize(1920, 1160)
# In place of the layouts' own minimum, by which panels and banners could push the window off the screen.
SMALLEST_SIZE = QSize(640, 440)


def place_on_screen(window: QWidget, remembered: bytes) -> None:
    """As it was last time, if that fits. A screen too small for the wanted size is filled."""
    is_restored = window.restoreGeometry(remembered)
    if (screen := window.screen()) is None:
        return
    room = screen.availableGeometry().marginsRemoved(_FRAME)
    wanted = window.normalGeometry() if is_restored else QRect(room.topLeft(), _LARGEST_FIRST_SIZE)
    if is_restored and room.contains(wanted):
        return
    size = wanted.size().boundedTo(room.size())
    left = max(room.left(), min(wanted.left(), room.right() + 1 - size.width()))
    top = max(room.top(), min(wanted.top(), room.bottom() + 1 - size.height()))
    state = window.windowState()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.setGeometry(left, top, size.width(), size.height())
    window.setWindowState(state | Qt.WindowState.WindowMaximized if size == room.size() else state)
