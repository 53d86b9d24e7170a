"""Says in one line why Qt could not start, where Qt itself would abort the process. It imports no Qt."""

import ctypes
import os
import sys

from seisviewer.model.errors import SeisViewerError

# Shared libraries that Qt's wheels do not bring, and their Debian and Ubuntu packages.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
_WITHOUT_A_WINDOW = "The commands pick, detect, locate, convert, info, report and snapshot need none."


def missing_packages(*, x11: bool) -> list[str]:
    if sys.platform != "linux":
        return []
    return [package for library, package in (_ALWAYS | (_FOR_X11 if x11 else {})).items() if not _loads(library)]


def check_platform() -> None:
    if sys.platform != "linux":
        return
    chosen, display = os.environ.get("QT_QPA_PLATFORM", ""), os.environ.get("DISPLAY", "")
    x11 = chosen == "xcb" or (not chosen and not os.environ.get("WAYLAND_DISPLAY"))
    if x11 and not display:
        raise SeisViewerError(f"there is no display to open the window on (DISPLAY is not set). {_WITHOUT_A_WINDOW}")
    if missing := missing_packages(x11=x11):
        raise SeisViewerError(
            f"Qt needs system libraries; on Debian or Ubuntu: sudo apt-get install {' '.join(missing)}"
        )
    if x11 and not _display_answers():
        raise SeisViewerError(f"cannot connect to the display {display}. {_WITHOUT_A_WINDOW}")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _display_answers() -> bool:
    """A working connection is left open: an X server resets when its last client leaves, and Qt would miss it."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
