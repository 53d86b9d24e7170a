"""An unexpected exception is logged and shown, and the window lives on."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PyQt6.QtCore import QtMsgType, qInstallMessageHandler

from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.model.errors import SeisViewerError, cause_of
from seisviewer.model.user_folder import user_folder

_log = logging.getLogger("seisviewer")


def _log_for_qt(kind: QtMsgType, context: object, text: str | None) -> None:
    serious = kind in (QtMsgType.QtCriticalMsg, QtMsgType.QtFatalMsg)
    _log.log(logging.ERROR if serious else logging.INFO, "Qt: %s", text)


@contextmanager
def reporting_failures(notices: Notices) -> Iterator[None]:
    """Without a hook of our own, PyQt aborts the process on any exception in a slot."""
    path = user_folder("seisviewer.log")
    handler: logging.Handler = logging.StreamHandler()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(path, maxBytes=1_000_000, backupCount=1, encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))

    def report(kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        if isinstance(error, SeisViewerError):
            notices.error(error)
        elif error:
            _log.error("Unexpected error", exc_info=(kind, error, trace))
            text = f"Something went wrong ({kind.__name__}: {cause_of(error)}). Your review is safe. Details: {path}"
            notices.post(Notice("failure", text, Severity.ERROR))

    before = sys.excepthook, threading.excepthook
    sys.excepthook = report
    # Qt's remarks mean nothing to an analyst, so they stay off the terminal; serious ones are logged.
    qt_handler = qInstallMessageHandler(_log_for_qt)
    threading.excepthook = lambda raised: report(raised.exc_type, raised.exc_value, raised.exc_traceback)
    _log.addHandler(handler)
    try:
        yield
    finally:
        sys.excepthook, threading.excepthook = before
        qInstallMessageHandler(qt_handler)
        _log.removeHandler(handler)
        handler.close()
