"""The ways into the window. Qt is imported only once it is known that it can start."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from seisviewer.formats.report import ReportLine
from seisviewer.gui.app.many_imports import without_collection
from seisviewer.gui.app.platform_check import check_platform
from seisviewer.model.errors import FileError
from seisviewer.model.record import Waveforms
from seisviewer.report.figure_size import FigureOrder
from seisviewer.review.imports.reading import Request
from seisviewer.review.opening import exists
from seisviewer.review.review import Review
from seisviewer.review.review_file import DamagedError, read_checked, with_backup


def run_window(request: Request, *, demo: bool = False, lesson: str | None = None) -> int:
    request = _checked(request)
    with _loading_qt():
        from seisviewer.gui.app import running

    with running.shown_window() as window:
        running.begin(window, request, demo=demo, lesson=lesson)
        running.until_closed(window)
    window.services.session.review.close()
    return 0


def review_in_window(review: Review, waveforms: Waveforms) -> Review:
    """Blocks until the window closes. Returns the review, still open, even if the analyst went on to another."""
    with _loading_qt():
        from seisviewer.gui.app import running

    with running.shown_window() as window:
        window.services.files.show(review, waveforms)
        running.until_closed(window)
    if (last := window.services.session.review) is review or review.path is None:
        return last
    last.close()
    return Review.open(review.path)


def snapshot(
    request: Request, order: FigureOrder, *, demo: bool = False, lesson: str | None = None
) -> tuple[list[ReportLine], str]:
    """Draws what the window would show, with its automatic picks. Nothing is stored.

    Returns the load report, and what the figure had no room for.
    """
    request = replace(_checked(request), scratch=True)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    # Without a display, Qt warns of everything that a window manager would have done.
    os.environ.setdefault("QT_LOGGING_RULES", "*.warning=false")
    with _loading_qt():
        from seisviewer.gui.app import snapshots

    return snapshots.snapshot(request, order, demo=demo, lesson=lesson)


@contextmanager
def _loading_qt() -> Iterator[None]:
    check_platform()
    with without_collection():
        yield


def _checked(request: Request) -> Request:
    """What can be refused at a glance is refused before a window opens."""
    request = request.sorted_out()
    absent = [path for path in (request.stations, request.model, request.corrections) if path and not path.exists()]
    if request.paths and not any(path.exists() for path in request.paths):
        absent.append(request.paths[0])
    if absent:
        raise FileError(absent[0], "no such file or folder")
    if request.review and exists(request.review):
        try:
            read_checked(request.review)[0].close()
        except DamagedError as error:
            # With a backup, the window can offer it.
            if not with_backup(error).backup:
                raise
    return request
