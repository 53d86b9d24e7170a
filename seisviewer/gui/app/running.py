"""The Qt application around the window."""

import gc
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from PyQt6.QtCore import QEventLoop, QTimer
from PyQt6.QtWidgets import QApplication

from seisviewer.gui.app.actions.learn_menu import start_lesson
from seisviewer.gui.app.failures import reporting_failures
from seisviewer.gui.app.placement import place_on_screen
from seisviewer.gui.app.window import MainWindow
from seisviewer.review.imports.reading import Request

# Python's default lets a busy worker hold the GUI thread up for 5 ms at every call into Qt.
_SWITCH_INTERVAL_S = 0.0003


@cache
def application() -> QApplication:
    existing: object = QApplication.instance()
    made = existing if isinstance(existing, QApplication) else QApplication(["seisviewer"])
    made.setApplicationName("SeisViewer")
    made.setDesktopFileName("seisviewer")
    made.setStyle("Fusion")
    return made


@contextmanager
def shown_window(size: tuple[int, int] | None = None) -> Iterator[MainWindow]:
    application()
    window, interval = MainWindow(), sys.getswitchinterval()
    if size:
        window.resize(*size)
    else:
        place_on_screen(window, window.services.preferences.blob("geometry"))
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    modules = 0

    def spare_imports_from_collection() -> None:
        """A full collection walks every imported module's objects, with the GUI thread held still."""
        nonlocal modules
        if len(sys.modules) > modules:
            modules = len(sys.modules)
            gc.freeze()

    spare_imports_from_collection()
    window.services.jobs.settled.connect(spare_imports_from_collection)
    try:
        with reporting_failures(window.services.notices):
            window.show()
            window.activateWindow()
            yield window
    finally:
        window.services.stop_work()
        sys.setswitchinterval(interval)
        gc.unfreeze()
        window.dispose()


def begin(window: MainWindow, request: Request, *, demo: bool = False, lesson: str | None = None) -> None:
    """Open what the command line named."""
    files = window.services.files
    if lesson is not None:
        start_lesson(window.services.classroom, lesson)
    elif demo:
        files.open_demo(request)
    elif request.paths or request.review or request.stations or request.model or request.corrections:
        files.open(request)
    else:
        return
    window.show_traces()
    window.services.jobs.refused.connect(window.show_start_page_if_empty)


def until_closed(window: MainWindow) -> None:
    """Ctrl-C at the terminal closes the window, like its close button."""
    loop, watch = QEventLoop(), QTimer()
    watch.timeout.connect(lambda: None if window.isVisible() else loop.quit())
    watch.start(100)
    on_main_thread = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close)) if on_main_thread else None
    try:
        loop.exec()
    finally:
        if before:
            signal.signal(signal.SIGINT, before)


def settle(window: MainWindow) -> None:
    """Run until no work is left and everything in sight is drawn."""
    quiet_rounds = 0
    while quiet_rounds < 4:
        QApplication.processEvents()
        quiet_rounds = quiet_rounds + 1 if window.services.idle else 0
        time.sleep(0.003)
